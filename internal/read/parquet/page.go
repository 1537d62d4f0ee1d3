package parquet

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/dsnet/compress/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/s2"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

const (
	dataPage       = 0
	dictionaryPage = 2
	dataPageV2     = 3
)

const (
	codecNone = iota
	codecSnappy
	codecGzip
	codecLZO
	codecBrotli
	codecHadoopLZ4
	codecZstd
	codecLZ4
)

type pageHeader struct {
	pageType, encoding, values int
	dataAt                     int64
	packed, unpacked           int64
	checksum                   uint32
	hasChecksum                bool
	// Of version 1:
	bitPackedRepetitions, bitPackedDefinitions bool
	// Of version 2, whose levels are never compressed:
	repetitionBytes, definitionBytes int64
	stored                           bool
}

// A pageReader reads and unpacks the pages of all columns, and counts their memory.
type pageReader struct {
	source io.ReaderAt
	cap    stream.Cap
	held   int64
	thrift thriftReader
	packed []byte
	zstd   *zstd.Decoder
	gzip   gzip.Reader
}

func (p *pageReader) header(at, end int64) (h pageHeader, err error) {
	t := &p.thrift
	t.seek(p.source, at, end)
	for id := range t.fields() {
		switch id {
		case 1:
			h.pageType = int(t.int())
		case 2:
			h.unpacked = t.int()
		case 3:
			h.packed = t.int()
		case 4:
			h.checksum, h.hasChecksum = uint32(t.int()), true
		case 5, 7:
			h.readVersion1(t, id == 5)
		case 8:
			h.readVersion2(t)
		}
	}
	h.dataAt = t.at
	if h.pageType != dataPageV2 {
		h.repetitionBytes, h.definitionBytes, h.stored = 0, 0, false
	}
	switch size := min(h.packed, h.unpacked); {
	case t.err != nil:
		return h, t.err
	case min(size, int64(h.values), h.repetitionBytes, h.definitionBytes) < 0,
		h.packed > end-h.dataAt, h.repetitionBytes > size-h.definitionBytes:
		return h, damaged("a page's sizes are invalid")
	case max(h.packed, h.unpacked) > MaxPageSize:
		return h, fmt.Errorf("a Parquet page is larger than the limit of %d GiB; save the file with smaller row groups",
			MaxPageSize>>30)
	}
	return h, nil
}

func (h *pageHeader) readVersion1(t *thriftReader, hasLevels bool) {
	for id := range t.fields() {
		switch {
		case id == 1:
			h.values = int(t.int())
		case id == 2:
			h.encoding = int(t.int())
		case id == 3 && hasLevels:
			h.bitPackedDefinitions = t.int() != encodingRLE
		case id == 4 && hasLevels:
			h.bitPackedRepetitions = t.int() != encodingRLE
		}
	}
}

func (h *pageHeader) readVersion2(t *thriftReader) {
	for id := range t.fields() {
		switch id {
		case 1:
			h.values = int(t.int())
		case 4:
			h.encoding = int(t.int())
		case 5:
			h.definitionBytes = t.int()
		case 6:
			h.repetitionBytes = t.int()
		case 7:
			h.stored = !t.bool()
		}
	}
}

// take asks for more memory.
func (p *pageReader) take(bytes int64) error {
	p.held += bytes
	return p.cap.Hold("a Parquet page with its dictionary", p.held+int64(cap(p.packed)))
}

// read returns a page's content, in buffer if that is large enough.
func (p *pageReader) read(buffer []byte, h pageHeader, codec int) ([]byte, error) {
	more := max(h.unpacked-int64(cap(buffer)), 0)
	if err := p.cap.Hold("a Parquet page with its dictionary", p.held+more+max(h.packed, int64(cap(p.packed)))); err != nil {
		return nil, err
	}
	p.held += more
	p.packed, buffer = resize(p.packed, h.packed), resize(buffer, h.unpacked)
	if n, err := p.source.ReadAt(p.packed, h.dataAt); n < len(p.packed) {
		return nil, err
	}
	if h.hasChecksum && crc32.ChecksumIEEE(p.packed) != h.checksum {
		return nil, damaged("a page fails its checksum")
	}
	levels := copy(buffer, p.packed[:h.repetitionBytes+h.definitionBytes])
	if h.stored || len(p.packed) == levels {
		codec = codecNone
	}
	if codec == codecLZO || codec < 0 || codec > codecLZ4 {
		return nil, fmt.Errorf("the Parquet file is compressed with LZO or an unknown codec (%d); save it with snappy or zstd",
			codec)
	}
	if !p.unpack(buffer[levels:len(buffer):len(buffer)], p.packed[levels:], codec) {
		return nil, damaged("a page cannot be decompressed")
	}
	return buffer, nil
}

func resize(buffer []byte, size int64) []byte {
	if buffer == nil || int64(cap(buffer)) < size {
		return make([]byte, size)
	}
	return buffer[:size]
}

// unpack reports whether packed fills dst exactly.
func (p *pageReader) unpack(dst, packed []byte, codec int) bool {
	switch codec {
	case codecSnappy:
		if n, err := s2.DecodedLen(packed); err != nil || n != len(dst) {
			return false
		}
		_, err := s2.Decode(dst, packed)
		return err == nil
	case codecGzip:
		return p.gzip.Reset(bytes.NewReader(packed)) == nil && fills(dst, &p.gzip)
	case codecBrotli:
		r, err := brotli.NewReader(bytes.NewReader(packed), nil)
		return err == nil && fills(dst, r)
	case codecZstd:
		if p.zstd == nil {
			// NewReader fails only on invalid options.
			p.zstd, _ = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
		}
		out, err := p.zstd.DecodeAll(packed, dst[:0])
		return err == nil && len(out) == len(dst) && copy(dst, out) == len(dst)
	case codecHadoopLZ4: // some writers gave a bare block this name
		return unpackHadoop(dst, packed) || unpackLZ4(dst, packed)
	case codecLZ4:
		return unpackLZ4(dst, packed)
	}
	return len(packed) == len(dst) && copy(dst, packed) == len(dst)
}

func fills(dst []byte, r io.Reader) bool {
	if _, err := io.ReadFull(r, dst); err != nil {
		return false
	}
	_, err := io.ReadFull(r, make([]byte, 1))
	return stream.IsEnd(err)
}

func unpackLZ4(dst, packed []byte) bool {
	n, err := lz4.UncompressBlock(packed, dst)
	return len(dst) == 0 || err == nil && n == len(dst)
}

// unpackHadoop reads blocks that each follow their two sizes.
func unpackHadoop(dst, packed []byte) bool {
	for len(packed) >= 8 {
		out, in := int64(binary.BigEndian.Uint32(packed)), int64(binary.BigEndian.Uint32(packed[4:]))
		packed = packed[8:]
		if out > int64(len(dst)) || in > int64(len(packed)) || !unpackLZ4(dst[:out], packed[:in]) {
			return false
		}
		dst, packed = dst[out:], packed[in:]
	}
	return len(dst) == 0 && len(packed) == 0
}

func (p *pageReader) close() {
	if p.zstd != nil {
		p.zstd.Close()
		p.zstd = nil
	}
}
