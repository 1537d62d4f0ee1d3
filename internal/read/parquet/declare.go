package parquet

import (
	"encoding/base64"
	"time"

	"github.com/seqjoin/seqjoin/internal/read/arrow"
	"github.com/seqjoin/seqjoin/internal/read/frame"
)

// The keys of the metadata that is read.
const geoKey, pandasKey, arrowKey = "geo", "pandas", "ARROW:schema"

// declare describes the columns. Parquet's own types know no zones, durations or periods, so writers add those as metadata.
func (f *File) declare(metadata map[string]string) {
	encoded, _ := base64.StdEncoding.DecodeString(metadata[arrowKey]) // the columns can be read without it
	original := map[string]frame.Column{}
	for _, column := range arrow.Columns(encoded, int64(f.cap.Room())) {
		if column.Kind == frame.Time || column.Kind == frame.Duration {
			original[column.Name] = column
		}
	}
	columns := make([]frame.Column, len(f.leaves))
	for i := range f.leaves {
		c := &columns[i]
		*c = f.leaves[i].declared()
		was, known := original[c.Name]
		switch {
		case known && c.Kind == frame.Time && c.PerSecond > 0: // the writer may have changed the unit
			c.Zone = was.Zone
		case known && c.Kind == frame.Number && (was.Kind == frame.Duration || was.Period != nil):
			*c = was
		}
	}
	f.Geo, f.Columns = metadata[geoKey], frame.Restore(columns, metadata[pandasKey], f.rowsLeft)
	for i := range f.Columns {
		if c := &f.Columns[i]; c.Range == nil {
			f.leaves[c.Stored].column = c
		}
	}
}

func (l *leaf) declared() frame.Column {
	c := frame.Column{Name: l.name, PerSecond: l.unitsPerSecond, CRS: l.coordinateSystem, Spherical: l.spherical}
	c.List = len(l.lists) > 0
	if l.utc && l.meaning == timestamp {
		c.Zone = time.UTC
	}
	switch {
	case l.physical == typeInt96: // the instants of Spark and Impala
		c.Kind, c.PerSecond, c.Zone = frame.Time, 1e9, time.UTC
	case l.meaning == date, l.meaning == timestamp:
		c.Kind = frame.Time
	case l.meaning == timeOfDay:
		c.Kind = frame.TimeOfDay
	case l.meaning == text:
		c.Kind = frame.Text
	case l.meaning == unsigned, l.meaning == decimal, l.meaning == halfFloat,
		l.meaning == plain && l.physical != typeBoolean && l.physical < typeBytes:
		c.Kind = frame.Number
	}
	return c
}
