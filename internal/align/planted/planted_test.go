package planted

import (
	"bytes"
	"reflect"
	"slices"
	"testing"
)

func TestLettersAreCutBeforeUnknownOnesAreRemoved(t *testing.T) {
	if got := Letters([]byte(">a\nACgt\r\nNNR\n\n>b\nTTGA"), 2, 8); string(got) != "GTTTG" {
		t.Errorf("got %s", got)
	}
}

// Undoing each event, by its type and length alone, must give the target with the listed SNPs.
func TestTheTruthDescribesTheQuery(t *testing.T) {
	target := randomLetters(newRandom(7), 200_000)
	options := Options{Seed: 1, SNPRate: 0.01, Slot: 4000, Lengths: []int{100, 1200}}
	c, err := Rearrange(target, options)
	if err != nil {
		t.Fatal(err)
	}
	if again, _ := Rearrange(target, options); !reflect.DeepEqual(c, again) {
		t.Error("the same seed gave another case")
	}
	want := slices.Clone(target)
	for _, snp := range c.SNPs {
		if snp.Ref != string(target[snp.Position]) || snp.Alt == snp.Ref {
			t.Fatalf("%v is no substitution in the target", snp)
		}
		want[snp.Position] = snp.Alt[0]
	}
	var undone []byte
	var copied int64
	types := map[string]int{}
	for _, e := range c.Events {
		start := e.From + int64(options.Slot/4)
		undone = append(undone, c.Query[copied:start]...)
		types[e.Type]++
		copied = start + e.Length
		switch e.Type {
		case "DEL":
			undone, copied = append(undone, target[len(undone):][:e.Length]...), start
		case "INV":
			undone = append(undone, reverseComplement(c.Query[start:copied])...)
		default:
			if isCopy := bytes.Contains(want, c.Query[start:copied]); isCopy != (e.Type == "DUP") {
				t.Errorf("the letters of %v are a copy: %v", e, isCopy)
			}
		}
	}
	undone = append(undone, c.Query[copied:]...)
	if !bytes.Equal(undone, want) || len(c.Events) != 50 || len(types) != 4 || len(c.SNPs) < 1800 {
		t.Errorf("events %v and %d SNPs do not explain the query", types, len(c.SNPs))
	}
}

func TestEventsThatDoNotFitAreRefused(t *testing.T) {
	for _, o := range []Options{{}, {Slot: 1000}, {Slot: 1000, Lengths: []int{301}}, {Slot: 6000, Lengths: []int{100}}} {
		if _, err := Rearrange(randomLetters(newRandom(1), 10_000), o); err == nil {
			t.Errorf("%+v is accepted", o)
		}
	}
}

func TestACentromereGainsAndLosesWholeUnits(t *testing.T) {
	c := Centromere(200_000, 1, 0.001)
	change := len(c.Query) - len(c.Target)
	if len(c.Target) < 200_000+2*flankLength || change == 0 || change%unitLength != 0 {
		t.Errorf("the target has %d letters, and the query %d", len(c.Target), len(c.Query))
	}
	for _, snp := range c.SNPs {
		context := slices.Concat(c.Target[snp.Position-5:snp.Position], []byte(snp.Alt), c.Target[snp.Position+1:][:5])
		if !bytes.Contains(c.Query, context) {
			t.Errorf("the query lacks %v", snp)
		}
	}
}

func TestScore(t *testing.T) {
	snp, other := Variant{5, "A", "C"}, Variant{5, "A", "G"}
	c := &Case{SNPs: []Variant{snp, {13, "C", "T"}}, Events: []Event{{"DEL", 1000, 100, 900}}}
	want := Score{Events: 1, SNPs: 2, Found: 1, False: 1}
	if got := c.Score([]Variant{snp, snp, other, other}, nil); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
	right := Call{"DEL", 500, 1570, 500, 500}
	for name, test := range map[string]struct {
		calls []Call
		right int
	}{
		"alone":            {[]Call{right}, 1},
		"with a far call":  {[]Call{right, {"INS", 0, 0, 900, 990}}, 1},
		"with a near call": {[]Call{right, {"INS", 0, 0, 800, 890}}, 0},
		"of another type":  {[]Call{{"INV", 500, 1500, 500, 1500}}, 0},
		"too long":         {[]Call{{"DEL", 500, 1571, 500, 500}}, 0},
	} {
		if got := c.Score(nil, test.calls).Right; got != test.right {
			t.Errorf("%s: %d are right", name, got)
		}
	}
}
