package frame

import (
	"fmt"
	"testing"
)

// The starts are those of pandas.Period(ordinal=..., freq=...).start_time.
func TestPeriodsStandForTheirStarts(t *testing.T) {
	for _, c := range []struct {
		frequency string
		ordinal   int64
		want      string
	}{
		{"D", -1, "1969-12-31"}, {"B", 2, "1970-01-05"}, {"B", -4, "1969-12-26"}, {"W-SUN", 1, "1969-12-29"},
		{"W-WED", 1, "1970-01-01"}, {"M", 540, "2015-01-01"}, {"Q-DEC", -1, "1969-10-01"}, {"Q-MAR", 0, "1969-04-01"},
		{"Y-JUN", 1, "1970-07-01"}, {"A-DEC", 1, "1971-01-01"}, {"5min", 61, "1970-01-01T01:01:00"},
		{"ms", -500, "1969-12-31T23:59:59.5"}, {"D", notATime, ""}, {"fortnight", 7, "7"},
	} {
		column := Column{Kind: Number}
		column.SetPeriod(c.frequency)
		if got := string(column.AppendInteger(nil, c.ordinal)); got != c.want {
			t.Errorf("%s %d is %s, want %s", c.frequency, c.ordinal, got, c.want)
		}
	}
}

func TestIndexes(t *testing.T) {
	const ranged = `{"index_columns": [{"kind": "range", "name": "n", "start": 10, "stop": 5, "step": -2}]}`
	for _, c := range []struct {
		metadata string
		rows     int64
		want     string
	}{
		{"", 3, "a k "},
		{`{"index_columns": ["k"]}`, 3, "k* a "},
		{ranged, 3, "a k n*=6 "},
		{ranged, UnknownRows, "a k n*=6 "},
		{ranged, 2, "a k "},
		{`{"index_columns": [{"kind": "range", "name": null, "start": 0, "stop": 3, "step": 1}]}`, 3, "a k "},
	} {
		got := ""
		for _, column := range Restore([]Column{{Name: "a"}, {Name: "k"}}, c.metadata, c.rows) {
			got += column.Name + map[Role]string{Index: "*"}[column.Role]
			if column.Range != nil {
				got += fmt.Sprintf("=%s", column.Range.Append(nil, 2))
			}
			got += " "
		}
		if got != c.want {
			t.Errorf("%s with %d rows gives %q, want %q", c.metadata, c.rows, got, c.want)
		}
	}
}
