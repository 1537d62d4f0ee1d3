package search

import (
	"context"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// join runs the kernels on each round, while the next is read.
func (s *Searcher) join(ctx context.Context, out *spill.Sorter[finding]) error {
	_ = s.job.Stage("predict", func() error { // it cannot fail
		s.planBatches(s.guessViewLetters())
		return nil
	})
	for thread := range s.job.Threads {
		s.kernels = append(s.kernels, &kernel{Params: &s.oriented, searcher: s, found: presorter{out: out.Writer(thread)}})
	}
	reader := *s.job
	reader.Stats, reader.Progress = engine.Stats{}, nil
	// With several passes, each round builds all tables again. Rounds are then as long as they can be, and come from disk.
	streams := len(s.passes) == 1 && s.mask == nil && !s.Circular
	rounds := parallel.Ahead(s.job.Threads, 1, func(ctx context.Context, visit func(*round) error) error {
		return s.read(ctx, &reader, streams, visit)
	})
	err := s.job.Stage("join", func() error {
		s.beginForecast()
		return rounds(ctx, func(r *round) error { return s.joinRound(ctx, r) })
	})
	s.dropTables() // the results need the memory
	for _, k := range s.kernels {
		*k = kernel{work: k.work}
	}
	s.pages = nil
	return err
}

func (s *Searcher) joinRound(ctx context.Context, r *round) error {
	s.forecastAt(r)
	keeps := r.letters != nil && s.kept != nil
	if keeps {
		s.kept.begin(r)
	}
	for _, pass := range s.passes {
		if err := s.joinPass(ctx, r, pass); err != nil {
			return err
		}
	}
	if keeps {
		return s.kept.end(r)
	}
	return nil
}

func (s *Searcher) joinPass(ctx context.Context, r *round, pass []*batch) error {
	if pass[0].built == nil {
		s.dropTables()
		if err := s.buildAll(ctx, pass); err != nil {
			return err
		}
	}
	pages := int((r.to - r.from + s.pageLetters - 1) / s.pageLetters)
	marks := engine.Shape{Rows: pages, Cols: len(pass)}.NewBuilder()
	for row := range pages {
		unit := (r.from + int64(row)*s.pageLetters) / maxPageLetters
		for col := 0; col < len(pass) && s.job.Shard.Owns(uint64(unit)+uint64(r.text.number)); col++ {
			marks.Mark(row, col)
		}
	}
	job, taken := *s.job, 0
	job.Stats, job.Progress = engine.Stats{}, nil      // the kernels report the progress of all rounds
	if len(s.passes) > 1 && job.Schedule.Buffer == 0 { // more frames would save no read, and a whole text could fill them
		job.Schedule.Buffer = min(job.Frames(s.frameBytes(r.text)), len(pass)+pagesPerThread*job.Threads)
	}
	err := engine.Join(ctx, &job, marks.Matrix(), engine.PageJoin[*page]{
		FrameBytes: s.frameBytes(r.text),
		NewFrame: func() *page {
			if taken == len(s.pages) {
				s.pages = append(s.pages, new(page))
			}
			taken++
			return s.pages[taken-1]
		},
		NewWorker: func(thread int) engine.Worker[*page] {
			s.kernels[thread].round, s.kernels[thread].pass = r, pass
			return s.kernels[thread]
		},
	})
	all, own := &s.job.Stats, job.Stats
	all.Plan.Add(string(own.Plan))
	all.PagesA, all.PagesB, all.Buffer = all.PagesA+own.PagesA, len(s.batches), max(all.Buffer, own.Buffer)
	all.Marked, all.Clusters = all.Marked+own.Marked, all.Clusters+own.Clusters
	all.PageReads, all.Seeks = all.PageReads+own.PageReads, all.Seeks+own.Seeks
	return err
}

func (s *Searcher) dropTables() {
	for _, b := range s.batches {
		b.built = nil
	}
	for _, p := range s.pages {
		p.batch = nil
	}
}

// frameBytes allows as much for the segments of a page as for its letters, which is right for short reads.
// Short circles take several times their letters.
func (s *Searcher) frameBytes(t *text) int64 {
	if s.Circular {
		return 8 * (s.pageLetters + 2*t.margin)
	}
	return 2 * (s.pageLetters + 2*t.margin)
}
