package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"slices"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/frequency"
	"github.com/seqjoin/seqjoin/internal/base/disk"
	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/schedule"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/spatial/methods"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/mrindex"
	"github.com/seqjoin/seqjoin/predmatrix"
)

// The paper's query: one strand, and 1% of edits.
const paperWindow, paperEdits = 500, 5

var sequenceRivals = []string{"nlj", "bfrj", "ego", "square", "square, seeds"}

// sequenceSweeps are figure 13c of Kahveci, Lang and Singh, and the same self-join on growing parts of the sequence.
func sequenceSweeps(w workspace) ([]sweep, error) {
	path, err := w.human4M()
	if err != nil {
		return nil, err
	}
	fasta, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	_, lines, _ := bytes.Cut(fasta, []byte("\n"))
	bases := bytes.ToUpper(bytes.ReplaceAll(lines, []byte("\n"), nil))
	byBuffer := sweep{title: "human-4m", setting: "Buffer (pages)", unit: diskSeconds, rivals: sequenceRivals}
	bySize := sweep{title: "human-4m, buffer 100", setting: "Megabases", unit: diskSeconds, rivals: sequenceRivals}
	whole := newPagedSequence(bases)
	log.Printf("the boxes mark %d entries among %d pages", whole.matrix.Len(), whole.matrix.Rows())
	for _, buffer := range []int{25, 50, 100, 200, 400, 800} {
		costs, err := whole.costs(buffer)
		if err != nil {
			return nil, err
		}
		byBuffer.add(float64(buffer), costs)
	}
	for quarters := 1; quarters <= 4; quarters++ {
		part := bases[:len(bases)*quarters/4]
		costs, err := newPagedSequence(part).costs(100)
		if err != nil {
			return nil, err
		}
		bySize.add(float64(len(part)/1e5)/10, costs)
	}
	return []sweep{byBuffer, bySize}, nil
}

// A pagedSequence has one box of frequency vectors for each page, and the matrix that these predict.
type pagedSequence struct {
	bases  []byte
	leaves []mrindex.Leaf
	matrix *predmatrix.Matrix
}

func newPagedSequence(bases []byte) pagedSequence {
	s, codes := pagedSequence{bases: bases}, make([]byte, len(bases))
	for i, base := range bases {
		codes[i] = byte(bytes.IndexByte([]byte("ACGT"), base))
	}
	pages := (len(bases)-paperWindow)/pageBases + 1
	for page := range pages {
		letters := codes[page*pageBases : min((page+1)*pageBases+paperWindow-1, len(codes))]
		s.leaves = append(s.leaves, mrindex.SequenceLeaves(page, letters, 4, paperWindow, pageBases, paperEdits)...)
	}
	builder, tree := predmatrix.NewSelfBuilder(pages), mrindex.New(s.leaves)
	builder.Sweep(tree, tree, paperEdits, func(a, b mrindex.Box) bool {
		return frequency.BoxDistance(a.Lo, a.Hi, b.Lo, b.Hi, paperWindow) <= paperEdits
	})
	s.matrix = builder.Matrix()
	return s
}

// costs returns the seconds of each of sequenceRivals.
func (s pagedSequence) costs(buffer int) ([]float64, error) {
	nlj, errNLJ := s.byPlan("nlj", buffer)
	bfrj, errBFRJ := s.byMethod("bfrj", buffer)
	ego, errEGO := s.byMethod("ego", buffer)
	square, errSquare := s.byPlan("square", buffer)
	seeds, errSeeds := s.bySeeds(buffer)
	return []float64{nlj, bfrj, ego, square, seeds}, errors.Join(errNLJ, errBFRJ, errEGO, errSquare, errSeeds)
}

func (s pagedSequence) byPlan(name string, buffer int) (float64, error) {
	plan, err := schedule.New(s.matrix, schedule.Options{Plan: name, Evict: "lru", Buffer: buffer})
	if err != nil {
		return 0, err
	}
	cost, err := plan.Replay(context.Background(), func(a, b schedule.Page) bool { return b == a+1 },
		func(schedule.Page, bool) error { return nil })
	return cost.Seconds, err
}

// bySeeds runs the join itself, with the default predictor.
func (s pagedSequence) bySeeds(buffer int) (float64, error) {
	var stats seqjoin.Stats
	options := seqjoin.SequenceOptions{
		Options: seqjoin.Options{Plan: "square", Evict: "lru", Buffer: buffer, PageSize: pageBases / 4, Stats: &stats},
		Window:  paperWindow, Edits: paperEdits, ForwardOnly: true,
	}
	human := seqjoin.Stream("human", bytes.NewReader(slices.Concat([]byte(">X\n"), s.bases)))
	for _, err := range seqjoin.DNA(context.Background(), options, human) {
		if err != nil {
			return 0, err
		}
	}
	if stats.PagesA != s.matrix.Rows() && stats.PagesA != s.matrix.Rows()+1 {
		return 0, fmt.Errorf("the join has %d pages, not %d", stats.PagesA, s.matrix.Rows())
	}
	return disk.Usual.Seconds(stats.Seeks, float64(stats.PageReads)), nil
}

// byMethod gives a spatial method one record for each page: its box, or for ego, which takes only points, its centre
// with a reach that covers the widest box. The method may sort the records for free. The sequence stays in its order,
// so each record that is loaded costs a read of its page there.
func (s pagedSequence) byMethod(name string, buffer int) (float64, error) {
	job := &engine.Job{
		Threads: 1, Memory: 1 << 30, Dir: store.NewDir(""), Warn: func(string) {}, Schedule: schedule.Options{Buffer: buffer},
	}
	defer job.Dir.Close()
	format := spatial.Format{Dims: 4, Extended: name != "ego", PageRecords: 1}
	heap, err := spatial.NewFile(job.Dir, format)
	widest := 0.0
	for _, leaf := range s.leaves {
		record := slices.Concat(leaf.Box.Lo, leaf.Box.Hi)
		if !format.Extended {
			record = record[:format.Dims]
			for d, hi := range leaf.Box.Hi {
				record[d], widest = (record[d]+hi)/2, max(widest, hi-record[d])
			}
		}
		if err == nil {
			_, err = heap.Append(&spatial.Page{Records: append(record, float64(leaf.Page))})
		}
	}
	reader := &pageReader{format: format, matrix: s.matrix, last: -2}
	if err == nil {
		err = methods.Method(name).Join(context.Background(), &spatial.Problem{
			Job: job, Heaps: [2]*spatial.File{heap, heap}, Norm: simd.LInf, Reach: paperEdits + widest,
			NewPrepared: func() spatial.Prepared { return reader },
			NewKernel:   func(int, spatial.Pairing) spatial.Kernel { return reader },
		})
	}
	if err == nil && reader.joined != s.matrix.Len() {
		err = fmt.Errorf("%s joined %d of %d marked entries", name, reader.joined, s.matrix.Len())
	}
	return disk.Usual.Seconds(reader.seeks, float64(reader.reads)), err
}

// A pageReader counts the reads of a sequence that a method's loads stand for, and the marked entries that it joins.
type pageReader struct {
	format             spatial.Format
	matrix             *predmatrix.Matrix
	last, reads, seeks int64
	joined             int
}

func (r *pageReader) Prepare(_ engine.Side, record []float64) error {
	page := r.format.RowOf(record)
	if page != r.last+1 {
		r.seeks++
	}
	r.last = page
	r.reads++
	return nil
}

func (r *pageReader) Join(_ context.Context, a, b *spatial.Page) error {
	row, col := r.format.RowOf(a.Records), r.format.RowOf(b.Records)
	if _, marked := slices.BinarySearch(r.matrix.Row(int(min(row, col))), int32(max(row, col))); marked {
		r.joined++
	}
	return nil
}
