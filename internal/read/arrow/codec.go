package arrow

import (
	"cmp"
	"io"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

const codecLZ4, codecZstd = 0, 1

// codecs are the decoders, which serve all buffers in turn.
type codecs struct {
	lz4  *lz4.Reader
	zstd *zstd.Decoder
}

var errPacked = damaged("a buffer cannot be decompressed")

// unpack decompresses a buffer, which starts with its unpacked length, or with -1 if it is stored as it is.
func (r *Reader) unpack(packed buffer, codec int64, into *storage) (buffer, error) {
	const prefix, zstdHeader = 8, 18
	head, err := packed.read(0, min(max(packed.size, prefix), prefix+zstdHeader))
	if err != nil {
		return buffer{}, err
	}
	size := signed(head[:prefix])
	content, err := packed.part(prefix, packed.size-prefix, into.window)
	switch {
	case size == -1 || err != nil:
		return content, err
	case size == 0:
		return buffer{}, nil
	case size < 0 || codec != codecLZ4 && codec != codecZstd:
		return buffer{}, errPacked
	}
	var header zstd.Header
	if codec == codecZstd && header.Decode(head[prefix:]) == nil {
		window := min(cmp.Or(header.WindowSize, header.FrameContentSize), 1<<40)
		if err := r.cap.Hold("the window of the Arrow data's zstd", int64(window)); err != nil {
			return buffer{}, err
		}
	}
	source := &stream.Recorder{From: content.reader(), Off: true}
	decoded := &stream.Recorder{From: r.codecs.decoder(source, codec, r.cap), Off: true}
	unpacked, err := into.take(decoded, size)
	if err == nil {
		if n, _ := io.ReadFull(decoded, make([]byte, 1)); n > 0 { // reaching the end checks any checksum
			err = errPacked
		}
	}
	if decoded.Err != nil || stream.IsShort(err) {
		err = cmp.Or(source.Err, errPacked)
	}
	return unpacked, err
}

func (c *codecs) decoder(from io.Reader, codec int64, limit stream.Cap) io.Reader {
	if codec == codecLZ4 {
		if c.lz4 == nil {
			c.lz4 = lz4.NewReader(nil)
		}
		c.lz4.Reset(from)
		return c.lz4
	}
	if c.zstd == nil {
		// NewReader fails only on invalid options.
		c.zstd, _ = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1),
			zstd.WithDecoderMaxWindow(uint64(max(limit.Room(), zstd.MinWindowSize))))
	}
	_ = c.zstd.Reset(from) // fails only after Close
	return c.zstd
}

func (c *codecs) close() {
	if c.zstd != nil {
		c.zstd.Close()
		c.zstd = nil
	}
}
