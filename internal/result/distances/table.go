package distances

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strconv"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	// A distance is printed with ten decimals, which hides the rounding in 1 - 0.9877. Up to maxDistance,
	// it is then a whole number of units that fits into 64 bits.
	unitsInOne, maxDistance = 1e10, 1e9
	// batchPairs are written and read at a time.
	batchPairs = 4096
	// programBytes of the cap go to the program itself, and pictureBytes to the pixels of the largest heat map.
	programBytes, pictureBytes = 16 << 20, 48 << 20
)

// A Meaning says what the distances of a command stand for.
type Meaning struct {
	// Nouns says what the names name, in the plural: "genomes".
	Nouns string
	// Value is the measure that users know: "identity". The heat map and --cluster-at are in its terms.
	Value string
	// ToDistance and ToValue convert between that measure and a distance. Nil means that they are the same.
	ToDistance, ToValue func(float64) float64
	// StandIn is the distance taken for a missing pair. With 0, it is the greatest distance in the table, or 1 if that is 0.
	StandIn float64
	// Across says that the names are two sets, one after the other, and that only pairs across them have a distance.
	Across bool
}

// Distance returns the distance of a value.
func (m Meaning) Distance(value float64) float64 {
	if m.ToDistance == nil {
		return value
	}
	return m.ToDistance(value)
}

func (m Meaning) value(distance float64) float64 {
	if m.ToValue == nil {
		return distance
	}
	return m.ToValue(distance)
}

type pair struct {
	a, b     int32 // a > b
	distance float64
}

// A Table holds the distances between some names. It is for one goroutine at a time.
type Table struct {
	dir      *store.Dir
	names    []string
	meaning  Meaning
	memory   int64
	file     *store.File
	pending  []pair
	count    int64
	min, max float64
}

// New returns a table with no distance yet, which lasts until dir is closed. Memory is the cap on the process.
// Where a name is repeated, its later uses become NAME#2, NAME#3 and so on.
func New(dir *store.Dir, memory int64, names []string, meaning Meaning) *Table {
	return &Table{
		names: keepApart(names, "#", func(name string) string { return name }), meaning: meaning, memory: memory,
		dir: dir, file: dir.CreateInMemory(memory / 64), min: math.Inf(1),
	}
}

// keepApart respells each name, and appends a number where two would then be equal.
// A name that needs no respelling has the first claim on its spelling.
func keepApart(names []string, mark string, respell func(string) string) []string {
	spelled, lastNumber := make([]string, len(names)), map[string]int{}
	var waiting []int
	for i, name := range names {
		if respell(name) == name && lastNumber[name] == 0 {
			spelled[i], lastNumber[name] = name, 1
		} else {
			waiting = append(waiting, i)
		}
	}
	for _, i := range waiting {
		stem := respell(names[i])
		spelled[i] = stem
		for lastNumber[spelled[i]] > 0 {
			lastNumber[stem]++
			spelled[i] = stem + mark + strconv.Itoa(lastNumber[stem])
		}
		lastNumber[spelled[i]] = 1
	}
	return spelled
}

// Add records the distance between two different names. No pair may be added twice.
func (t *Table) Add(a, b int, distance float64) error {
	if a == b || min(a, b) < 0 || max(a, b) >= len(t.names) {
		return fmt.Errorf("a table of %d names has no pair %d and %d", len(t.names), a, b)
	}
	if !(distance >= 0 && distance <= maxDistance) {
		return fmt.Errorf("the distance of %q and %q is %g, and not from 0 to %g", t.names[a], t.names[b], distance, maxDistance)
	}
	t.pending = append(t.pending, pair{int32(max(a, b)), int32(min(a, b)), distance})
	t.count, t.min, t.max = t.count+1, min(t.min, distance), max(t.max, distance)
	if len(t.pending) < batchPairs {
		return nil
	}
	_, err := store.Put(t.file, t.pending)
	t.pending = t.pending[:0]
	return err
}

// scan passes on all pairs, a batch at a time.
func (t *Table) scan(ctx context.Context, visit func([]pair)) error {
	batch := make([]pair, batchPairs)
	bytes := store.Bytes(batch)
	for offset := int64(0); offset < t.file.Size(); offset += int64(len(bytes)) {
		if err := cmp.Or(context.Cause(ctx), t.file.Fill(bytes, offset)); err != nil {
			return err
		}
		visit(batch)
	}
	visit(t.pending)
	return nil
}

// Pairs returns how many pairs the names make, and how many of them are missing.
func (t *Table) Pairs() (all, missing int64) {
	all = int64(len(t.names)) * int64(len(t.names)-1) / 2
	return all, all - t.count
}

// StandIn returns the distance that is taken for a missing pair.
func (t *Table) StandIn() float64 { return cmp.Or(t.meaning.StandIn, t.max, 1) }

// workBytes is what one output may hold: two thirds of the heap, so that the garbage collector has room.
func (t *Table) workBytes() int64 { return max(t.memory-programBytes, 0) / 3 * 2 }

// CheckMemory refuses a tree, or the pixels of a PNG, that will not fit into the cap, and names a cap that will do.
// Every heat map needs the tree. The matrix and the clusters fit into any cap.
func (t *Table) CheckMemory(tree, pixels bool) error {
	all, _ := t.Pairs()
	what, needed := "tree", 8*all
	if pixels {
		what, needed = "heat map", max(needed, min(pictureBytes, int64(len(t.names))*pictureBytes/namesAtFullSize))
	}
	if !tree && !pixels || needed <= t.workBytes() {
		return nil
	}
	return fmt.Errorf("the %s of %d %s does not fit into --memory; %dM will do",
		what, len(t.names), t.meaning.Nouns, (needed/2*3+programBytes)>>20+1)
}

func toUnits(distance float64) uint64 { return uint64(math.Round(distance * unitsInOne)) }

// appendDistance appends up to ten decimals, and never an exponent, which some tree programs do not read.
func appendDistance(line []byte, distance float64) []byte {
	whole, fraction := math.Modf(distance)
	units := toUnits(fraction)
	line = strconv.AppendUint(line, uint64(whole)+units/unitsInOne, 10)
	if units%unitsInOne == 0 {
		return line
	}
	point := len(line)
	line = strconv.AppendUint(line, unitsInOne+units, 10) // the leading 1 keeps the zeros, and becomes the point
	line[point] = '.'
	for line[len(line)-1] == '0' {
		line = line[:len(line)-1]
	}
	return line
}
