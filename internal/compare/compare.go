// Package compare finds which of many genomes are related, and how closely. It is behind the command of that name.
//
//	read (genomes) -> sketches mark the matrix (sketch) -> the engine loads genomes as pages -> the aligner -> rows
//
// Package snps, below it, compares close genomes through one reference.
package compare

import (
	"cmp"
	"context"
	"slices"

	"github.com/seqjoin/seqjoin/internal/align"
	"github.com/seqjoin/seqjoin/internal/compare/genomes"
	"github.com/seqjoin/seqjoin/internal/compare/sketch"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/predmatrix"
)

// Values say how alike two genomes are. The percentages have four decimals.
type Values struct {
	Identity, AAligned, BAligned float64
	SNPs                         int64
}

func (v Values) swapped() Values { return Values{v.Identity, v.BAligned, v.AAligned, v.SNPs} }

// A Row is a pair of genomes, by their numbers in the set, with A before B. Parts store it as it lies in memory.
type Row struct {
	A, B int32
	Values
}

func rowOf(a, b int, v Values) Row {
	if a > b {
		return Row{int32(b), int32(a), v.swapped()}
	}
	return Row{int32(a), int32(b), v}
}

// A Join compares the genomes of a set.
type Join struct {
	*genomes.Set
	sketch.Screen
	// AlignAll takes every pair, whatever the sketches say.
	AlignAll bool
	// Known are results of earlier runs.
	Known []archive.Source
	// Measure sums up an alignment, and returns its lines. Any thread may call it.
	Measure func(context.Context, *align.Comparison) (identity float64, snps int64, lines []align.Line, err error)
}

// Run passes the rows to emit, in order.
func (j *Join) Run(ctx context.Context, job *engine.Job, emit func(Row) error) error {
	// The rows are few beside the genomes, so they leave most of their budget to the buffer.
	sorting := *job
	sorting.Memory /= 4
	rows, err := engine.Collect(ctx, &sorting, engine.Findings[Row]{
		Order: func(x, y Row) int { return cmp.Or(cmp.Compare(x.A, y.A), cmp.Compare(x.B, y.B)) },
		Find:  func(rows *spill.Sorter[Row]) error { return j.find(ctx, job, rows) },
		Valid: func(r Row) bool { return 0 <= r.A && r.A < r.B && int(r.B) < len(j.Genomes) && j.keeps(r.Values) },
	})
	if err != nil {
		return err
	}
	hasPartner := make([]bool, len(j.Genomes))
	err = job.Stage("write", func() error {
		return rows.Drain(ctx, func(r Row) error {
			hasPartner[r.A], hasPartner[r.B] = true, true
			return emit(r)
		})
	})
	if err == nil {
		j.warnOfLoneGenomes(job, hasPartner)
	}
	return err
}

func (j *Join) keeps(v Values) bool {
	return v.Identity > 0 && v.Identity <= 100 && v.Identity >= j.MinIdentity && max(v.AAligned, v.BAligned) >= j.MinAligned
}

// A finder gathers marked pairs, and aligns them whenever the matrix is as large as it may be.
type finder struct {
	*Join
	job    *engine.Job
	rows   *spill.Sorter[Row]
	known  *known
	matrix *predmatrix.Builder
	marked int64
	// doubtful has the marked pairs that get a trial first, with the lesser number first.
	doubtful map[[2]int]bool
}

func (j *Join) find(ctx context.Context, job *engine.Job, rows *spill.Sorter[Row]) (err error) {
	f := finder{Join: j, job: job, rows: rows, matrix: predmatrix.NewSelfBuilder(len(j.Genomes)), doubtful: map[[2]int]bool{}}
	f.known, err = readKnown(ctx, job, j.Known)
	if err != nil {
		return err
	}
	byRank := j.byRank()
	mark := func(p sketch.Pair) error {
		// A shard owns all pairs of a target, so no two shards build the same index.
		if !job.Shard.Owns(uint64(p.Larger)) {
			return nil
		}
		return f.mark(ctx, byRank[p.Smaller], byRank[p.Larger], p.IsWeak)
	}
	if j.AlignAll {
		err = j.markAll(byRank, mark)
	} else {
		job.Stats.Predictor.Add("sketch")
		err = j.Mark(ctx, job, j.Set, byRank, mark)
	}
	if err == nil {
		err = f.alignMarked(ctx)
	}
	if err == nil {
		f.known.warnIfUnused(job)
	}
	return err
}

// byRank returns the numbers of the genomes, from the smallest up.
func (j *Join) byRank() []int {
	byRank := make([]int, len(j.Genomes))
	for i := range byRank {
		byRank[i] = i
	}
	slices.SortStableFunc(byRank, func(a, b int) int { return j.Genomes[a].Compare(j.Genomes[b].Content) })
	return byRank
}

func (j *Join) markAll(byRank []int, mark func(sketch.Pair) error) (err error) {
	for smaller, a := range byRank {
		for larger := smaller + 1; larger < len(byRank) && j.Genomes[a].Known > 0 && err == nil; larger++ {
			if !j.Across || j.Genomes[a].IsAgainst != j.Genomes[byRank[larger]].IsAgainst {
				err = mark(sketch.Pair{Smaller: smaller, Larger: larger})
			}
		}
	}
	return err
}

func (f *finder) mark(ctx context.Context, a, b int, isWeak bool) error {
	values, isKnown, err := f.known.find(f.Genomes[a].Content, f.Genomes[b].Content)
	if err != nil || isKnown {
		return cmp.Or(err, f.add(0, a, b, values))
	}
	f.matrix.Mark(a, b)
	f.marked++
	if isWeak && f.Genomes[a].Known >= minTrialLetters {
		f.doubtful[[2]int{min(a, b), max(a, b)}] = true
	}
	if f.marked < f.job.MaxEntries()/4 { // the matrix shares the budget of the rows
		return nil
	}
	return f.alignMarked(ctx)
}

func (f *finder) add(thread, a, b int, v Values) error {
	out := f.rows.Writer(thread)
	if f.keeps(v) {
		out.Add(rowOf(a, b, v))
	}
	return out.Err()
}

func (f *finder) alignMarked(ctx context.Context) error {
	matrix, earlier := f.matrix.Matrix(), f.job.Stats
	f.matrix, f.marked = predmatrix.NewSelfBuilder(len(f.Genomes)), 0
	err := f.EachPair(ctx, f.job, matrix, func(thread int, p genomes.Pair) error { return f.alignPair(ctx, thread, p) })
	clear(f.doubtful)
	f.job.Stats.Marked += earlier.Marked
	f.job.Stats.Clusters += earlier.Clusters
	return err
}

func (f *finder) alignPair(ctx context.Context, thread int, p genomes.Pair) error {
	target, query := p.TargetNumber, p.QueryNumber
	if f.doubtful[[2]int{min(target, query), max(target, query)}] {
		if isDistant, err := f.isDistant(ctx, p); isDistant || err != nil {
			return err
		}
	}
	return p.AlignIndexed(ctx, func(c *align.Comparison) error {
		identity, snps, lines, err := f.Measure(ctx, c)
		if err != nil {
			return err
		}
		ofTarget, ofQuery := genomes.AlignedLetters(lines)
		values := Values{identity, f.Genomes[target].Share(ofTarget), f.Genomes[query].Share(ofQuery), snps}
		return f.add(thread, target, query, values)
	})
}
