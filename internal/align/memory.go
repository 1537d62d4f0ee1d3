package align

import (
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	// segmentBytes is what a segment takes at the fullest stage: as chosen, as one-to-one, and as a line.
	segmentBytes = 448
	// openRecordBytes is what a record with no segment takes while the floor joins it.
	openRecordBytes = 128
	// hitBytes of scratch are needed for each hit of a tile, while it is chained.
	hitBytes = 56
	// Even the shortest copies take minSegmentHits hits each, on average.
	minSegmentHits = 6
	// trackBytes is what the choice takes for each candidate of a section beside its scores, as measured on random A and T.
	trackBytes = 700
)

// hold draws on the job's ledger until the batch is closed. Once it says no, the batch keeps no more segments or lines.
// It goes on counting them, so that the refusal can name a cap that suffices.
func (b *batch) hold(bytes int) bool {
	b.held.Add(int64(bytes))
	return b.job.Ledger.Hold(int64(bytes))
}

// keep appends segments to those of a tile, if there is room.
func (b *batch) keep(kept, found []segment) []segment {
	b.segments.Add(int64(len(found)))
	if !b.hold(len(found) * segmentBytes) {
		return nil
	}
	return append(kept, found...)
}

// holdScratch asks for what the fullest tile of a round needs beyond one thread's scratch, and returns how many
// threads have room for such tiles.
func (b *batch) holdScratch(maxHits int) (threads int) {
	bytes := maxHits * hitBytes
	if b.job.Ledger == nil || bytes <= engine.ThreadBytes {
		return b.job.Threads
	}
	// The room is only tried. The segments take most of theirs once the tiles are done, and the scratch is gone by then.
	b.hold(bytes - engine.ThreadBytes)
	b.hold(engine.ThreadBytes - bytes)
	room := int64(b.job.Threads)*engine.ThreadBytes + b.job.Budget()
	return int(min(max(room/int64(bytes), 1), int64(b.job.Threads)))
}

// isCrowded reports whether a tile has more hits than a thread's scratch or a budget holds, as one of simple letters may.
// Each step then frees what it has used.
func (b *batch) isCrowded(hits int) bool {
	return int64(hits)*hitBytes > max(b.job.Budget(), engine.ThreadBytes)
}

// shedChains frees the chains of a crowded tile, and with them its anchors, before its paths are gathered and stored.
func (w *worker) shedChains() {
	if w.anchors == nil {
		w.chains = nil
		w.job.Ledger.Sweep(engine.ThreadBytes)
	}
}

// skipsTile reports whether a tile has too many hits even to be counted under the cap. It then draws for as many segments
// as they are likely to make at most, which never fits.
func (b *batch) skipsTile(hits int) bool {
	if b.job.Ledger == nil || int64(hits)*hitBytes <= max((b.job.Memory-engine.ProgramBytes)/8*5, engine.ThreadBytes) {
		return false
	}
	return !b.hold(hits / minSegmentHits * segmentBytes)
}

// RecordBytes returns about the memory that a [Kernel] needs beside its budget for a query of so many records.
func RecordBytes(records int) int64 { return int64(records) * segmentBytes * 3 / 2 }

// holdOverlaps draws for the choice among a tile's candidates, if they cover it one and a half times. No section is then
// likely to end there, so the choice holds those of many tiles at once, with 12 bytes of scores for every 32 letters.
func (b *batch) holdOverlaps(found []segment) {
	letters := 0
	for i := range found {
		letters += found[i].Query().Len()
	}
	if 2*letters > 3*tileLetters {
		b.hold(len(found)*trackBytes + letters/32*12)
	}
}

// holdFloors draws for the records that have no segment. If the batch is refused, their floor is never laid
// and counted, so each is then taken to get a line.
func (b *batch) holdFloors() bool {
	open := -int(b.segments.Load())
	for _, c := range b.comparisons {
		open += c.Query.Records.Len()
	}
	if open > 0 && b.hasFloor() && !b.hold(open*openRecordBytes) {
		b.hold(open * segmentBytes)
	}
	return b.job.Ledger.Fits()
}

func (a *Aligner) refusal() error { return a.job.Ledger.Refusal("the alignments") }

// shelveCandidates moves them to the store of paths, which can spill. Most comparisons never need them again.
func (c *Comparison) shelveCandidates() (err error) {
	c.shelved, err = store.Put(c.paths.File, c.candidates)
	c.candidates = nil
	return err
}

// shedScratch frees what the workers need for tiles, if the batch holds more than a budget.
func (b *batch) shedScratch() {
	for i := 0; b.job.Ledger != nil && b.held.Load() > b.job.Budget() && i < len(b.workers); i++ {
		b.workers[i].scratch = scratch{}
	}
}
