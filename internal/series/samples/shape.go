package samples

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/base/clock"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

// The calendars.
const (
	Common = "common" // the times of both sides
	Fill   = "fill"   // those of either, with each series' last value repeated
	Shared = "shared" // those at which no series lacks a value, between its first and its last
)

// Calendars lists them.
var Calendars = []string{Common, Fill, Shared}

// A Shape says what is done to series between reading and comparing them, in the order of its fields.
// Its texts are those of the flags with the same names.
type Shape struct {
	Together bool // make the columns of a file or ticker the variables of one series
	// AsOf ends the span as To does. For a first side without times, it is the number of the last row.
	From, To, AsOf     string
	DropMissing        bool // remove the rows with gaps
	Every, Take, Empty string
	Calendar           string
	Break              string
	Returns            bool // replace x[t] by ln(x[t+1]/x[t]), and drop the last row
	KeepLevels         bool // under Returns, also set Levels
}

// A plan is a Shape that has been parsed.
type plan struct {
	Shape
	from, to, asOf clock.Bound
	every          clock.Period
	maxStep        int64
}

// Check refuses texts that mean nothing.
func (s Shape) Check() error {
	_, err := s.parse()
	return err
}

func (s Shape) parse() (p *plan, err error) {
	p = &plan{Shape: s}
	p.every, err = clock.ParsePeriod(s.Every)
	if err != nil {
		return nil, err
	}
	p.maxStep, _ = clock.ParseDuration(s.Break)
	switch {
	case s.Break != "" && p.maxStep == 0:
		err = fmt.Errorf("the break is %q; give a time above 0 such as 2h, in us, ms, s, m, h, d or w", s.Break)
	case s.Every == "" && (s.Take != "" || s.Empty != ""):
		err = errors.New("take and empty need every, which names the period")
	}
	return p, cmp.Or(err, p.parseSpan(),
		checkChoice("calendar", s.Calendar, Calendars), checkChoice("take", s.Take, Takes), checkChoice("empty", s.Empty,
			Empties))
}

func checkChoice(name, given string, choices []string) error {
	if given == "" || slices.Contains(choices, given) {
		return nil
	}
	last := len(choices) - 1
	return fmt.Errorf("unknown %s %q; choose %s or %s", name, given, strings.Join(choices[:last], ", "), choices[last])
}

// linesUp reports whether rows are matched by their times, so that no time may repeat.
func (s Shape) linesUp() bool { return s.Calendar != "" || s.Every != "" }

// Apply rewrites the sides of a join.
func (s Shape) Apply(ctx context.Context, job *engine.Job, sides ...*Set) error {
	p, err := s.parse()
	if err != nil {
		return err
	}
	warnOfZones(job, sides)
	if s == (Shape{KeepLevels: s.KeepLevels}) && !slices.ContainsFunc(sides, func(set *Set) bool { return set.zone != nil }) {
		return nil
	}
	groups, err := p.groups(ctx, sides)
	if err != nil {
		return err
	}
	kept := new(calendar)
	if s.Calendar != "" {
		kept, err = p.makeCalendar(ctx, job, sides, groups)
		if err != nil {
			return err
		}
	}
	for side, set := range sides {
		shaped, err := p.rewrite(ctx, job, set, groups[side], kept)
		if err == nil && s.Returns && s.KeepLevels {
			shaped.Levels, err = p.levels(ctx, job, set, groups[side], kept)
		}
		if err != nil {
			return err
		}
		*set = shaped
	}
	return nil
}

// levels is rewrite without the returns, and without the warnings that have been given.
func (p plan) levels(ctx context.Context, job *engine.Job, set *Set, groups []group, kept *calendar) (*Set, error) {
	quiet := *job
	p.Returns, quiet.Warn = false, func(string) {}
	levels, err := p.rewrite(ctx, &quiet, set, groups, kept)
	return &levels, err
}

// groups returns those of each side, with their clocks.
func (p *plan) groups(ctx context.Context, sides []*Set) (groups [][]group, err error) {
	lastRow, byRow := p.asOfRow()
	byRow = byRow && !slices.ContainsFunc(sides[0].Series, func(s Series) bool { return s.Timed })
	if byRow {
		p.asOf = clock.Bound{}
	} else if p.AsOf != "" && !p.asOf.Set() {
		return nil, fmt.Errorf("%s has times; give --as-of a date such as 2024-12-31", sides[0].input)
	}
	if p.Together {
		groups, err = together(sides)
	} else {
		groups = eachAlone(sides)
	}
	if err != nil {
		return nil, err
	}
	for side, set := range sides {
		for i := range groups[side] {
			g := &groups[side][i]
			g.hasZone, g.maxRows = set.zone != nil, math.MaxInt64
			if byRow && side == 0 {
				g.maxRows = lastRow + 1
			}
			g.clock, err = p.localClockOf(ctx, set, g.members[0])
			if err := cmp.Or(err, p.checkTimes(g)); err != nil {
				return nil, err
			}
		}
	}
	return groups, nil
}

func (p *plan) checkTimes(g *group) error {
	switch {
	case g.Timed && p.Empty != "" && p.Empty != "skip" && p.every.Count(g.Last-g.First)-g.Len > maxEmptyPeriods:
		return fmt.Errorf("%s: --empty would make up over %d rows for %q; give --every a longer period", g.File,
			maxEmptyPeriods, g.Name)
	case g.Timed:
		return nil
	case p.linesUp():
		return fmt.Errorf("%s has no times, which --calendar and --every need; give it a column of dates, or leave those out",
			g.File)
	case p.from.Set() || p.to.Set() || p.asOf.Set() || p.Break != "":
		return fmt.Errorf("%s has no times, which --from, --to, --as-of and --break need; give it a column of dates, "+
			"or leave those out",
			g.File)
	}
	return nil
}

// beforeCalendar puts the steps that come before the calendar in front of next.
func (p *plan) beforeCalendar(g *group, next rowSink) *inSpan {
	if p.linesUp() {
		next = &byPeriod{next: next, period: p.every, take: p.Take, empty: p.Empty}
	}
	if p.DropMissing {
		next = withoutGaps{next}
	}
	return p.newInSpan(g, next)
}

func (p *plan) rewrite(ctx context.Context, job *engine.Job, set *Set, groups []group, kept *calendar) (Set, error) {
	var variables []string
	if p.Together {
		variables = groups[0].variables()
	}
	out := newSetWriter(job.Dir, set, variables)
	out.set.MaxStep, out.set.Returns = p.maxStep, p.Returns
	var in scanner
	var files []stream.File
	var notPositive []int64 // by file
	var warnings [][]string
	var holes holeCensus
	for i := range groups {
		g := &groups[i]
		label := archive.Source{Name: g.File}.Label()
		if len(files) == 0 || files[len(files)-1].Label != label {
			files, notPositive, warnings = append(files, stream.File{Label: label}), append(notPositive, 0), append(warnings, nil)
		}
		var next rowSink = out
		if p.Returns {
			next = &returns{next: next, maxStep: p.maxStep, notPositive: &notPositive[len(files)-1]}
		}
		lined := &onCalendar{next: next, calendar: kept, fill: p.Calendar == Fill}
		if p.Calendar != "" {
			next = lined
		}
		span := p.beforeCalendar(g, next)
		span.watch = p.newWatch(g)
		out.begin(g.Series)
		if err := cmp.Or(in.scan(ctx, set, *g, span), kept.failed, out.spool.err()); err != nil {
			return Set{}, err
		}
		holes.add(g.Name, lined)
		if own := &warnings[len(files)-1]; span.watch != nil && len(*own) == 0 && span.watch.warning(g.zoning) != "" {
			*own = append(*own, span.watch.warning(g.zoning))
		}
	}
	for i, n := range notPositive {
		if n > 0 {
			warnings[i] = append(warnings[i],
				counted(n, "value is", "values are")+" not positive; the log returns beside such a value are gaps")
		}
	}
	warnOnce(job, files, warnings)
	if p.Calendar == Common {
		holes.warn(job)
	}
	return out.finish()
}
