package samples

import (
	"cmp"
	"context"
	"fmt"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

// The calendars.
const (
	Common = "common" // the times of both sides
	Fill   = "fill"   // those of either, with each series' last value repeated
)

// A Shape says what is done to series between reading and comparing them, in the order of its fields.
type Shape struct {
	Together    bool // make the columns of a file or ticker the variables of one series
	DropMissing bool // remove the rows with gaps
	Every       Period
	Calendar    string
	Returns     bool // replace x[t] by ln(x[t+1]/x[t]), and drop the last row
}

func (s Shape) needsTimes() bool { return s.Calendar != "" || s.Every != Period{} }

// Apply rewrites the sides of a join.
func (s Shape) Apply(ctx context.Context, job *engine.Job, sides ...*Set) error {
	if s == (Shape{}) {
		return nil
	}
	groups, err := s.groups(sides)
	if err != nil {
		return err
	}
	kept := new(calendar)
	if s.Calendar != "" {
		maker := newCalendarMaker(job)
		if err := s.scanAll(ctx, maker, sides, groups); err != nil {
			return err
		}
		var union int64
		kept, union, err = maker.finish(ctx, job, s.Calendar == Common)
		if err != nil {
			return err
		}
		if kept.len() == 0 && union > 0 {
			job.Warn("the inputs have no time in common; --every 1d compares days, whatever their hours")
		}
	}
	for side, set := range sides {
		*set, err = s.rewrite(ctx, job, set, groups[side], kept)
		if err != nil {
			return err
		}
	}
	return nil
}

func (s Shape) groups(sides []*Set) ([][]group, error) {
	for _, set := range sides {
		for _, series := range set.Series {
			if s.needsTimes() && !series.Timed {
				return nil, fmt.Errorf("%s has no times, which --calendar and --every need; "+
					"give it a column of dates, or leave those out", series.File)
			}
		}
	}
	if s.Together {
		return together(sides)
	}
	return eachAlone(sides), nil
}

// beforeCalendar puts the steps that come before the calendar in front of next.
func (s Shape) beforeCalendar(g *group, next rowSink) rowSink {
	if s.needsTimes() {
		next = &lastOfPeriod{next: next, period: s.Every, series: &g.Series}
	}
	if s.DropMissing {
		next = withoutGaps{next}
	}
	return next
}

func (s Shape) scanAll(ctx context.Context, maker *calendarMaker, sides []*Set, groups [][]group) error {
	var in scanner
	for side, set := range sides {
		maker.side = side
		for _, g := range groups[side] {
			if err := in.scan(ctx, set, g, s.beforeCalendar(&g, maker)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s Shape) rewrite(ctx context.Context, job *engine.Job, set *Set, groups []group, kept *calendar) (Set, error) {
	var variables []string
	if s.Together {
		variables = groups[0].variables()
	}
	out := newSetWriter(job.Dir, set, variables)
	var in scanner
	var files []stream.File
	var notPositive []int64 // by file
	for _, g := range groups {
		label := archive.Source{Name: g.File}.Label()
		if len(files) == 0 || files[len(files)-1].Label != label {
			files, notPositive = append(files, stream.File{Label: label}), append(notPositive, 0)
		}
		var next rowSink = out
		if s.Returns {
			next = &returns{next: next, notPositive: &notPositive[len(files)-1]}
		}
		if s.Calendar != "" {
			next = &onCalendar{next: next, calendar: kept, fill: s.Calendar == Fill}
		}
		out.begin(g.Series)
		if err := cmp.Or(in.scan(ctx, set, g, s.beforeCalendar(&g, next)), kept.failed, out.spool.err()); err != nil {
			return Set{}, err
		}
	}
	warnings := make([][]string, len(files))
	for i, n := range notPositive {
		if n > 0 {
			warnings[i] = []string{
				counted(n, "value is", "values are") + " not positive; the log returns beside such a value are gaps",
			}
		}
	}
	warnOnce(job, files, warnings)
	return out.finish()
}
