package schedule

import (
	"cmp"
	"slices"

	"github.com/seqjoin/seqjoin/clustering"
)

func init() { planners["auto"] = planAuto }

// Planning effort is counted, not timed, so that the plan is the same on every machine. The unit is about a nanosecond.
const (
	// readWorth is what saving one read of a mean page may cost: far less than a disk's seek.
	readWorth = 200_000
	// minEffort is too little for anyone to notice.
	minEffort = 20_000_000
	// Even so, planning stops at maxEffort plus entryEffort for each entry.
	maxEffort   = 300_000_000
	entryEffort = 200

	replayEffort      = 150 // an entry
	countEffort       = 30  // an entry, to make an itinerary that is not replayed
	incrementalEffort = 800 // an entry, in a plan that chooses each load
	growEffort        = 12  // updating one partner of a page that is read
	annealEffort      = 7   // looking at one entry
	// An update takes growEffort longer for each cachedPages pages, as they no longer fit into the cache.
	cachedPages = 1 << 14

	// maxFineEntries bounds the memory of an itinerary with a visit for each entry.
	maxFineEntries = 1 << 20
	fineEntryBytes = 100
	// maxAnnealCounts bounds the table of an annealer: tiles times pages.
	maxAnnealCounts = 1 << 23
	annealHeat      = 0.3
)

// planAuto plans nothing when all marked pages fit. Otherwise it grows tiles in several
// ways, anneals the best, and keeps whatever reads least, for as long as that can pay. Last, it trades a few reads for seeks.
func planAuto(p *problem) (itinerary, error) {
	p.searching = true
	marked := rowByRow(p)
	if len(marked) == 0 {
		return itinerary{choice: "fits"}, nil
	}
	if p.total(marked) <= p.capacity {
		if !p.overlap {
			slices.Sort(marked)
		}
		return itinerary{visits: []Visit{{Hold: marked}}, choice: "fits"}, nil
	}
	s := newSearch(p, p.total(marked))
	if err := s.improve(); err != nil {
		return itinerary{}, err
	}
	s.saveSeeks()
	if s.evict != p.evict {
		return s.pin(s.best), nil
	}
	return s.best, nil
}

// A search holds the best itinerary so far.
type search struct {
	*problem
	tiler         *clustering.Tiler
	entries       int64
	fine          bool  // there is memory for an itinerary with a visit for each entry
	effort        int64 // that is left
	best          itinerary
	volume, floor int64
	tiles         []clustering.Tile // the best tiling, even if best is none
	tilesVolume   int64
	squareVolume  int64 // 0 if square clusters were not tried
}

// newSearch starts from nested blocks. No itinerary reads less than floor.
func newSearch(p *problem, floor int64) *search {
	optimal := *p
	optimal.evict = evictOptimal
	s := &search{problem: &optimal, floor: floor, entries: int64(p.matrix.Len())}
	s.fine = s.entries <= maxFineEntries && (p.memory == 0 || s.entries*fineEntryBytes <= max(p.memory, 1<<22))
	if p.evict == evictLRU && s.entries*int64(p.buffer) > 32*maxFineEntries {
		s.problem, s.fine = p, false // too large to pin
	}
	s.try("blocks", keepResident(p, p.rows))
	excess := float64(s.volume-s.floor) * float64(p.buffer) / float64(p.capacity)
	s.effort = int64(min(excess*float64(cmp.Or(p.readCost, readWorth))+minEffort, float64(maxEffort+entryEffort*s.entries)))
	return s
}

// reads returns the best volume in pages of the mean size.
func (s *search) reads() int64 {
	return int64(float64(s.volume)*float64(s.buffer)/float64(s.capacity)) + 1
}

// degree guesses the partners of a page that is read: twice the mean, as such pages have more.
func (s *search) degree() int64 { return 4 * s.entries / int64(s.pages()) }

// spend takes effort from what is left, unless that is too little or nothing can be saved.
func (s *search) spend(effort int64) bool {
	if effort > s.effort || s.volume == s.floor {
		return false
	}
	s.effort -= effort
	return true
}

func (s *search) try(name string, route itinerary) (volume int64) {
	route.choice = name
	if s.sizes != nil {
		route.visits = s.fit(route.visits)
	}
	if s.fine {
		volume = s.problem.volume(route)
	} else { // a replay would cost more than the plan: count as if no page outlasted its visit
		for _, v := range route.visits {
			volume += s.total(v.Hold) + s.total(v.Stream)
		}
	}
	if s.best.visits == nil || volume < s.volume {
		s.best, s.volume = route, volume
	}
	return volume
}

func (s *search) tryTiles(tiles []clustering.Tile) {
	var route itinerary
	if s.fine {
		route = s.splitByEntry(s.itineraryOf(tiles))
	} else { // saveSeeks will not run
		route = s.itineraryOf(inPageOrder(tiles))
	}
	if volume := s.try("tiles", route); s.tiles == nil || volume < s.tilesVolume {
		s.tiles, s.tilesVolume = tiles, volume
	}
}

// replayEffort returns what it takes to try an itinerary.
func (s *search) replayEffort() int64 {
	if !s.fine {
		return countEffort * s.entries
	}
	return replayEffort*s.entries + s.reads()*min(s.degree(), lookupCost*int64(s.buffer))
}

func (s *search) improve() (err error) {
	replay := s.replayEffort()
	if s.spend(replay) {
		s.try("blocks", keepResident(s.problem, s.cols))
	}
	s.squareVolume = s.tryPlan(2*replay, "square")
	s.tryPlan(2*replay, "pm-nlj")
	// Loading page by page is hard to beat where the buffer is nearly enough.
	if s.volume < 2*s.floor {
		for _, name := range []string{"om", "fp", "chan"} {
			s.tryPlan(replay+s.entries*(incrementalEffort+4*s.degree()), name)
		}
	}
	for _, how := range s.growthOptions() {
		if s.memory > 0 && 8*s.entries > s.memory { // the tiler would not fit
			break
		}
		// Each read updates the partners of its page, or as many of them as half of the effort allows.
		reads := min(int64(float64(s.reads())/max(how.Share, 1/float64(s.buffer))), s.entries+int64(s.pages()))
		updateEffort := growEffort * min(1+int64(s.pages())/cachedPages, 6)
		how.Effort = int(min(max((s.effort-replay)/2/updateEffort/reads, 4), int64(s.pages())))
		updated := min(int64(how.Effort), s.degree()) + 2
		if !s.spend(replay + updateEffort*(reads*updated+s.entries)) {
			continue
		}
		if s.tiler == nil {
			s.tiler, err = clustering.NewTiler(s.matrix, s.clusteringOptions())
			if err != nil {
				return err
			}
		}
		s.tryTiles(s.tiler.Grow(how))
	}
	s.anneal(replay)
	return nil
}

// anneal improves the best tiles, in rounds of falling heat.
func (s *search) anneal(replay int64) {
	const rounds = 3
	// The last tiles may be pages that meet only themselves, which take no part.
	tiles := len(s.tiles)
	for tiles > 0 && len(s.tiles[tiles-1].Held)+len(s.tiles[tiles-1].Streamed) == 1 {
		tiles--
	}
	for round := int64(rounds); round > 0 && tiles > 0 && (tiles+1)*s.pages() <= maxAnnealCounts; round-- {
		work := min(s.effort/round-replay, 600*annealEffort*s.entries)
		if work < annealEffort*s.entries || !s.spend(work+replay) {
			break
		}
		s.tryTiles(s.tiler.Anneal(s.tiles, work/annealEffort, annealHeat*float64(round)/rounds))
	}
}

// tryPlan tries another plan, and returns its volume, or 0 if it was not tried.
func (s *search) tryPlan(effort int64, name string) int64 {
	if !s.fine || !s.spend(effort) {
		return 0
	}
	route, err := planners[name](s.problem)
	if err != nil {
		return 0
	}
	return s.try(name, route)
}

// growthOptions lists the ways to grow tiles, the most promising first.
func (s *search) growthOptions() (all []clustering.Growth) {
	ranges := [][2]Page{{0, Page(s.pages())}}
	if !s.matrix.Self() {
		ranges = append(ranges, [2]Page{0, s.rows.end}, [2]Page{s.cols.first, s.cols.end})
	}
	for _, shape := range []clustering.Growth{
		{Share: 1, Bias: 0.1}, {Share: 0.4, Bias: 0.1}, {Share: 0, Bias: 0.1},
		{Share: 1, Bias: 1}, {Share: 0.7, Bias: 0.02}, {Share: 0.15, Bias: 0.5},
	} {
		for _, r := range ranges {
			shape.From, shape.To = int32(r[0]), int32(r[1])
			all = append(all, shape)
		}
	}
	return all
}

// pin makes LRU read as little as optimal eviction does. It turns the replay of route into clusters, one for each time
// that the buffer is about to give up a page. LRU can then evict only the pages that optimal eviction gave up.
func (p *problem) pin(route itinerary) itinerary {
	pinned := itinerary{clusters: route.count(), choice: route.choice}
	var held []Page
	for step := range p.steps(route) {
		if len(step.Drop) > 0 {
			pinned.visits = append(pinned.visits, Visit{Hold: slices.Clone(held)})
			held = slices.DeleteFunc(held, func(page Page) bool { return slices.Contains(step.Drop, page) })
		}
		held = append(held, step.Load)
	}
	pinned.visits = append(pinned.visits, Visit{Hold: held})
	return pinned
}

// rowByRow lists the marked pages, each row before its new columns. Read in
// this order, the joins start at once and a row is finished by its last column.
func rowByRow(p *problem) []Page {
	set := p.newPageSet()
	for _, row := range p.rows.marked() {
		set.add(row)
		set.addAll(p.cols.first, p.matrix.Row(int(row)))
	}
	return set.take()
}
