package columns

import (
	"fmt"
	"strings"
	"testing"
)

func shown(columns []int, err error) string {
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(columns)
}

func TestChooseByNumberRangeAndName(t *testing.T) {
	const id = 1
	header := Header{"a", "key", "Sepal Length", "b", "b", "2-9"}
	for text, want := range map[string]string{
		"3, 1": "[2 0]", "1-3": "[0 2]", "sepal_length,a": "[2 0]", "2-9": "[5]",
		"b": "columns 4 and 5 are both called", "3-1": "runs backwards", "1-7": "within the 6 columns",
		"a,1": "given twice", "2-2": "only the column of --id", "z": `or one of "a", "key"`,
	} {
		if got := shown(header.Choose(text, id)); !strings.Contains(got, want) {
			t.Errorf("%q gives %s, want %s", text, got, want)
		}
	}
}

func TestLonLatPairsNamesThatAreQualifiedAlike(t *testing.T) {
	for names, want := range map[string]string{
		"lat,lon":                              "[1 0]",
		"stopLat,id,stop_lon":                  "[2 0]",
		"Latitude (°N),Longitude (°W)":         "[1 0]",
		"start_lat,start_lon,lng,lat":          "[2 3]",
		"start_lat,end_lon":                    "[]",
		"salon,flat":                           "[]",
		"start_lat,start_lon,end_lat,end_long": "choose one pair",
	} {
		header := Header(strings.Split(names, ","))
		if got := shown(header.LonLat(header.Without(-1))); !strings.Contains(got, want) {
			t.Errorf("%q gives %s, want %s", names, got, want)
		}
	}
}

func TestMeaningIsTheSameForAllNamesOfAnAxis(t *testing.T) {
	for name, want := range map[string]string{"Easting": "x", "pickup_longitude": "x", "纬度": "y", "Depth": "depth"} {
		if got := Meaning(name); got != want {
			t.Errorf("%q means %q, want %q", name, got, want)
		}
	}
}
