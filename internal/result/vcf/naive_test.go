package vcf

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const contigLetters = 90

var contigNames = []string{"z", "a", "m"}

func testContigs(yield func(string, int64) bool) {
	for _, name := range contigNames {
		if !yield(name, contigLetters) || !yield(name+"-empty", 0) {
			return
		}
	}
}

type callable struct {
	contig     string
	start, end int64
}

// A genome is all that a Writer is told of one query.
type genome struct {
	records  []Record
	callable []callable
}

func pick[T comparable](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// randomRecord has few possible alleles, so that queries often share them. The target is all A.
func randomRecord(random *rand.Rand, position int64, symbolic bool) Record {
	r := Record{
		Position: position, Ref: "A", Filter: pick(random, "", "", "Rival", "Short;Conflict", "Rival;Divergent"),
		QueryName: pick(random, "q", "q", "r"), QueryPosition: random.Int64N(1000), Reverse: random.IntN(2) == 0,
	}
	if !symbolic {
		r.Ref = strings.Repeat("A", min(pick(random, 1, 1, 1, 1, 1, 2, 2, 2, 3, 4, 50, 51), int(contigLetters-position)))
		r.Alt = pick(random, "C", "G", "AC", "AG", "CC", "A"+strings.Repeat("C", 49), "A"+strings.Repeat("C", 50))
		if len(r.Ref) > 1 && random.IntN(2) == 0 {
			r.Alt = "A"
		}
		return r
	}
	r.Event, r.End, r.Length = pick(random, "INS", "DEL", "INV", "DUP", "TRANS"), position+1, pick[int64](random, 50, 60)
	if r.Event != "INS" {
		r.End = min(r.End+pick[int64](random, 1, 9), contigLetters)
	}
	if r.Event == "DUP" || r.Event == "TRANS" {
		r.SiteContig, r.Site = pick(random, "z", "a"), random.Int64N(2)
	}
	return r
}

func randomGenome(random *rand.Rand, query int, symbolic bool) (g genome) {
	spacing := pick[int64](random, 2, 8, 40, 1000)
	for _, contig := range contigNames {
		for at := random.Int64N(spacing); at < contigLetters; at += random.Int64N(spacing) {
			r := randomRecord(random, at, symbolic)
			r.Query, r.Contig = query, contig
			g.records = append(g.records, r)
			if !symbolic {
				at += int64(len(r.Ref))
			}
		}
		for at := pick[int64](random, 0, 0, 5, 100); at < contigLetters; at += random.Int64N(3) {
			end := min(at+1+random.Int64N(60), contigLetters)
			g.callable, at = append(g.callable, callable{contig, at, end}), end
		}
	}
	return g
}

// naiveChanges lists the letters that a record changes and the boundaries between them, which are halves.
func naiveChanges(r Record) (places []float64) {
	start, end := r.Position, r.Position+int64(len(r.Ref))
	if r.Event != "" {
		end = r.End
	}
	if r.Event != "" || r.Ref[0] == r.Alt[0] {
		start++
	}
	if start == end {
		return []float64{float64(start) - 0.5}
	}
	for at := float64(start); at <= float64(end-1); at += 0.5 {
		places = append(places, at)
	}
	return places
}

func (g genome) isKnownEqual(contig string, place float64) bool {
	isCallable := func(letter int64) bool {
		holds := func(c callable) bool { return c.contig == contig && c.start <= letter && letter < c.end }
		return slices.ContainsFunc(g.callable, holds)
	}
	touches := func(r Record) bool { return r.Contig == contig && slices.Contains(naiveChanges(r), place) }
	return isCallable(int64(place)) && isCallable(int64(place+0.5)) && !slices.ContainsFunc(g.records, touches)
}

func naiveIsLong(r Record) bool {
	longer := max(len(r.Ref), len(r.Alt))
	return r.Event == "" && (longer > 50 || longer == 50 && r.Ref[0] != r.Alt[0])
}

func shareLine(a, b Record) bool {
	if a.Contig != b.Contig || a.Position != b.Position || a.Ref != b.Ref || a.Event != b.Event {
		return false
	}
	if a.Event != "" || naiveIsLong(a) || naiveIsLong(b) {
		return a.Alt == b.Alt && a.End == b.End && a.Length == b.Length && a.SiteContig == b.SiteContig && a.Site == b.Site
	}
	return (len(a.Ref) == len(a.Alt)) == (len(b.Ref) == len(b.Alt))
}

func naiveUnion(filters []string) string {
	absent := func(name string) bool { return !strings.Contains(strings.Join(filters, ";"), name) }
	return cmp.Or(strings.Join(slices.DeleteFunc([]string{"Rival", "Short", "Divergent", "Conflict"}, absent), ";"), "PASS")
}

func naiveFilter(records []Record) string {
	var filters []string
	for _, r := range records {
		if r.Filter == "" {
			return "PASS"
		}
		filters = append(filters, r.Filter)
	}
	return naiveUnion(filters)
}

func naiveInfo(r Record) (info string) {
	switch gained := len(r.Alt) - len(r.Ref); {
	case r.Event != "":
		info = fmt.Sprintf("SVTYPE=%s;SVLEN=%d;END=%d;", r.Event, r.Length, r.End)
	case naiveIsLong(r):
		info = fmt.Sprintf("SVTYPE=%s;SVLEN=%d;", map[bool]string{true: "INS", false: "DEL"}[gained > 0], gained)
	}
	if r.SiteContig != "" {
		info += fmt.Sprintf("SITE_CHROM=%s;SITE_POS=%d;", r.SiteContig, r.Site)
	}
	strand := map[bool]string{true: "-", false: "+"}[r.Reverse]
	return info + fmt.Sprintf("QNAME=%s;QPOS=%d;QSTRAND=%s", r.QueryName, r.QueryPosition+1, strand)
}

func naiveLine(records []Record, genomes []genome, ploidy int) string {
	shown := records[max(slices.IndexFunc(records, func(r Record) bool { return r.Filter == "" }), 0)]
	var alts []string
	var places []float64
	for _, r := range records {
		places = append(places, naiveChanges(r)...)
		if !slices.Contains(alts, r.Alt) {
			alts = append(alts, r.Alt)
		}
	}
	format, alleles, filters := "GT", make([]string, len(genomes)), make([]string, len(genomes))
	for query, g := range genomes {
		own := slices.DeleteFunc(slices.Clone(records), func(r Record) bool { return r.Query != query })
		switch {
		case len(own) > 0:
			alleles[query], filters[query] = fmt.Sprint(slices.Index(alts, own[0].Alt)+1), naiveFilter(own)
			if filters[query] != naiveFilter(records) {
				format = "GT:FT"
			}
		case slices.ContainsFunc(places, func(place float64) bool { return !g.isKnownEqual(shown.Contig, place) }):
			alleles[query] = "."
		default:
			alleles[query] = "0"
		}
	}
	alt := cmp.Or(strings.Join(alts, ","), "<"+shown.Event+">")
	cells := []string{shown.Contig, fmt.Sprint(shown.Position + 1), ".", shown.Ref, alt, "."}
	cells = append(cells, naiveFilter(records), naiveInfo(shown), format)
	for first := 0; first < len(genomes); first += ploidy {
		end := min(first+ploidy, len(genomes))
		cell := strings.Join(alleles[first:end], "|")
		if format == "GT:FT" && strings.Join(filters[first:end], "") == "" {
			cell += ":."
		} else if format == "GT:FT" {
			cell += ":" + naiveUnion(filters[first:end])
		}
		cells = append(cells, cell)
	}
	return strings.Join(cells, "\t")
}

func naiveLines(genomes []genome, ploidy int) (lines []string) {
	var groups [][]Record
	for _, g := range genomes {
		for _, r := range g.records {
			i := slices.IndexFunc(groups, func(group []Record) bool { return shareLine(group[0], r) })
			if i < 0 || len(genomes) == 1 {
				i, groups = len(groups), append(groups, nil)
			}
			groups[i] = append(groups[i], r)
		}
	}
	place := func(r Record) int { return slices.Index(contigNames, r.Contig)*contigLetters + int(r.Position) }
	slices.SortStableFunc(groups, func(a, b []Record) int { return place(a[0]) - place(b[0]) })
	for _, group := range groups {
		lines = append(lines, naiveLine(group, genomes, ploidy))
	}
	return lines
}

// write interleaves each query's two streams at random.
func write(random *rand.Rand, options Options, genomes []genome) (string, error) {
	var out strings.Builder
	options.Contigs, options.Queries = testContigs, make([]string, len(genomes))
	w := NewWriter(&out, options)
	for query, g := range genomes {
		for len(g.records)+len(g.callable) > 0 {
			var err error
			if random.IntN(len(g.records)+len(g.callable)) < len(g.records) {
				err, g.records = w.Add(&g.records[0]), g.records[1:]
			} else {
				c := g.callable[0]
				err, g.callable = w.AddCallable(query, c.contig, c.start, c.end), g.callable[1:]
			}
			if err != nil {
				return "", err
			}
		}
	}
	err := w.Close()
	return out.String(), err
}

func newDir(t *testing.T) *store.Dir {
	dir := store.NewDir(t.TempDir())
	t.Cleanup(dir.Close)
	return dir
}

func bodyOf(text string) []string {
	return slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool { return line == "" || line[0] == '#' })
}

func TestWriterEqualsNaive(t *testing.T) {
	dir := newDir(t)
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		options := Options{Diploid: seed%3 == 0, Symbolic: seed%4 == 0, Dir: dir, Budget: pick[int64](random, 0, 300, 1<<20)}
		genomes := make([]genome, 1+random.IntN(8))
		for query := range genomes {
			genomes[query] = randomGenome(random, query, options.Symbolic)
		}
		text, err := write(random, options, genomes)
		got, want := bodyOf(text), naiveLines(genomes, options.ploidy())
		if err != nil || len(got) != len(want) {
			t.Fatalf("seed %d: %d lines, want %d: %v", seed, len(got), len(want), err)
		}
		for i := range want {
			if got[i] != want[i] {
				t.Fatalf("seed %d:\n got %s\nwant %s", seed, got[i], want[i])
			}
		}
	}
}
