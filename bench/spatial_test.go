package main

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestCopiesOfTables(t *testing.T) {
	for name, c := range map[string]struct {
		enlarge            func([]byte) ([]byte, error)
		header, row, final string
	}{
		"places":  {turnedCopies, "name,lat,lng\n", "\"a,b\",1.5,10.250\n", "\"a,b\",1.5,-25.750\n"},
		"vectors": {vectorLayout{",", 1, 1}.shiftedCopies, "Letter,1,2\n", "T,2,8\n", "T,3602,8\n"},
	} {
		out, err := c.enlarge([]byte(c.header + c.row))
		text := string(out)
		if err != nil || !strings.HasPrefix(text, c.header+c.row) || !strings.HasSuffix(text, c.final) ||
			strings.Count(text, "\n") != 1+copies {
			t.Errorf("%s: got %q, %v", name, text, err)
		}
	}
}

func TestCopiesOfFeaturesMoveOnlyX(t *testing.T) {
	out, err := shiftedFeatures([]byte(`{"features": [{"geometry": {"coordinates": [ [ -1.25, 2 ], [3,4]]}}]}`))
	if err != nil {
		t.Fatal(err)
	}
	var got struct {
		Features []struct {
			Geometry struct{ Coordinates [2][2]float64 }
		}
	}
	if err := json.Unmarshal(out, &got); err != nil || len(got.Features) != copies {
		t.Fatalf("got %s, %v", out, err)
	}
	if line := got.Features[1].Geometry.Coordinates; line != [2][2]float64{{398.75, 2}, {403, 4}} {
		t.Errorf("the second copy is %v", line)
	}
}

func TestRowPairsThatDifferAreReported(t *testing.T) {
	read := func(text string) []windowPair {
		pairs, err := readRowPairs(writeFile(t, "a\tb\n"+text))
		if err != nil {
			t.Fatal(err)
		}
		return pairs
	}
	for other, same := range map[string]bool{
		"2\t3\n0\t1\n": true, "0\t1\n": false, "0\t1\n2\t4\n": false, "0\t1\n2\t3\t0.5\n": false,
	} {
		if err := checkSamePairs(read("0\t1\n2\t3\n"), read(other)); (err == nil) != same {
			t.Errorf("%q: got %v", other, err)
		}
	}
}
