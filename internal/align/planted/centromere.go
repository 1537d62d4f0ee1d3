package planted

import "slices"

// A centromere is modelled on human alpha satellite: diverged monomers form a higher-order unit, whose copies are
// nearly equal.
const (
	monomerLength, monomersPerUnit    = 171, 12
	unitLength                        = monomerLength * monomersPerUnit
	monomerDivergence, unitDivergence = 0.1, 0.001
	// maxDuplicatedUnits are copied in one step while the array grows.
	maxDuplicatedUnits = 8
	// flankLength random letters stand on each side of the array.
	flankLength = 50_000
	// The query differs from the target by maxCopyChanges gains or losses of up to maxChangedUnits each.
	maxCopyChanges, maxChangedUnits = 20, 10
)

// Centromere makes a tandem array of at least length letters between unique flanks, and a query with SNPs in which
// units are gained and lost. The case has no Events, because such a change has no single right place.
func Centromere(length int, seed uint64, snpRate float64) *Case {
	random := newRandom(seed)
	monomer := randomLetters(random, monomerLength)
	units := make([][]byte, 1)
	for range monomersPerUnit {
		diverged, _ := substitute(random, monomer, monomerDivergence)
		units[0] = append(units[0], diverged...)
	}
	for len(units)*unitLength < length {
		first := random.IntN(len(units))
		copies := slices.Clone(units[first:min(first+1+random.IntN(maxDuplicatedUnits), len(units))])
		for i := range copies {
			copies[i], _ = substitute(random, copies[i], unitDivergence)
		}
		units = slices.Insert(units, first, copies...)
	}
	c := new(Case)
	c.Target = slices.Concat(randomLetters(random, flankLength), slices.Concat(units...), randomLetters(random, flankLength))
	c.Query, c.SNPs = substitute(random, c.Target, snpRate)

	// Sites lie further apart than a change is long. Going backwards keeps the positions of the earlier ones valid.
	const siteSpacing = maxChangedUnits + 1
	sites := random.Perm(len(units) / siteSpacing)
	sites = sites[:min(len(sites), maxCopyChanges)]
	slices.Sort(sites)
	for _, site := range slices.Backward(sites) {
		start := flankLength + site*siteSpacing*unitLength
		end := start + (1+random.IntN(maxChangedUnits))*unitLength
		if random.IntN(2) == 0 {
			c.Query = slices.Concat(c.Query[:end], c.Query[start:])
		} else {
			c.Query = slices.Delete(c.Query, start, end)
			c.dropSNPs(start, end)
		}
	}
	return c
}
