package seqio

import (
	"bytes"
	"errors"
	"io"
	"math"
	"slices"
	"time"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/seqjoin/seqjoin/internal/base/clock"
	"github.com/seqjoin/seqjoin/internal/read/table"
)

// A columnLayout reads a table whose series run down its columns.
type columnLayout struct {
	columnPlan
	seriesList
	table  *table.Reader
	zone   *time.Location
	clocks []seriesClock // one for each ticker

	firstSeries   map[string]int   // of each ticker
	byFoldedName  map[uint64]int32 // the first series, by a hash; nil after the warning
	counter       *nameCounter     // takes the place of both once the list is full
	lastTicker    []byte
	joined        []byte // the cells of a ticker of several columns
	watch         keyWatch
	finite        bool
	warnedOfZones bool

	first        int   // the current row's first series
	time, offset int64 // of the current row
	next         int   // the current row's next pick
}

func newColumnLayout(t *table.Reader, o SeriesOptions, zone *time.Location) (*columnLayout, error) {
	plan, err := planColumns(t, o)
	return &columnLayout{
		columnPlan: plan, table: t, next: len(plan.picks),
		finite: o.Finite, watch: keyWatch{columns: plan.standby},
		firstSeries: map[string]int{}, byFoldedName: map[uint64]int32{}, zone: zone,
	}, err
}

func (l *columnLayout) found() []SeriesInfo {
	for i := 0; !l.isFull && i < len(l.series); i++ {
		l.clocks[i/len(l.picks)].describe(&l.series[i])
	}
	return l.series
}

func (l *columnLayout) read(p []Sample) (n int, err error) {
	bare := len(l.table.Columns) == 1 && len(l.picks) == 1
	for n < len(p) {
		if l.next == len(l.picks) {
			if bare {
				n += l.readBare(p[n:])
				if n == len(p) {
					break
				}
			}
			if err := l.nextRow(); err != nil {
				return n, err
			}
			continue
		}
		value, err := l.table.Number(l.picks[l.next].column)
		if err != nil {
			return n, err
		}
		if math.IsInf(value, 0) && l.finite {
			return n, errInfinite(l.table, l.picks[l.next].column)
		}
		p[n] = Sample{Series: l.first + l.next, Time: l.time, Value: value, Offset: l.offset}
		l.next++
		n++
	}
	return n, nil
}

func (l *columnLayout) readBare(p []Sample) (n int) {
	var values [256]float64
	for {
		count := l.table.Numbers(values[:min(len(values), len(p)-n)])
		for i, value := range values[:count] {
			p[n+i] = Sample{Value: value}
		}
		n += count
		if count < len(values) {
			return n
		}
	}
}

func (l *columnLayout) nextRow() (err error) {
	t := l.table
	if err := t.Next(); err != nil {
		if errors.Is(err, io.EOF) && !l.timed && t.EmptyRows() > 0 {
			t.Warnf("empty rows between values were skipped (%d); write NA in those that are gaps", t.EmptyRows())
		}
		return err
	}
	for _, c := range l.spare {
		if !table.IsGap(t.Cell(c)) {
			return t.Errorf("column %d has no name and starts empty, but here holds %.60q; name it, or choose with --column",
				c+1, t.Cell(c))
		}
	}
	var written clock.Written
	if l.timed {
		if len(t.Cell(l.timeline.Date)) == 0 &&
			!slices.ContainsFunc(l.picks, func(p pick) bool { return !table.IsGap(t.Cell(p.column)) }) {
			return nil // with neither a time nor a value, the row says nothing
		}
		written, err = t.Time(&l.timeline)
		if err != nil {
			return err
		}
	}
	l.next = 0
	if len(l.watch.columns) > 0 && len(l.ticker) == 0 {
		if err := l.watchLabels(written.At); err != nil {
			return err
		}
	}
	if len(l.ticker) > 0 {
		err = l.followTicker()
	} else if l.series == nil {
		l.addSeries("")
	}
	if err != nil || !l.timed {
		return err
	}
	return l.resolveTime(written)
}

func (l *columnLayout) resolveTime(written clock.Written) (err error) {
	own := &l.clocks[l.first/len(l.picks)]
	l.time, l.offset, err = own.add(written)
	if err != nil {
		return l.table.Errorf("the time %v", err)
	}
	if own.Mixed() && !l.warnedOfZones {
		l.warnedOfZones = true
		l.table.Warnf("some times state a zone and others do not (line %d); those were taken for UTC, unless --zone names theirs",
			l.table.Line())
	}
	return nil
}

// watchLabels makes a ticker of a label that changes where the time starts anew.
func (l *columnLayout) watchLabels(written int64) error {
	at := float64(written)
	if !l.timed {
		at, _ = table.LeadingNumber(l.table.Cell(l.step))
	}
	c, was := l.watch.check(l.table, at)
	if c < 0 {
		return nil
	}
	if slices.ContainsFunc(l.picks, func(p pick) bool { return p.column == c }) {
		return l.table.Errorf("the times start anew where %s changes; "+
			"give --ticker %d if it names the series, or else --ticker none", describeColumn(l.columnNames, c), c+1)
	}
	warnOfKey(l.table, l.columnNames, c)
	name, clocks := l.table.Name(was), l.clocks
	l.ticker, l.series, l.names = []int{c}, nil, uniqueNames{}
	l.addSeries(name)
	l.clocks, l.firstSeries[name] = clocks, 0
	return nil
}

func (l *columnLayout) followTicker() error {
	var ticker []byte
	for i, c := range l.ticker {
		cell := l.table.Cell(c)
		switch {
		case len(cell) == 0:
			return l.table.Errorf("%s is empty, so the row belongs to no series; fill it in", describeColumn(l.columnNames, c))
		case i == 0:
			ticker = cell
		default:
			l.joined = append(append(append(l.joined[:0], ticker...), '/'), cell...)
			ticker = l.joined
		}
	}
	if bytes.Equal(ticker, l.lastTicker) {
		return nil
	}
	l.lastTicker = append(l.lastTicker[:0], ticker...)
	if l.isFull {
		l.countTicker(ticker)
		return nil
	}
	var known bool
	l.first, known = l.firstSeries[string(ticker)]
	if known {
		return nil
	}
	// One name may be written in several ways.
	name := l.table.Name(ticker)
	l.first, known = l.firstSeries[name]
	if !known {
		l.first = len(l.series)
		l.addSeries(name)
		l.warnOfTwin(name)
	}
	l.firstSeries[name] = l.first
	if name != string(ticker) {
		l.firstSeries[string(ticker)] = l.first
	}
	return nil
}

// countTicker adds the series of a ticker to a full list, if it seems to be new.
func (l *columnLayout) countTicker(ticker []byte) {
	if l.counter == nil {
		l.counter = new(nameCounter)
		for known := range l.firstSeries {
			l.counter.add([]byte(known))
		}
		l.firstSeries, l.byFoldedName = nil, nil
	}
	for range l.counter.add(ticker) {
		l.clocks = nil
		l.addSeries(string(ticker))
	}
	l.first = 0
}

// warnOfTwin warns once of tickers that differ only in case or punctuation.
func (l *columnLayout) warnOfTwin(name string) {
	if l.byFoldedName == nil {
		return
	}
	folded := table.Fold(name)
	hash := hashOf([]byte(folded))
	first, isTaken := l.byFoldedName[hash]
	if !isTaken {
		l.byFoldedName[hash] = int32(l.first)
		return
	}
	for twin, series := range l.firstSeries {
		// Of a ticker's spellings, only its name is valid and normalised.
		if series == int(first) && utf8.ValidString(twin) && norm.NFC.IsNormalString(twin) && table.Fold(twin) == folded {
			l.table.Warnf("%.40q and %.40q (line %d) were read as two series; spell them alike if they are one",
				twin, name, l.table.Line())
			l.byFoldedName = nil
			return
		}
	}
}

// addSeries names each pick by its ticker, by its column where one ticker or
// the file has several, or by both.
func (l *columnLayout) addSeries(rowTicker string) {
	l.clocks = append(l.clocks, newSeriesClock(l.zone))
	counts := map[string]int{}
	for _, p := range l.picks {
		counts[p.ticker]++
	}
	for _, p := range l.picks {
		name := p.ticker
		if rowTicker != "" {
			name = rowTicker
		}
		if counts[p.ticker] > 1 || name == "" && len(l.picks) > 1 {
			if name != "" {
				name += ":"
			}
			name += p.name
		}
		if len(l.picks) > 1 || rowTicker == "" { // tickers alone differ already
			name = l.names.claim(name, p.column+1)
		}
		l.add(SeriesInfo{Name: name, Column: p.name, Timed: l.timed})
	}
}
