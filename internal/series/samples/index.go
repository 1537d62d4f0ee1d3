package samples

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/seqio"
)

// Kind is what an index of series calls itself.
const Kind = "series"

// These facts are stored only where they are needed.
const fileFact, offsetsFact, zoneFact = "file", "date_offsets", "zone"

// WriteIndex adds the sections of an input to w: its samples as read, in time order.
// With together, it keeps the name of a single file, after which its variables are called.
func WriteIndex(
	ctx context.Context, job *engine.Job, read seqio.SeriesOptions, together bool, in archive.Source, w *archive.Writer,
) error {
	set, err := Read(ctx, job, read, in)
	if err != nil {
		return err
	}
	w.Facts["series"], w.Facts["values"] = fmt.Sprint(len(set.Series)), fmt.Sprint(set.Len-int64(len(set.Series)))
	maps.Copy(w.Facts, flagsOf(read))
	if together && set.Series[0].File == in.Name {
		w.Facts[fileFact] = set.fileName
	}
	if offsets := set.formatDateOffsets(); offsets != "" {
		w.Facts[offsetsFact] = offsets
	}
	w.Begin("series")
	var timed bool
	for _, s := range set.Series {
		timed = timed || s.Timed
		if _, err := w.Write(entryOf(s, in.Name)); err != nil {
			return err
		}
	}
	w.Begin("values")
	if err := writeAll(ctx, w, set.Len, set.Values); err != nil {
		return err
	}
	w.Begin("times")
	if !timed {
		return nil
	}
	if err := writeAll(ctx, w, set.Len, set.Times); err != nil {
		return err
	}
	return set.writeZones(w)
}

// flagsOf formats the reading flags that are set.
func flagsOf(read seqio.SeriesOptions) map[string]string {
	flags := map[string]string{}
	if len(read.Columns) > 0 {
		flags["column"] = fmt.Sprintf("%q", read.Columns)
	}
	if read.Rows {
		flags["rows"] = "true"
	}
	for flag, value := range map[string]string{
		"dates": read.Dates, "decimal": read.Decimal, "ticker": read.Ticker, "encoding": read.Encoding, "sheet": read.Sheet,
		zoneFact: read.Zone,
	} {
		if value != "" {
			flags[flag] = value
		}
	}
	return flags
}

// UnmetFlag returns a message if source is an index that was made without a reading flag that is set.
func UnmetFlag(source archive.Source, read seqio.SeriesOptions) (message string, err error) {
	if source.Stored == nil {
		return "", nil
	}
	if err := source.Stored.Expect(Kind); err != nil {
		return "", source.Explain(err)
	}
	flags := flagsOf(read)
	if source.Stored.Facts[zoneFact] == "" { // Load can add one
		delete(flags, zoneFact)
	}
	for _, flag := range slices.Sorted(maps.Keys(flags)) {
		if source.Stored.Facts[flag] != flags[flag] {
			return fmt.Sprintf("%s is an index that was not made with this --%s", source.Label(), flag), nil
		}
	}
	return "", nil
}

// entryOf names a series' file from the input's folder on, so that an index does not depend on where that lies.
func entryOf(s Series, input string) []byte {
	file, err := filepath.Rel(input, s.File)
	if err != nil || s.File == input {
		file = ""
	}
	var timed byte
	if s.Timed {
		timed = 1
	}
	entry := append(binary.AppendUvarint(nil, uint64(s.Len)), timed)
	for _, text := range []string{s.Name, filepath.ToSlash(file), s.Column} {
		entry = append(binary.AppendUvarint(entry, uint64(len(text))), text...)
	}
	return entry
}

func writeAll[T comparable](ctx context.Context, w io.Writer, n int64, read func([]T, int64) error) error {
	buffer := make([]T, 8*batch)
	for start := int64(0); start < n; start += int64(len(buffer)) {
		some := buffer[:min(int64(len(buffer)), n-start)]
		if err := cmp.Or(context.Cause(ctx), read(some, start)); err != nil {
			return err
		}
		if _, err := w.Write(store.Bytes(some)); err != nil {
			return err
		}
	}
	return nil
}
