package search

import (
	"slices"

	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A page is a stretch of a text with its margins, or else a batch of patterns.
type page struct {
	text *text
	// owned counts its own positions.
	owned int
	// letters of DNA may be as they are written, since each view maps them. Amino acids are in upper case.
	// They lie in buffer, or else in the round.
	letters, buffer []byte
	segments        []segment
	records         []collection.Record

	batch *builtBatch
}

// loadText makes p the page of a round that owns the positions [from, to).
func (s *Searcher) loadText(p *page, r *round, from, to int64) error {
	p.text, p.batch, p.segments, p.records = r.text, nil, p.segments[:0], r.appendRecords(p.records[:0], from, to)
	p.owned = int(to - from)
	p.records = slices.DeleteFunc(p.records, func(r collection.Record) bool { return r.Length == 0 })
	if s.Circular {
		return s.loadCircles(p, from, to)
	}
	first, last := max(from-r.text.margin, 0), min(to+r.text.margin, r.end)
	index := func(position, low, high int64) int { return int(min(max(position, low), high) - first) }
	for _, record := range p.records {
		p.segments = append(p.segments, segment{
			record: record, origin: first - record.Start, opens: record.Start >= first, closes: record.End() <= last,
			from: index(record.Start, first, last), to: index(record.End(), first, last),
			ownFrom: index(record.Start, from, to), ownTo: index(record.End(), from, to),
		})
	}
	if r.letters != nil && !s.mustSettle(r.text) {
		p.letters = r.letters[first-r.start : last-r.start]
		return nil
	}
	p.buffer = store.Resize(p.buffer, int(last-first))
	p.letters = p.buffer
	if r.letters == nil {
		return r.text.read(p.letters, first)
	}
	copy(p.letters, r.letters[first-r.start:])
	s.settle(p.letters)
	return nil
}

// loadCircles gives each record margins of its own, which go on round its origin.
func (s *Searcher) loadCircles(p *page, from, to int64) error {
	p.letters = p.buffer[:0]
	for _, record := range p.records {
		if record.Length < int64(s.minSpan*p.text.step) {
			continue
		}
		// A hit is no longer than its circle, and its pattern with its edits is at most three times as long as that.
		margin := min(p.text.margin, 3*record.Length+s.reach(0, p.text.step))
		first, last := max(from, record.Start)-record.Start-margin, min(to, record.End())-record.Start+margin
		at, end := len(p.letters), len(p.letters)+int(last-first)
		p.buffer = slices.Grow(p.letters, end-at)[:end]
		p.letters = p.buffer
		p.segments = append(p.segments, segment{
			record: record, origin: first - int64(at), from: at, to: end, ownFrom: at + int(margin), ownTo: end - int(margin),
		})
		if err := readAround(p.letters[at:], record, first, p.text.read); err != nil {
			return err
		}
	}
	return nil
}

// readAround fills letters from an offset of a record on, and goes on at its start whenever it ends.
func readAround(letters []byte, record collection.Record, offset int64, read func(letters []byte, position int64) error) error {
	offset = (offset%record.Length + record.Length) % record.Length
	lap := letters[:min(int64(len(letters)), record.Length)]
	tail := min(int64(len(lap)), record.Length-offset)
	err := read(lap[:tail], record.Start+offset)
	if err == nil && int(tail) < len(lap) {
		err = read(lap[tail:], record.Start)
	}
	for done := len(lap); done < len(letters); done *= 2 {
		copy(letters[done:], letters[:done])
	}
	return err
}

// mustSettle reports whether a view cannot map the letters of a text as they are written.
func (s *Searcher) mustSettle(t *text) bool { return t.isProtein || s.MaskLower }

// settle masks letters that are as they were written, and puts them into upper case. X is unknown in both alphabets.
func (s *Searcher) settle(letters []byte) {
	table := &anyCase
	if s.MaskLower {
		table = &upperCase
	}
	for i, letter := range letters {
		letters[i] = table[letter]
	}
}

var upperCase, anyCase = func() (upper, both [256]byte) {
	for i := range upper {
		upper[i], both[i] = 'X', 'X'
	}
	for letter := byte('A'); letter <= 'Z'; letter++ {
		upper[letter], both[letter], both[letter+'a'-'A'] = letter, letter, letter
	}
	return upper, both
}()
