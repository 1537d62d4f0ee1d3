package sequence

import (
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/sequence/rare"
	"github.com/seqjoin/seqjoin/internal/sequence/seed"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	defaultPageLetters = 1 << 16
	maxPageLetters     = 1 << 26
)

// A layout cuts a collection into pages. A page owns the windows that start in
// its step, and holds their letters, so it overlaps the next by a window less one.
type layout struct {
	steps [2]int // by side; each fills whole bytes
}

func (j *Joiner) newLayout() layout {
	if j.job.PageSize > 0 {
		step := j.Alphabet.Letters(min(j.job.PageSize, j.Alphabet.Bytes(maxPageLetters)))
		return layout{[2]int{step, step}}
	}
	return j.seeding.newLayout()
}

// stepFrom returns the least step from the given one on that is large beside a window, and gives few enough pages.
func (j *Joiner) stepFrom(step int) int {
	for step < maxPageLetters && (step < 8*j.Window || j.maxLetters() > int64(step)*j.job.MaxPages()) {
		step *= 2
	}
	return step
}

// sharesPages reports whether the rows and the columns of the matrix are the same pages.
func (j *Joiner) sharesPages() bool {
	return j.self && j.layout.steps[engine.A] == j.layout.steps[engine.B]
}

// maxLetters returns the letters of the longer side.
func (j *Joiner) maxLetters() int64 { return max(j.sides[engine.A].Letters, j.sides[engine.B].Letters) }

// pages returns the number of pages of a side.
func (j *Joiner) pages(side engine.Side) int { return j.pagesOf(j.sides[side], j.layout.steps[side]) }

func (j *Joiner) pagesOf(c *collection.Collection, step int) int {
	if c.Long == 0 {
		return 0
	}
	return int((c.Reach-int64(j.Window))/int64(step)) + 1
}

// allPages returns the number of distinct pages. Their overall numbers count the target's pages first, and then the query's.
func (j *Joiner) allPages() int {
	if j.sharesPages() {
		return j.pages(engine.A)
	}
	return j.pages(engine.A) + j.pages(engine.B)
}

// number returns the overall number of a side's page.
func (j *Joiner) number(side engine.Side, index int) int {
	if side == engine.B && !j.sharesPages() {
		return j.pages(engine.A) + index
	}
	return index
}

// sideOf undoes number.
func (j *Joiner) sideOf(number int) (side engine.Side, index int) {
	if rows := j.pages(engine.A); number >= rows {
		return engine.B, number - rows
	}
	return engine.A, number
}

// A page is a frame of the buffer.
type page struct {
	seed.Page // with the seeds by key
	pieces    rare.Index
	planes    [2]packed.Planes // of Forward and Mirror, if hits are sifted
	start     int64
	// windows is how many starts the page owns, counting those that span two records.
	windows int
	records []collection.Record // that may hold one of its windows
}

// indexPieces gives a page, whose letters and borders are read, all that a scheme needs.
func (p *page) indexPieces(scheme rare.Scheme) {
	if scheme.Sifts() {
		p.planes[0].Split(&p.Forward)
		p.planes[1].Split(&p.Mirror)
	}
	if len(p.pieces.Borders) > 0 {
		p.pieces.Build(scheme, rare.Letters{Forward: &p.Forward, Mirror: &p.Mirror, Planes: p.planes[0]})
	}
}

func (j *Joiner) frameBytes() int64 { return j.pageBytes(j.seeding, j.layout.steps[engine.A]) }

// pageBytes returns what a page of the target with the given step takes. One of the query takes no more.
func (j *Joiner) pageBytes(seeds seeding, step int) int64 {
	letters := int64(step + 3*j.Window)
	records := min(int64(max(j.sides[engine.A].Long, j.sides[engine.B].Long)), letters/int64(j.Window))
	return j.letterBytes(letters) + seeds.seedBytes(letters) + records*int64(store.SizeOf[collection.Record]())
}

// letterBytes returns what so many letters take in a frame, with their holes and their mirror.
func (j *Joiner) letterBytes(letters int64) int64 { return 4 * (letters << j.Alphabet.Shift / 8) }

// readLetters fills all of p but its seeds.
func (j *Joiner) readLetters(side engine.Side, index int, p *page) error {
	c, step := j.sides[side], j.layout.steps[side]
	p.start = int64(index) * int64(step)
	p.Letters = int(min(int64(step+j.Window-1), c.Letters-p.start))
	p.windows = p.Letters - j.Window + 1
	p.records = c.AppendLong(p.records[:0], p.start, p.start+int64(p.windows))
	// A measurement may start at the last letter, and go on for a window and its edits.
	if _, err := c.File.Read(&p.Forward, p.start, p.Letters, j.Window+j.Edits); err != nil {
		return err
	}
	p.Mirror.Mirror(&p.Forward)
	return nil
}
