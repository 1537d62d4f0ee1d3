package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func writeFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func forward(targetStart, targetEnd, queryStart, queryEnd int) match {
	return match{span{"t", targetStart, targetEnd}, span{"q", queryStart, queryEnd}, false}
}

func reversed(m match) match {
	m.reverse = true
	return m
}

func TestParsers(t *testing.T) {
	names, err := recordNames(writeFile(t, ">other a>b\nAC\n>t a plasmid\nGT\n"))
	if err != nil {
		t.Fatal(err)
	}
	vmatch := vmatchParser(names, []string{"q"})
	const paf = "q\t900\t100\t135\t+\tt\t800\t10\t47\t30\t42\t60\tNM:i:12\tcg:Z:10M5I8M7D12M\trl:i:0\n"
	pafReverse := strings.Replace(paf, "+", "-", 1)
	const gff = "t\tStellar\teps-matches\t11\t510\t99.2\t-\t.\tq;seq2Range=101,601;eValue=0;cigar=2M1I498M\n"

	for _, c := range []struct {
		name, text string
		parse      lineParser
		want       []match // nil for an error on the first line
	}{
		{"PAF", paf + pafReverse, parsePAF, []match{forward(10, 47, 100, 135), reversed(forward(10, 47, 100, 135))}},
		{"PAF blocks", paf, parsePAFBlocks, []match{
			forward(10, 20, 100, 110), forward(20, 28, 115, 123), forward(35, 47, 123, 135),
		}},
		{"PAF blocks, reverse", pafReverse, parsePAFBlocks, []match{
			reversed(forward(10, 20, 125, 135)), reversed(forward(20, 28, 112, 120)), reversed(forward(35, 47, 100, 112)),
		}},
		{"Vmatch", "# args=-d -p\n  569  1  11   D  570  0  40   5  0.00e+00  1124  99.12\n 500 1 0 P 500 0 7 0 0 1000 100\n",
			vmatch, []match{forward(11, 580, 40, 610), reversed(forward(0, 500, 7, 507))}},
		{"STELLAR", gff, parseStellar, []match{reversed(forward(10, 510, 100, 601))}},

		{"PAF cut short", "q\t900\t100\t135\t+\tt", parsePAF, nil},
		{"PAF with a word for a number", strings.Replace(paf, "135", "x", 1), parsePAF, nil},
		{"PAF without a CIGAR", strings.Replace(paf, "cg:Z", "cs:Z", 1), parsePAFBlocks, nil},
		{"PAF with a short CIGAR", strings.Replace(paf, "12M", "11M", 1), parsePAFBlocks, nil},
		{"Vmatch with an unknown record", "500 2 0 D 500 0 7 0", vmatch, nil},
		{"Vmatch given PAF", paf, vmatch, nil},
		{"STELLAR given PAF", paf, parseStellar, nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			got, err := readMatches(writeFile(t, c.text), c.parse)
			if c.want == nil && (err == nil || !strings.Contains(err.Error(), "file:1: ")) {
				t.Errorf("error = %v, want one that names the line", err)
			}
			if !slices.Equal(got, c.want) {
				t.Errorf("got %v, %v; want %v", got, err, c.want)
			}
		})
	}
}

func TestCountFound(t *testing.T) {
	region := forward(1000, 2000, 5000, 6000)
	otherRecord := region
	otherRecord.query.record = "plasmid"
	mirrored := match{region.query, region.target, false}
	tandem := match{span{"t", 100, 900}, span{"t", 120, 920}, false}
	identity := match{span{"t", 0, 5000}, span{"t", 0, 5000}, false}

	for _, c := range []struct {
		name             string
		region, reported match
		selfJoin         bool
		want             int
	}{
		{"the same", region, region, false, 1},
		{"a part", region, forward(1999, 2500, 5999, 6500), false, 1},
		{"end to end", region, forward(2000, 2500, 6000, 6500), false, 0},
		{"overlap on one side", region, forward(1990, 2500, 6000, 6510), false, 0},
		{"at the slack", region, forward(1000, 2000, 5050, 6050), false, 1},
		{"above the slack", region, forward(1000, 2000, 5051, 6051), false, 0},
		{"below the slack", region, forward(1000, 2000, 4949, 5949), false, 0},
		{"another strand", region, reversed(region), false, 0},
		{"another record", region, otherRecord, false, 0},
		{"reverse, along the region", reversed(region), reversed(forward(1000, 1200, 5800, 6000)), false, 1},
		{"reverse, in its other corner", reversed(region), reversed(forward(1000, 1200, 5000, 5200)), false, 0},
		{"mirrored, two inputs", region, mirrored, false, 0},
		{"mirrored, self-join", region, mirrored, true, 1},
		{"the main diagonal of a self-join", tandem, identity, true, 0},
		{"a palindrome", reversed(identity), reversed(identity), true, 1},
	} {
		// Reported twice, since a region counts once however many matches find it.
		if got := countFound([]match{c.region}, []match{c.reported, c.reported}, c.selfJoin); got != c.want {
			t.Errorf("%s: found %d, want %d", c.name, got, c.want)
		}
	}
}

func TestCheckAnswers(t *testing.T) {
	const a, b = "q\t9\t0\t5\t+\tt\t9\t1\t6", "q\t9\t2\t7\t-\tt\t9\t1\t6"
	answers := writeFile(t, b+"\n"+a+"\n")
	if err := checkAnswers(writeFile(t, a+"\t5\t5\t255\n"+b+"\t4\t5\t255\n"), answers); err != nil {
		t.Errorf("another order and more columns: %v", err)
	}
	for result, want := range map[string]string{
		"":                      "lacks",
		a:                       "lacks",
		b:                       "lacks",
		a + "\n" + a + "\n" + b: "beyond",
		a + "\n" + b + "\n" + b: "beyond",
	} {
		if err := checkAnswers(writeFile(t, result), answers); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error = %v, want %q", result, err, want)
		}
	}
}

func TestCountPairs(t *testing.T) {
	const header, pair = "target\ttarget_start\tquery\tquery_start\tstrand\tdistance\n", "t\t1\tq\t2\t+\t0\n"
	if got, err := countPairs(strings.NewReader(header + pair + pair)); got != 2 || err != nil {
		t.Errorf("got %d, %v; want 2", got, err)
	}
	if _, err := countPairs(strings.NewReader(pair)); err == nil {
		t.Error("a table without a header was accepted")
	}
}
