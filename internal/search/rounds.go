package search

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

const (
	// pagesPerThread is enough for the threads to end a round at about the same time.
	pagesPerThread = 16
	// streamedRounds is how many are in memory: one is read, one waits, and one is joined.
	streamedRounds = 3
)

// A round is the positions [from, to) of a text, which one run of the engine joins with all patterns.
type round struct {
	text     *text
	from, to int64
	// Its pages may read the positions [start, end).
	start, end int64
	isLast     bool
	// A round of a streamed text holds those letters, and their records. The last record may be longer than it says.
	letters []byte
	records []collection.Record
}

// appendRecords appends those with a letter in [from, to).
func (r *round) appendRecords(records []collection.Record, from, to int64) []collection.Record {
	if r.letters == nil {
		return r.text.AppendLong(records, from, to-1)
	}
	some := r.records[sort.Search(len(r.records), func(i int) bool { return r.records[i].End() > from }):]
	return append(records, some[:sort.Search(len(some), func(i int) bool { return some[i].Start >= to })]...)
}

// roundLetters returns the size of a round: whole pages and whole cells, and no less than the margin.
func (s *Searcher) roundLetters(job *engine.Job, t *text) int64 {
	pages := job.MaxEntries() / int64(len(s.batches))
	if len(s.passes) == 1 {
		pages = min(pages, int64(pagesPerThread*job.Threads), job.Budget()/(2*streamedRounds)/s.pageLetters)
	}
	unit := max(s.pageLetters, cellLetters)
	return (max(pages*s.pageLetters, t.margin) + unit - 1) / unit * unit
}

// read reads the texts, and passes their rounds to visit unless that is nil. An index is read in place, and any other
// text is streamed or else packed into a temporary file.
func (s *Searcher) read(ctx context.Context, job *engine.Job, streams bool, visit func(*round) error) error {
	var sources []archive.Source
	for _, source := range s.sources {
		sources = append(sources, source.Source)
	}
	var t *text
	stream := &streamer{visit: visit}
	options := func(input int) collection.Options {
		t = s.texts[input]
		t.isStreamed = streams && sources[input].Stored == nil
		o := collection.Options{Alphabet: packed.DNA, MaskLower: s.MaskLower, Rename: s.Rename, Mask: s.mask}
		if t.isProtein {
			o.Alphabet = packed.Protein
		}
		if t.isStreamed {
			stream.begin(t, s.roundLetters(job, t))
			o.Tap = stream
		}
		return o
	}
	return collection.ReadEach(ctx, job, sources, options, func(c *collection.Collection) error {
		t.Collection = c
		if c.Records.Len() == 0 {
			job.Warn(sources[t.number].Label() + " holds no records")
		}
		if t.isStreamed {
			return stream.finish()
		}
		for from := int64(0); visit != nil && from < c.Letters; from += s.roundLetters(job, t) {
			to := min(from+s.roundLetters(job, t), c.Letters)
			if err := visit(&round{text: t, from: from, to: to, end: c.Letters}); err != nil {
				return err
			}
		}
		return nil
	})
}

// A streamer cuts the letters of a text into rounds as they are parsed.
type streamer struct {
	visit func(*round) error
	size  int64
	// rounds take turns. Each is reused once the two after it have been passed on.
	rounds [streamedRounds]round
	turn   int
	// next is the record that is being read.
	next collection.Record
}

func (s *streamer) open() *round { return &s.rounds[s.turn%streamedRounds] }

func (s *streamer) begin(t *text, size int64) {
	r := s.open()
	*r, s.size, s.next = round{text: t, to: size, letters: r.letters[:0], records: r.records[:0]}, size, collection.Record{}
}

func (s *streamer) EndRecord(length int64) {
	s.next.Length = length
	if r := s.open(); length > 0 {
		r.records = append(r.records, s.next)
	}
	s.next = collection.Record{Number: s.next.Number + 1, Start: s.next.End() + 1}
}

// Letters passes a round on once it is sure that its margin is no padding.
func (s *streamer) Letters(text []byte) error {
	for len(text) > 0 {
		r := s.open()
		full := int(r.to + r.text.margin + packed.BlockLetters - r.start)
		taken := min(len(text), full-len(r.letters))
		if len(r.letters)+taken > max(cap(r.letters), len(text)) {
			r.letters = slices.Grow(r.letters, full+int(r.text.margin)-len(r.letters))
		}
		r.letters, text = append(r.letters, text[:taken]...), text[taken:]
		if len(r.letters) == full {
			if err := s.pass(r); err != nil {
				return err
			}
		}
	}
	return nil
}

// pass hands a full round on, and begins the next with what they share.
func (s *streamer) pass(r *round) error {
	t, from, letters, ended := r.text, r.to, r.letters[r.to-r.text.margin-r.start:], r.records
	unfinished := s.next
	unfinished.Length = math.MaxInt64 / 2
	r.end, r.records = r.to+t.margin, append(r.records, unfinished)
	if err := s.visit(r); err != nil {
		return err
	}
	s.turn++
	next := s.open()
	ended = ended[sort.Search(len(ended), func(i int) bool { return ended[i].End() > from }):]
	*next = round{
		text: t, from: from, to: from + s.size, start: from - t.margin,
		letters: append(next.letters[:0], letters...), records: append(next.records[:0], ended...),
	}
	return nil
}

// finish passes on what is left of a text, without its padding.
func (s *streamer) finish() error {
	r := s.open()
	r.to, r.end, r.isLast = s.next.Start, s.next.Start, true
	if r.to == 0 {
		return nil
	}
	s.turn++
	return s.visit(r)
}
