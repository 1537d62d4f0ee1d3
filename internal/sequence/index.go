package sequence

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/seqjoin/seqjoin/internal/archive"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/packed"
)

// holeSections names the holes of an index, by whether lower case is masked.
var holeSections = map[bool]string{false: "holes", true: "masked"}

// WriteIndex adds the sections of a source to w. They depend on no window and no threshold.
func WriteIndex(ctx context.Context, job *engine.Job, alphabet packed.Alphabet, source archive.Source, w *archive.Writer) error {
	p, err := newPacker(job.Dir, alphabet, false, true)
	if err != nil {
		return err
	}
	var records, letters int64
	var entry []byte
	w.Begin("records")
	p.record = func(name string, length int64) error {
		records, letters = records+1, letters+length
		entry = append(binary.AppendUvarint(binary.AppendUvarint(entry[:0], uint64(length)), uint64(len(name))), name...)
		_, err := w.Write(entry)
		return err
	}
	if err := p.read(ctx, source); err != nil {
		return err
	}
	w.Facts["records"], w.Facts["letters"] = fmt.Sprint(records), fmt.Sprint(letters)
	return cmp.Or(w.Add("codes", p.codes.Reader()), p.holes[false].Save(w, holeSections[false]), p.holes[true].Save(w, holeSections[true]))
}

func openIndex(r *archive.Reader, params Params) (*collection, error) {
	if err := r.Expect(params.Alphabet.Name()); err != nil {
		return nil, err
	}
	codes, errCodes := r.Section("codes")
	records, errRecords := r.Section("records")
	if err := cmp.Or(errCodes, errRecords); err != nil {
		return nil, err
	}
	holes, err := packed.OpenHoles(r, holeSections[params.MaskLower], params.Alphabet, codes)
	if err != nil {
		return nil, err
	}
	c := &collection{file: &packed.File{Alphabet: params.Alphabet, Codes: codes, Holes: holes}}
	room := codes.Size() * int64(params.Alphabet.Letters(1))
	for entries := bufio.NewReader(records.Reader()); ; {
		length, err := binary.ReadUvarint(entries)
		if errors.Is(err, io.EOF) {
			return c, nil
		}
		nameBytes, errName := binary.ReadUvarint(entries)
		if err = cmp.Or(err, errName); err != nil {
			return nil, fmt.Errorf("cannot read its records: %w", err)
		}
		if length >= uint64(room-c.letters) || nameBytes > uint64(records.Size()) {
			return nil, archive.Damaged("its records do not fit its letters")
		}
		name := make([]byte, nameBytes)
		if _, err := io.ReadFull(entries, name); err != nil {
			return nil, fmt.Errorf("cannot read its records: %w", err)
		}
		c.add(string(name), int64(length), params.Window)
	}
}
