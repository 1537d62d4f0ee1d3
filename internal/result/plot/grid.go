package plot

import (
	"cmp"
	"fmt"

	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
	"github.com/seqjoin/seqjoin/internal/result/table"
)

// maxRecords of an input are laid out. Of a larger one, only those that match are.
const maxRecords = 2000

// turnedPrefix stands before the name of a turned record, where clipping a long name cannot remove it.
const turnedPrefix = "(−) "

// A grid lays the target's records end to end along X, and those of all queries along Y.
// In a self-join both sides are the same list.
type grid [2]*recordList

// A recordID is a record's name in one of its side's files.
type recordID struct {
	name string
	file int
}

// A record is a sequence, and its place on an axis.
type record struct {
	recordID
	length, offset float64
	// A turned record is drawn as its reverse complement.
	turned bool
}

// at returns where a position of the record lies on the axis.
func (r *record) at(position float64) float64 {
	if r.turned {
		return r.offset + r.length - position
	}
	return r.offset + position
}

// A recordList holds the records of one side: at first in the order of the input if that is known, else of the result.
type recordList struct {
	records  []*record
	byID     map[recordID]*record
	prefixes []string // by file, if there are several
	// complete is set if the list was read from the inputs, and has all their records.
	complete bool
}

func (d *drawing) newGrid() (grid, error) {
	g := grid{{byID: map[recordID]*record{}}, {byID: map[recordID]*record{}}}
	if len(d.Names) == 1 {
		g[1] = g[0]
	}
	for i := 1; i < len(d.Names) && len(d.Names) > 2; i++ {
		g[1].prefixes = append(g[1].prefixes, d.name(i, "")+": ")
	}
	for i, index := range d.Indexes {
		if err := g[min(i, 1)].read(index, max(i-1, 0), !d.layout.headless); err != nil {
			return g, fmt.Errorf("%s: %w", d.Names[i], err)
		}
	}
	return g, nil
}

// include returns the record, which is at least so long. It returns nil if the input has no such record.
func (l *recordList) include(id recordID, length float64) *record {
	r := l.byID[id]
	if l.complete && (r == nil || length > r.length) {
		return nil
	}
	if r == nil {
		r = &record{recordID: id, length: 1}
		l.byID[id], l.records = r, append(l.records, r)
	}
	r.length = max(r.length, length)
	return r
}

// read adds the records of a file, unless they or those before them are too many.
// Their names are escaped in a table, and not in PAF.
func (l *recordList) read(index Index, file int, escaped bool) error {
	n, complete := len(l.records), l.complete || file == 0
	l.complete = false
	err := index.Records(func(name string, length int64) bool {
		if escaped {
			name = table.InTSV(name)
		}
		l.include(recordID{cmp.Or(clean(name), "*"), file}, float64(length))
		n++
		complete = complete && n <= maxRecords && len(name) <= maxLineBytes
		return complete
	})
	if !complete {
		*l = recordList{byID: map[recordID]*record{}, prefixes: l.prefixes}
	}
	l.complete = complete
	return err
}

// layOut gives each record its offset, and returns the axis that they form.
func (l *recordList) layOut(label string) scene.Axis {
	axis, offset := scene.Axis{Label: label, Unit: scene.Bases}, 0.0
	for _, r := range l.records {
		name := r.name
		if l.prefixes != nil {
			name = l.prefixes[r.file] + name
		}
		if r.turned {
			name = turnedPrefix + name
		}
		axis.Bands = append(axis.Bands, scene.Band{
			Name: shorten(name), Start: offset, End: offset + r.length, Reversed: r.turned,
		})
		r.offset = offset
		offset += r.length
	}
	return axis
}

// extent says how much an axis of several records holds, since short records have no ticks to show the scale.
func (l *recordList) extent() string {
	if len(l.records) < 2 {
		return ""
	}
	last := l.records[len(l.records)-1]
	return fmt.Sprintf(" (%s, %s)", count(int64(len(l.records)), "record"), count(int64(last.offset+last.length), "letter"))
}
