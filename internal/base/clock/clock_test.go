package clock

import (
	"testing"
	"time"
)

func TestStatedZones(t *testing.T) {
	wall := time.Date(2024, 7, 1, 12, 0, 0, 0, time.UTC).UnixMicro()
	for text, want := range map[string]float64{
		"": 0, "Z": 0, "+09:00": 9, "-0530": -5.5, "UTC+2": 2, "+0000 UTC": 0, "BST": 1, "ACST": 9.5, "US/Eastern": -4,
		"[Europe/London]": 1, "+02:00[Europe/Paris]": 2, "Z[UTC]": 0, "America/Argentina/Buenos_Aires": -3, "Japan": 9,
	} {
		zone, ok := ParseStated(text)
		at, offset, err := new(Resolver).Resolve(Written{wall - zone.Offset, zone})
		if !ok || err != nil || offset != int64(want*float64(Hour)) || at != wall-offset {
			t.Errorf("%q: got %v and an offset of %d: %v", text, ok, offset, err)
		}
	}
	for _, text := range []string{"+24:00", "+9:5", "Local", "Mars/Olympus", "../UTC", "lunch", "[", "[]"} {
		if _, ok := ParseStated(text); ok {
			t.Errorf("%q was taken for a zone", text)
		}
	}
}

// New York showed 01:00 to 02:00 twice on this day. Rows and results are minutes after midnight, the latter on the summer clock.
func TestTheRepeatedHourFollowsTheOrderOfRows(t *testing.T) {
	newYork, _ := Load("America/New_York")
	midnight := time.Date(2023, 11, 5, 0, 0, 0, 0, time.UTC).UnixMicro()
	for name, c := range map[string]struct{ rows, want []int64 }{
		"hourly":       {[]int64{0, 60, 60, 120}, []int64{0, 60, 120, 180}},
		"newest first": {[]int64{120, 90, 60, 90, 60, 30}, []int64{180, 150, 120, 90, 60, 30}},
		"equal ticks":  {[]int64{59, 61, 61, 119, 62, 62, 121}, []int64{59, 61, 61, 119, 122, 122, 181}},
		"only one":     {[]int64{0, 60, 120}, []int64{0, 60, 180}},
	} {
		r := Resolver{Default: newYork}
		for i, row := range c.rows {
			if at, _, _ := r.Resolve(Written{At: midnight + row*Minute}); at != midnight+4*Hour+c.want[i]*Minute {
				t.Errorf("%s: row %d is at %s", name, i, Format(at))
			}
		}
	}
}

func TestBoundsHoldAllThatTheyName(t *testing.T) {
	for text, want := range map[string][2]string{
		"2024": {"2024-01-01", "2024-12-31T23:59:59.999999Z"}, "2024-02": {"2024-02-01", "2024-02-29T23:59:59.999999Z"},
		"20240301":                    {"2024-03-01", "2024-03-01T23:59:59.999999Z"},
		"2024-03-01 09:30":            {"2024-03-01T09:30:00Z", "2024-03-01T09:30:00Z"},
		"2024-03-01T09:30:01.5+09:00": {"2024-03-01T00:30:01.5Z", "2024-03-01T00:30:01.5Z"},
	} {
		if b, err := ParseBound(text); err != nil || [2]string{Format(b.first), Format(b.last)} != want {
			t.Errorf("%q is %s to %s: %v", text, Format(b.first), Format(b.last), err)
		}
	}
	for _, text := range []string{"01/02/2024", "2024-02-30", "2024-03-01T25:00", "2024-03-01 09:30 CST", "soon"} {
		if _, err := ParseBound(text); err == nil {
			t.Errorf("%q was taken for a time", text)
		}
	}
}
