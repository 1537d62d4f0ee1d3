package stream

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/zstd"
)

// windowShare is how many times a decoder's window must fit into the cap: the rest is the reader's.
const windowShare = 4

// ErrWindow is in the chain of the error for data that cannot be decompressed within the cap.
var ErrWindow = errors.New("does not fit into --memory")

// A Cap is the bytes of memory that a process may take, or 0 for any number.
type Cap int64

type cappedReader struct {
	io.Reader
	cap Cap
}

// On returns r under the cap: Decompress then refuses data whose window is too large for it.
// The cap travels with the data, so that the readers in between need not know of it.
func (c Cap) On(r io.Reader) io.Reader { return cappedReader{r, c} }

// CapOf returns the cap on r, which is a result of On, or of Decompress on that.
func CapOf(r io.Reader) Cap {
	switch r := r.(type) {
	case cappedReader:
		return r.cap
	case readCloser:
		return r.cap
	case *Data:
		return r.cap
	}
	return 0
}

// Fits tells whether a reader may hold so many bytes of one row under the cap, while it doubles its buffer.
func (c Cap) Fits(bytes int) bool { return uint64(bytes) < c.maxWindow() }

// maxWindow returns the largest window that a decoder may have.
func (c Cap) maxWindow() uint64 {
	if c > 0 {
		return uint64(c) / windowShare
	}
	return 1 << 32 // the largest of xz
}

// checkWindow refuses data by its first header, before the decoder has taken any memory.
func (c Cap) checkWindow(format string, head []byte) error {
	var window uint64
	switch format {
	case "xz":
		window = xzWindow(head)
	case "zstd":
		window = zstdWindow(head)
	}
	if c == 0 || window <= c.maxWindow() {
		return nil
	}
	const megabyte = 1 << 20
	return fmt.Errorf("the %s data has a window of %dM, which %w; the least that will do is %dM, or decompress the file first",
		format, (window+megabyte-1)/megabyte, ErrWindow, (window*windowShare+megabyte-1)/megabyte)
}

// zstdWindow returns the window of the first frame with data, or 0 if head does not tell.
func zstdWindow(head []byte) uint64 {
	var header zstd.Header
	for header.Decode(head) == nil {
		if !header.Skippable {
			if header.SingleSegment {
				return min(header.FrameContentSize, maxZstdWindow)
			}
			return min(header.WindowSize, maxZstdWindow)
		}
		head = head[min(int64(header.HeaderSize)+int64(header.SkippableSize), int64(len(head))):]
	}
	return 0
}

// xzWindow returns the dictionary of the first block, or 0 if head does not tell.
func xzWindow(head []byte) uint64 {
	const blockAt, lzma2, hasSizes, maxWindow = 12, "\x21\x01", 0xc0, 40
	if len(head) < blockAt+2 || head[blockAt] == 0 { // 0 starts the index
		return 0
	}
	rest := head[blockAt+2:]
	for sizes := head[blockAt+1] & hasSizes; sizes != 0; sizes &= sizes - 1 {
		_, n := binary.Uvarint(rest)
		rest = rest[max(n, 0):]
	}
	if len(rest) < 3 || !hasPrefix(rest, lzma2) || rest[2] > maxWindow {
		return 0
	}
	return uint64(2|rest[2]&1) << (rest[2]/2 + 11)
}
