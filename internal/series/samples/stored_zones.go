package samples

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/base/clock"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

const zonesSection = "zones"

// needsZones reports whether the dates of a series do not follow from its times and its dateOffset.
func needsZones(s Series) bool { return s.Clock && s.dateOffset == 0 || !s.Clock && len(s.offsets) > 0 }

func (s *Set) writeZones(w *archive.Writer) error {
	if !slices.ContainsFunc(s.Series, needsZones) {
		return nil
	}
	w.Begin(zonesSection)
	for _, series := range s.Series {
		entry := binary.AppendUvarint([]byte{byte(series.zoning)}, uint64(len(series.offsets)))
		for _, change := range series.offsets {
			entry = binary.LittleEndian.AppendUint64(entry, uint64(change.From))
			entry = binary.LittleEndian.AppendUint64(entry, uint64(change.Offset))
		}
		if _, err := w.Write(entry); err != nil {
			return err
		}
	}
	return nil
}

var errZones = archive.Damaged("its offsets from UTC are wrong")

// readZones needs the series to have been surveyed.
func (s *Set) readZones(r *archive.Reader) (err error) {
	s.zone, err = clock.Load(r.Facts[zoneFact])
	if err != nil {
		return err
	}
	if err := s.parseDateOffsets(r.Facts[offsetsFact]); err != nil || !r.Has(zonesSection) {
		for i, series := range s.Series {
			if series.dateOffset != 0 {
				s.Series[i].zoning = zoned
			} else if series.Clock {
				s.Series[i].zoning = unrecorded
			}
		}
		return err
	}
	section, err := r.Section(zonesSection)
	if err != nil {
		return err
	}
	entries := make([]byte, section.Size())
	err = section.Fill(entries, 0)
	for i := 0; err == nil && i < len(s.Series); i++ {
		entries, err = s.Series[i].parseZone(entries)
	}
	return err
}

func (s *Series) parseZone(entries []byte) (rest []byte, err error) {
	const changeBytes = 16
	if len(entries) == 0 || entries[0] > byte(zoned) {
		return nil, errZones
	}
	count, n := binary.Uvarint(entries[1:])
	if n <= 0 || count > uint64(len(entries)-1-n)/changeBytes {
		return nil, errZones
	}
	s.zoning, rest = zoning(entries[0]), entries[1+n:]
	for range count {
		change := clock.Change{From: int64(binary.LittleEndian.Uint64(rest)), Offset: int64(binary.LittleEndian.Uint64(rest[8:]))}
		if change.Offset < -clock.Day || change.Offset > clock.Day {
			return nil, errZones
		}
		s.offsets, rest = append(s.offsets, change), rest[changeBytes:]
	}
	return rest, nil
}

// formatDateOffsets lists runs of series as COUNT*OFFSET, or returns "" if no series has an offset.
func (s *Set) formatDateOffsets() string {
	if !slices.ContainsFunc(s.Series, func(series Series) bool { return series.dateOffset != 0 }) {
		return ""
	}
	var runs []string
	from := 0
	for i, series := range s.Series {
		if i+1 == len(s.Series) || s.Series[i+1].dateOffset != series.dateOffset {
			runs = append(runs, fmt.Sprintf("%d*%d", i+1-from, series.dateOffset))
			from = i + 1
		}
	}
	return strings.Join(runs, " ")
}

func (s *Set) parseDateOffsets(text string) error {
	rest := s.Series
	for run := range strings.FieldsSeq(text) {
		var count int
		var offset int64
		_, err := fmt.Sscanf(run, "%d*%d", &count, &offset)
		if err != nil || count < 1 || count > len(rest) || offset < -clock.Day || offset > clock.Day {
			return errZones
		}
		for i := range count {
			rest[i].dateOffset = offset
		}
		rest = rest[count:]
	}
	return nil
}
