package output

import (
	"io"
	"path/filepath"
	"strings"

	"github.com/biogo/hts/bgzf"
	"github.com/dsnet/compress/bzip2"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// newCompressor returns the compressor that path's suffix asks for, or nil.
func newCompressor(path string, w io.Writer) (io.WriteCloser, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".gz":
		return gzip.NewWriter(w), nil
	case ".bgz":
		return bgzf.NewWriter(w, 1), nil
	case ".zst":
		// An empty result needs a frame too, or zstd refuses the file.
		return zstd.NewWriter(w, zstd.WithEncoderConcurrency(1), zstd.WithZeroFrames(true))
	case ".xz":
		return xz.NewWriter(w)
	case ".bz2":
		return bzip2.NewWriter(w, nil)
	}
	return nil, nil
}
