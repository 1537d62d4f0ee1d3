package samples

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/base/clock"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// Open returns the series of an index, as Read would those of its input. They are read in place. Errors hold no file name.
func Open(ctx context.Context, name string, r *archive.Reader) (*Set, error) {
	parts, err := storedParts(r, name)
	if err != nil {
		return nil, err
	}
	values, times := make([]float64, 8*batch), make([]int64, 8*batch)
	for i := range parts {
		if err := parts[i].survey(ctx, values, times); err != nil {
			return nil, err
		}
	}
	set := newSet(name, parts)
	set.fileName = cmp.Or(r.Facts[fileFact], strings.TrimSuffix(set.fileName, ".sjx"))
	return set, set.readZones(r)
}

// holdStored draws on the ledger for the series of an index, without holding their list. Open reports any damage.
func holdStored(job *engine.Job, r *archive.Reader) error {
	list, err := r.Section("series")
	if job.Ledger == nil || err != nil {
		return nil //nolint:nilerr // Open says what is wrong with the index
	}
	// The fields are those of parseEntry.
	in := bufio.NewReader(list.Reader())
	for err == nil {
		_, err = binary.ReadUvarint(in)
		_, _ = in.Discard(1) // a failure comes again with the next field
		var sizes [3]int     // of the name, the file and the column
		for i := 0; err == nil && i < len(sizes); i++ {
			var size uint64
			size, err = binary.ReadUvarint(in)
			sizes[i], _ = in.Discard(int(min(size, math.MaxInt32)))
		}
		if err == nil {
			job.Ledger.Hold(heldBytes(sizes[0]))
		}
	}
	return refusal(job)
}

// storedParts returns a part for each file that went into an index.
func storedParts(r *archive.Reader, name string) (parts []part, err error) {
	list, errList := r.Section("series")
	values, errValues := r.Section("values")
	times, errTimes := r.Section("times")
	if err := cmp.Or(r.Expect(Kind), errList, errValues, errTimes); err != nil {
		return nil, err
	}
	entries := make([]byte, list.Size())
	if err := list.Fill(entries, 0); err != nil {
		return nil, err
	}
	t := &spool{values: column[float64]{file: values}, times: column[int64]{file: times}}
	at, positions := int64(0), values.Size()/int64(store.SizeOf[float64]())
	for len(entries) > 0 {
		s, rest, ok := parseEntry(entries)
		entries = rest
		if !ok || s.Len >= positions-at || s.Timed && times.Size() == 0 {
			return nil, archive.Damaged("its list of series is wrong")
		}
		if s.File == "" {
			s.File = name
		} else {
			s.File = filepath.Join(name, s.File)
		}
		if len(parts) == 0 || parts[len(parts)-1].series[0].File != s.File {
			parts = append(parts, part{extent: extent{spool: t, valuesAt: at, timesAt: at, hasTimes: times.Size() > 0}})
		}
		p := &parts[len(parts)-1]
		s.Start = p.len
		if len(parts) == 1 && len(p.series) == batch { // growing step by step would leave several copies
			entryBytes := (int(list.Size()) - len(entries)) / (batch + 1)
			p.series = slices.Grow(p.series, len(entries)/entryBytes+1)
		}
		if len(p.series) > 0 { // they share one copy of what is the same
			last := &p.series[len(p.series)-1]
			s.File = last.File
			if s.Column == last.Column {
				s.Column = last.Column
			}
		}
		p.series, p.len, at = append(p.series, s), p.len+s.Len+1, at+s.Len+1
	}
	if at == 0 || at*int64(store.SizeOf[float64]()) != values.Size() || times.Size() != 0 && times.Size() != values.Size() {
		return nil, archive.Damaged("its series do not fit its values and times")
	}
	return parts, nil
}

func parseEntry(entries []byte) (s Series, rest []byte, ok bool) {
	length, n := binary.Uvarint(entries)
	if n <= 0 || n == len(entries) || length > math.MaxInt64 || entries[n] > 1 {
		return s, nil, false
	}
	s.Len, s.Timed, rest = int64(length), entries[n] == 1, entries[n+1:]
	for _, text := range []*string{&s.Name, &s.File, &s.Column} {
		length, n = binary.Uvarint(rest)
		if n <= 0 || length > uint64(len(rest)-n) {
			return s, nil, false
		}
		*text, rest = string(rest[n:][:length]), rest[n+int(length):]
	}
	return s, rest, true
}

// survey reads stored samples once, through two buffers of one size, to check what the join relies on and to find their ranges.
func (p *part) survey(ctx context.Context, values []float64, times []int64) error {
	p.lo, p.hi = math.Inf(1), math.Inf(-1)
	series := p.series
	for start := int64(0); start < p.len; start += int64(len(values)) {
		n := min(int64(len(values)), p.len-start)
		if err := cmp.Or(context.Cause(ctx), p.values(values[:n], start), p.times(times[:n], start)); err != nil {
			return err
		}
		for i, value := range values[:n] {
			s, time := &series[0], times[i]
			switch row := start + int64(i) - s.Start; {
			case row == s.Len && math.IsNaN(value):
				series = series[1:]
				continue
			case row == s.Len, outOfRange(value), row > 0 && time < s.Last:
				return archive.Damaged("its samples are out of order or out of range")
			case row == 0:
				s.First = time
			}
			s.Last, s.Clock = time, s.Clock || time%clock.Day != 0
			p.widen(value)
		}
	}
	return nil
}
