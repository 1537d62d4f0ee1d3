package alignment

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A Hit is a place of a pattern, which SAM takes for a read.
type Hit struct {
	Target, Query Span
	Reverse       bool
	Edits, Score  int
	// Cigar reads as the pattern does. Letters are all of the pattern's, on the target's forward strand.
	Cigar, Letters string
}

// A hitWriter holds all lines back, since a pattern's hits come among those of the others, and its best is the primary one.
type hitWriter struct {
	out     io.Writer
	targets Sequences
	held    *store.File
	line    line
	best    map[string]primary
}

// A primary is a pattern's best line so far, with where its flags stand among the lines.
type primary struct {
	score      int
	flags      int64
	start, end int64
}

// NewHitWriter returns a sink that writes SAM. It holds the lines in dir, and lists the targets once it is closed.
func NewHitWriter(out io.Writer, targets Sequences, dir *store.Dir, budget int64) result.Sink[Hit] {
	w := &hitWriter{out: out, targets: targets, held: dir.CreateInMemory(budget), best: map[string]primary{}}
	w.line.out = w.held
	return w
}

func (w *hitWriter) Add(h *Hit) error {
	l, flags, clips := &w.line, int64(0), [2]int64{h.Query.Start, h.Query.Length - h.Query.End}
	best, isKnown := w.best[h.Query.Name]
	if name := h.Query.Name; !isKnown && (len(name) > maxSAMNameLen || !printableWithout(name, "@")) {
		return fmt.Errorf("SAM forbids the pattern name %.60q: it must be ASCII, hold no blank or @, "+
			"and have at most %d characters; name the pattern otherwise, or choose --format bed", name, maxSAMNameLen)
	}
	var runs []string
	for op, length := range CigarM.runs(h.Cigar) {
		runs = append(runs, strconv.FormatInt(length, 10)+string(op))
	}
	if h.Reverse {
		flags, clips = samReverse, [2]int64{clips[1], clips[0]}
		slices.Reverse(runs)
	}
	l.fields(h.Query.Name)
	start := l.offset()
	l.number(flags | samSecondary)
	if !isKnown || h.Score > best.score {
		w.best[h.Query.Name] = primary{h.Score, flags, start, l.offset()}
	}
	const noMappingQuality = 255
	l.add("\t")
	l.fields(h.Target.Name, h.Target.Start+1, noMappingQuality)
	for _, run := range slices.Concat(softClip(clips[0]), runs, softClip(clips[1])) {
		l.add(run)
	}
	l.add("\t*\t0\t0\t" + h.Letters + "\t*\tNM:i:" + strconv.Itoa(h.Edits) + "\tAS:i:" + strconv.Itoa(h.Score) + "\n")
	l.flushIfFull()
	return l.err
}

func softClip(letters int64) []string {
	if letters == 0 {
		return nil
	}
	return []string{strconv.FormatInt(letters, 10) + "S"}
}

func (w *hitWriter) Close() error {
	if err := cmp.Or(w.line.flush(), checkSAM(w.targets, func(func(string, int64) bool) {})); err != nil {
		return err
	}
	out := line{out: w.out}
	out.samHeader("SO:coordinate", w.targets, nil)
	primaries := make([]primary, 0, len(w.best))
	for _, p := range w.best {
		primaries = append(primaries, p)
	}
	slices.SortFunc(primaries, func(a, b primary) int { return cmp.Compare(a.start, b.start) })
	var done int64
	copyUpTo := func(end int64) {
		for done < end && out.err == nil {
			at, size := len(out.text), int(min(end-done, pieceBytes))
			out.text = slices.Grow(out.text, size)[:at+size]
			out.err = w.held.Fill(out.text[at:], done)
			done += int64(size)
			out.flushIfFull()
		}
	}
	for _, p := range primaries {
		copyUpTo(p.start)
		out.number(p.flags)
		done = p.end
	}
	copyUpTo(w.held.Size())
	return out.flush()
}
