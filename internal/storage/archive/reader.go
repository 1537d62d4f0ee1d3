package archive

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A Reader is a stored file whose checksums are right. Its errors hold no file name.
type Reader struct {
	Contents
	Version int
	// File is all of it.
	File *store.File
}

// Damaged returns the error for a stored file that is not as it was written.
func Damaged(cause string) error {
	return fmt.Errorf("the file is damaged: %s; make it again", cause)
}

// NewReader reads a file's contents, and verifies every checksum.
func NewReader(ctx context.Context, file *store.File) (*Reader, error) {
	if binary.NativeEndian.Uint16([]byte{1, 0}) != 1 {
		return nil, errors.New("stored files need a little-endian machine")
	}
	r := &Reader{File: file}
	end, err := r.readContents()
	if err != nil {
		return nil, err
	}
	at, buffer := int64(headerBytes), make([]byte, min(copyBytes, end))
	named := map[string]bool{}
	for _, section := range r.Sections {
		if named[section.Name] {
			return nil, Damaged(fmt.Sprintf("it has the section %q twice", section.Name))
		}
		named[section.Name] = true
		if section.Bytes < 0 || section.Bytes > end-at {
			return nil, Damaged("its sections do not fit into it")
		}
		var sum uint32
		for stop := at + section.Bytes; at < stop; {
			block := buffer[:min(int64(len(buffer)), stop-at)]
			if err := errors.Join(context.Cause(ctx), file.Fill(block, at)); err != nil {
				return nil, err
			}
			sum, at = checksum(sum, block), at+int64(len(block))
		}
		if sum != section.Checksum {
			return nil, Damaged(fmt.Sprintf("the checksum of its section %q is wrong", section.Name))
		}
	}
	if at != end {
		return nil, Damaged("its sections do not fill it")
	}
	return r, nil
}

// readContents returns where the sections end.
func (r *Reader) readContents() (end int64, err error) {
	end = r.File.Size() - trailerBytes
	if end < headerBytes {
		return 0, Damaged("it is cut short")
	}
	head, tail := make([]byte, headerBytes), make([]byte, trailerBytes)
	if err := errors.Join(r.File.Fill(head, 0), r.File.Fill(tail, end)); err != nil {
		return 0, err
	}
	r.Version = int(binary.LittleEndian.Uint32(head[len(magic):]))
	length := int64(binary.LittleEndian.Uint32(tail))
	switch {
	case string(head[:len(magic)]) != magic:
		return 0, Damaged("its first bytes are wrong")
	case r.Version < 1 || r.Version > Version:
		return 0, fmt.Errorf("unknown format version %d: this seqjoin reads up to version %d; "+
			"use a newer one, or make the file again", r.Version, Version)
	case string(tail[trailerBytes-len(magic):]) != magic:
		return 0, Damaged("it is cut short, or its last bytes are wrong")
	case length > min(end-headerBytes, maxContentsBytes):
		return 0, Damaged("its table of contents does not fit into it")
	}
	contents := make([]byte, length)
	if err := r.File.Fill(contents, end-length); err != nil {
		return 0, err
	}
	if checksum(checksum(0, head), contents) != binary.LittleEndian.Uint32(tail[4:]) {
		return 0, Damaged("the checksum of its table of contents is wrong")
	}
	if json.Unmarshal(contents, &r.Contents) != nil || r.Role != Index && r.Role != Part {
		return 0, Damaged("its table of contents describes no index and no partial result")
	}
	return end - length, nil
}

// Section returns a section, to read in place.
func (r *Reader) Section(name string) (*store.File, error) {
	at := int64(headerBytes)
	for _, section := range r.Sections {
		if section.Name == name {
			return r.File.Slice(at, section.Bytes), nil
		}
		at += section.Bytes
	}
	return nil, Damaged(fmt.Sprintf("it has no section %q", name))
}

// Has reports whether there is a section of that name.
func (r *Reader) Has(name string) bool {
	return slices.ContainsFunc(r.Sections, func(s Section) bool { return s.Name == name })
}

// Expect refuses a file that is not an index of the given kind.
func (r *Reader) Expect(kind string) error {
	switch {
	case r.Role != Index:
		return errors.New("this is a partial result, not an input; give all parts to seqjoin merge")
	case r.Kind != kind:
		return fmt.Errorf("this is an index of kind %q, not %s; join it with the command of its kind", r.Kind, kind)
	}
	return nil
}
