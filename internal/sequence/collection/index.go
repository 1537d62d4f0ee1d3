package collection

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// holeSections names the holes of an index, by whether lower case is masked.
var holeSections = map[bool]string{false: "holes", true: "masked"}

// WriteIndex adds the sections of a source to w. They depend on no window and no threshold.
func WriteIndex(
	ctx context.Context, job *engine.Job, alphabet packed.Alphabet, rename bool, source archive.Source, w *archive.Writer,
) error {
	r := reading{Job: job, Options: Options{Alphabet: alphabet, Rename: rename, MaskLower: true, Qualities: true}, source: source,
		budget: job.Budget()}
	c, err := r.parse(ctx)
	if err != nil {
		return err
	}
	for _, warning := range r.warnings {
		job.Warn(warning)
	}
	if alphabet == packed.Protein && c.census.looksLikeDNA() { // a join of the index takes no census
		job.Warn(source.Label() + " looks like DNA, but is indexed as protein; seqjoin dna compares both strands")
	}
	return c.Save(w)
}

// Save adds the sections of an index to w. With Options.MaskLower, that index is read with the holes that c has now.
func (c *Collection) Save(w *archive.Writer) error {
	w.Facts["records"], w.Facts["letters"] = fmt.Sprint(c.Listed.Len()), fmt.Sprint(c.Held)
	w.Begin("records")
	var entry []byte
	err := c.List(func(record Record, name []byte) error {
		entry = append(binary.AppendUvarint(binary.AppendUvarint(entry[:0], uint64(record.Length)), uint64(len(name))), name...)
		_, err := w.Write(entry)
		return err
	})
	err = cmp.Or(err, w.Add("codes", c.File.Codes.Reader()), c.unmasked.Holes.Save(w, holeSections[false]),
		c.masked.Holes.Save(w, holeSections[true]))
	if err == nil && c.qualities != nil {
		err = w.Add(qualitySection, c.qualities.Reader())
	}
	return err
}

func (r *reading) openIndex() (*Collection, error) {
	stored, options := r.source.Stored, r.Options
	if err := stored.Expect(options.Alphabet.Name()); err != nil {
		return nil, err
	}
	codes, errCodes := stored.Section("codes")
	records, errRecords := stored.Section("records")
	if err := cmp.Or(errCodes, errRecords); err != nil {
		return nil, err
	}
	if err := checkCodes(codes, options.Alphabet); err != nil {
		return nil, err
	}
	c := newCollection(r.Job, options)
	c.names = r.newNames()
	var err error
	c.unmasked, err = openLetters(stored, options.Alphabet, codes, false)
	c.masked = c.unmasked
	if err == nil && options.MaskLower {
		c.masked, err = openLetters(stored, options.Alphabet, codes, true)
	}
	if err == nil && options.Qualities {
		c.qualities, err = openQualities(stored)
	}
	if err != nil {
		return nil, err
	}
	c.File = c.masked
	return c, cmp.Or(c.readRecords(records), c.finish(r.Job))
}

func openLetters(r *archive.Reader, alphabet packed.Alphabet, codes *store.File, maskLower bool) (*packed.File, error) {
	if err := checkHoles(r, holeSections[maskLower], alphabet); err != nil {
		return nil, err
	}
	holes, err := packed.OpenHoles(r, holeSections[maskLower], alphabet, codes)
	return &packed.File{Alphabet: alphabet, Codes: codes, Holes: holes}, err
}

func (c *Collection) readRecords(records *store.File) error {
	misfit := archive.Damaged("its records do not fit its letters")
	room := c.File.Codes.Size() * int64(c.File.Letters(1))
	entries := bufio.NewReader(records.Reader())
	var entry []byte
	for left := records.Size(); left > 0; {
		head, err := entries.Peek(2 * binary.MaxVarintLen64)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		length, first := binary.Uvarint(head)
		nameBytes, second := binary.Uvarint(head[max(first, 0):])
		left -= int64(first + second)
		if first <= 0 || second <= 0 || length >= uint64(room-c.Letters) || nameBytes > uint64(left) {
			return misfit
		}
		entry = store.Resize(entry, first+second+int(nameBytes))
		if _, err := io.ReadFull(entries, entry); err != nil {
			return err
		}
		name := entry[first+second:]
		if bytes.ContainsAny(name, "\t\n") {
			return archive.Damaged("a record's name holds a tab or a line break")
		}
		if err := c.names.Add(name); err != nil {
			return err
		}
		c.add(int64(length))
		left -= int64(nameBytes)
	}
	if room-c.Letters >= packed.BlockLetters {
		return misfit
	}
	return nil
}

// checkCodes refuses a code outside the alphabet. In DNA there is none.
func checkCodes(codes *store.File, alphabet packed.Alphabet) error {
	if alphabet == packed.DNA {
		return nil
	}
	return checkAll(codes, "a letter is outside its alphabet", func(some []byte) bool {
		return int(slices.Max(some)) < alphabet.Size
	})
}

// checkHoles sees to what readers rely on: blocks are stored in order, and the bits of a letter are all alike.
func checkHoles(r *archive.Reader, name string, alphabet packed.Alphabet) error {
	const cause = "its holes are malformed"
	places, errPlaces := r.Section(name + "-places")
	blocks, errBlocks := r.Section(name + "-blocks")
	if err := cmp.Or(errPlaces, errBlocks); err != nil {
		return err
	}
	var stored uint32
	err := checkAll(places, cause, func(some []uint32) bool {
		for _, place := range some {
			if place != 0 && place != stored+1 {
				return false
			}
			stored = max(stored, place)
		}
		return true
	})
	if err != nil {
		return err
	}
	if blocks.Size() != int64(stored)*int64(alphabet.Bytes(packed.BlockLetters)) {
		return archive.Damaged(cause)
	}
	letter := uint64(1)<<(1<<alphabet.Shift) - 1
	lowest := ^uint64(0) / letter
	return checkAll(blocks, cause, func(words []uint64) bool {
		var stray uint64
		for _, word := range words {
			stray |= (word&lowest)*letter ^ word
		}
		return stray == 0
	})
}

// checkAll passes all of a section to valid, some values at a time.
func checkAll[T byte | uint32 | uint64](section *store.File, cause string, valid func([]T) bool) error {
	const together = 16 << 10
	size := int64(store.SizeOf[T]())
	if section.Size()%size != 0 {
		return archive.Damaged(cause)
	}
	buffer := make([]T, min(together, section.Size()/size))
	for at := int64(0); at < section.Size(); at += together * size {
		some := buffer[:min(together, (section.Size()-at)/size)]
		if err := section.Fill(store.Bytes(some), at); err != nil {
			return err
		}
		if !valid(some) {
			return archive.Damaged(cause)
		}
	}
	return nil
}
