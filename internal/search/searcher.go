package search

import (
	"context"
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

const (
	// maxPageLetters is also the unit that a shard owns, so it is part of the stored format.
	maxPageLetters = 1 << 18
	minPageLetters = 1 << 6
	// usualPageLetters lets a view and its scratch memory stay in the processor's cache.
	usualPageLetters = 1 << 17
)

// A Source is a text that is yet to be read.
type Source struct {
	archive.Source
	IsProtein bool
	// Letters is a guess at its size, or 0.
	Letters int64
}

// A text is a source as the search sees it. Its collection is set once it has been read.
type text struct {
	*collection.Collection
	number    uint32
	isProtein bool
	// isStreamed says that the collection has no letters. Those of the hits are kept.
	isStreamed bool
	// step is the letters of the text for each of a pattern, and margin those that a page holds on each side of its own.
	step   int
	margin int64
}

// read fills letters from a position on, in upper case.
func (t *text) read(letters []byte, position int64) error {
	_, err := t.SpanReader(collection.Record{}, position, position+int64(len(letters))).ReadAt(letters, 0)
	return err
}

// A Searcher runs one search.
type Searcher struct {
	Params
	// List, if set, is given each text once all have been read, and before any result.
	List func(text int, records *collection.Collection) error

	job     *engine.Job
	sources []Source
	mask    *collection.Spans
	texts   []*text
	// oriented has the patterns and the PAM as the views read them.
	oriented Params
	// minSpan and maxSpan bound the letters of a hit.
	minSpan, maxSpan int
	pageLetters      int64

	planner planner
	tables  int
	batches []*batch
	// passes has the batches that are in memory together.
	passes [][]*batch

	kernels  []*kernel
	pages    []*page
	kept     *keeper // nil unless some letters are wanted
	forecast forecast
}

// New returns a Searcher of sources, for one call of Hits, Counts or Products. The mask may be nil.
func New(job *engine.Job, params Params, sources []Source, mask *collection.Spans) *Searcher {
	s := &Searcher{Params: params, oriented: params, job: job, sources: sources, mask: mask, minSpan: maxPageLetters}
	s.planner = planner{Params: &s.oriented, prices: usualPrices(), plain: map[int]*options{}}
	job.Memory -= min(params.Patterns.Bytes(), job.Memory/2)
	s.oriented.ForwardOnly = params.ForwardOnly && params.MaxProduct == 0 // a product has a primer on each strand
	if params.PAMBefore {
		s.oriented.Patterns, s.oriented.PAM = params.Patterns.Reversed(), nil
		for i := range params.PAM {
			s.oriented.PAM = append(s.oriented.PAM, params.PAM[len(params.PAM)-1-i])
		}
	}
	for i := range params.Patterns.Len() {
		m := len(params.Patterns.At(i))
		s.minSpan, s.maxSpan = min(s.minSpan, m-s.limit(m)), max(s.maxSpan, m+s.limit(m))
	}
	const marginShare = 16 // of a page, beyond which a larger one is worth its memory
	s.pageLetters = usualPageLetters
	for i, source := range sources {
		t := &text{number: uint32(i), isProtein: source.IsProtein, step: 1}
		if s.isProtein() && !source.IsProtein {
			t.step = 3
		}
		t.margin = (s.reach(s.maxSpan, t.step)/cellLetters + 1) * cellLetters
		if t.margin > usualPageLetters/marginShare {
			s.pageLetters = maxPageLetters
		}
		s.texts = append(s.texts, t)
	}
	if job.PageSize > 0 {
		s.pageLetters = min(max(int64(1)<<bits.Len(uint(job.PageSize))/2, minPageLetters), maxPageLetters)
	}
	return s
}

// reach returns how far from a page the letters lie that can decide a hit of that span.
func (s *Searcher) reach(span, step int) int64 {
	return int64((span + len(s.PAM) + longRun + 3) * step)
}

// sorting returns the job with the memory that a sort is worth. Findings come nearly in order, so more would gain nothing.
func (s *Searcher) sorting() *engine.Job {
	const perThread = 24 << 20
	job := *s.job
	job.Memory = min(job.Memory, engine.MinMemory(job.Threads)+perThread*int64(job.Threads))
	return &job
}

// find returns the findings, from the texts or from the parts of a merge.
func (s *Searcher) find(ctx context.Context, keepsLetters bool) (*spill.Sorter[finding], error) {
	if s.job.Imports != nil {
		if err := s.job.Stage("read", func() error { return s.read(ctx, s.job, false, nil) }); err != nil {
			return nil, err
		}
	}
	findings, err := engine.Collect(ctx, s.sorting(), engine.Findings[finding]{
		Order: compareFindings, Valid: s.isValid,
		Find: func(out *spill.Sorter[finding]) error {
			if keepsLetters {
				s.kept = newKeeper(s.job)
			}
			return s.join(ctx, out)
		},
	})
	for i := 0; err == nil && i < len(s.texts); i++ {
		s.job.Progress.AddSize(s.texts[i].Held)
		if s.List != nil {
			err = s.List(i, s.texts[i].Collection)
		}
	}
	return findings, err
}
