package frame

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"strings"
)

// pandasMetadata is what pandas adds to a file so as to restore its frame.
type pandasMetadata struct {
	// Index holds the names of columns, and descriptions of ranges that are not stored.
	Index   []json.RawMessage `json:"index_columns"`
	Columns []pandasColumn    `json:"columns"`
}

type pandasColumn struct {
	Field    string `json:"field_name"`
	Type     string `json:"numpy_type"`
	Metadata struct {
		Timezone string `json:"timezone"`
	} `json:"metadata"`
}

// A Range is an index that counts the rows.
type Range struct {
	Name              string
	Start, Stop, Step int64
}

// Append appends the index of a row, or nothing past the range's end.
func (r *Range) Append(dst []byte, row int64) []byte {
	if row >= r.length() {
		return dst
	}
	return strconv.AppendInt(dst, r.Start+row*r.Step, 10)
}

func (r *Range) length() int64 {
	return (r.Stop - r.Start + r.Step - int64(cmp.Compare(r.Step, 0))) / r.Step
}

// UnknownRows is the count of rows of a file that does not state it.
const UnknownRows = -1

// Restore applies the metadata of pandas, which may be "", to a file's columns. A stored index comes first, as pandas
// would write it to CSV. A named range comes last, so that the stored columns keep their numbers.
func Restore(columns []Column, metadata string, rows int64) []Column {
	var pandas pandasMetadata
	_ = json.Unmarshal([]byte(metadata), &pandas) // the columns can be read without it
	described, index := map[string]*pandasColumn{}, map[string]bool{}
	for i, column := range pandas.Columns {
		described[column.Field] = &pandas.Columns[i]
	}
	var ranges []Column
	for _, raw := range pandas.Index {
		var name string
		var count Range
		if json.Unmarshal(raw, &name) == nil {
			index[name] = true
		} else if json.Unmarshal(raw, &count) == nil && count.Name != "" && count.Step != 0 &&
			(rows == UnknownRows || rows == count.length()) { // a slice of a table keeps the range of the whole
			ranges = append(ranges, Column{Name: count.Name, Kind: Number, Role: Index, Range: &count})
		}
	}
	for i := range columns {
		c := &columns[i]
		c.Stored = i
		if description := described[c.Name]; description != nil {
			description.apply(c)
		}
		if strings.HasPrefix(c.Name, "__index_level_") || c.Name == "__null_dask_index__" {
			c.Name, c.Role = "", Index
		} else if index[c.Name] {
			c.Role = Index
		}
	}
	slices.SortStableFunc(columns, func(a, b Column) int { return cmp.Compare(b.Role, a.Role) })
	return append(columns, ranges...)
}

// apply adds what the file's own types have left out, as they do when fastparquet wrote them.
func (p *pandasColumn) apply(c *Column) {
	dtype, unit, _ := strings.Cut(strings.TrimSuffix(p.Type, "]"), "[")
	switch {
	case c.Zone != nil && p.Metadata.Timezone != "" && c.Zone.String() == "UTC":
		c.SetZone(p.Metadata.Timezone)
	case dtype == "period" && c.Kind == Number:
		c.SetPeriod(unit)
	case dtype == "timedelta64" && c.Kind == TimeOfDay:
		c.Kind = Duration
	case dtype == "timedelta64" && c.Kind == Number:
		c.Kind, c.PerSecond = Duration, max(fractionsOf[unit], 1)
	}
}
