package seqio

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/seqjoin/seqjoin/internal/input"
)

// SeriesOptions settles what a file of series leaves open.
type SeriesOptions struct {
	Columns []string
	Rows    bool
	Dates   string
	Decimal string
}

// A Sample is one value of one series.
type Sample struct {
	Series int
	Time   int64
	Value  float64
}

// SeriesInfo describes a series.
type SeriesInfo struct {
	Name, Column string
	Timed        bool
}

// A SeriesReader reads bare numbers and plain CSV.
type SeriesReader struct {
	io.Closer
	rows    *csv.Reader
	columns []int
	series  []SeriesInfo
	pending []Sample
}

// NewSeriesReader returns a reader of the series in r.
func NewSeriesReader(r io.Reader, _ SeriesOptions) (*SeriesReader, error) {
	data, err := input.Decompress(r)
	if err != nil {
		return nil, err
	}
	return &SeriesReader{Closer: data, rows: csv.NewReader(data)}, nil
}

// Read fills p with the next samples.
func (r *SeriesReader) Read(p []Sample) (int, error) {
	for len(r.pending) == 0 {
		row, err := r.rows.Read()
		if err != nil {
			return 0, err
		}
		if r.columns == nil && r.plan(row) {
			continue
		}
		for s, c := range r.columns {
			sample := Sample{Series: s, Value: math.NaN()}
			if t, err := time.Parse(time.DateOnly, row[0]); err == nil {
				sample.Time, r.series[s].Timed = t.UnixMicro(), true
			}
			if row[c] != "" {
				if sample.Value, err = strconv.ParseFloat(row[c], 64); err != nil {
					line, _ := r.rows.FieldPos(c)
					return 0, fmt.Errorf("line %d: %q is not a number", line, row[c])
				}
			}
			r.pending = append(r.pending, sample)
		}
	}
	n := copy(p, r.pending)
	r.pending = r.pending[n:]
	return n, nil
}

func (r *SeriesReader) plan(row []string) (header bool) {
	_, err := strconv.ParseFloat(row[0], 64)
	closing := slices.IndexFunc(row, func(s string) bool { return strings.EqualFold(s, "close") })
	for c, name := range row {
		if closing >= 0 && c != closing || c == 0 && len(row) > 1 && err != nil {
			continue
		}
		r.columns = append(r.columns, c)
		r.series = append(r.series, SeriesInfo{Name: name, Column: name})
	}
	if len(r.series) == 1 {
		r.series[0].Name = ""
	}
	return err != nil
}

// Series describes the series met so far.
func (r *SeriesReader) Series() []SeriesInfo { return r.series }

// Warnings returns the guesses that the user should hear of.
func (r *SeriesReader) Warnings() []string { return nil }
