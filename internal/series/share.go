package series

import (
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/predmatrix"
)

// These are part of the stored format: all shards of a join must cut it alike.
const (
	maxBlockRounds = 4
	minRoundStarts = 1 << 17
)

// A share is the windows of A that a shard owns, and with them their pairs. Blocks of starts go to the shards in the
// order 0, 1, ..., n-1, n-1, ..., 1, 0 and so on. That evens out the triangle of a self-join as well as a rectangle.
type share struct {
	index, count int64
	block        int64
	starts       int64 // of all shards
	// Only the starts from first to end are shared out.
	first, end int64
}

func newShare(shard engine.Shard, starts int64) share {
	s := share{index: int64(shard.Index), count: int64(max(shard.Count, 1)), starts: starts, end: starts}
	blocks := 2 * s.count * min(max(starts/s.count/minRoundStarts, 1), maxBlockRounds)
	s.block = max((starts+blocks-1)/blocks, 1)
	return s
}

// stripe returns the share that is all the starts from first to end.
func stripe(first, end, starts int64) share {
	return share{count: 1, block: starts, starts: starts, first: first, end: end}
}

func (s share) whole() bool { return s.count == 1 && s.first == 0 && s.end == s.starts }

func (s share) owns(position int64) bool {
	if s.count == 1 {
		return s.first <= position && position < s.end
	}
	turn := position / s.block % (2 * s.count)
	return min(turn, 2*s.count-1-turn) == s.index
}

// border returns the next position at which the owner may change.
func (s share) border(position int64) int64 {
	switch {
	case position < s.first:
		return s.first
	case s.count == 1 && position < s.end:
		return s.end
	case s.count == 1:
		return s.starts
	}
	return (position/s.block + 1) * s.block
}

// size returns about how many starts are owned.
func (s share) size() int64 { return (s.end - s.first + s.count - 1) / s.count }

// scatter returns the i-th of a sequence of starts that are spread evenly over the share.
func (s share) scatter(i int) int64 {
	n := scatter(i, s.size())
	if s.count == 1 {
		return s.first + n
	}
	own, turn := n/s.block, s.index
	if own%2 == 1 {
		turn = 2*s.count - 1 - s.index
	}
	return min((own/2*2*s.count+turn)*s.block+n%s.block, s.starts-1)
}

func (s share) ownsPage(page, step int) bool {
	for at := int64(page) * int64(step); at < min(int64(page+1)*int64(step), s.starts); at = s.border(at) {
		if s.owns(at) {
			return true
		}
	}
	return false
}

func (s share) choose(p *projector) []bool {
	if s.whole() {
		return nil
	}
	p.wanted = store.Resize(p.wanted, p.windows)
	for i := range p.wanted {
		p.wanted[i] = s.owns(p.start + int64(i))
	}
	return p.wanted
}

// ownRows returns matrix without the pages of A that are wholly other shards'.
func (j *Joiner) ownRows(matrix *predmatrix.Matrix) *predmatrix.Matrix {
	if j.share.whole() {
		return matrix
	}
	builder := j.shape().NewBuilder()
	for row := range matrix.Rows() {
		if j.share.ownsPage(row, j.step) {
			for _, col := range matrix.Row(row) {
				builder.Mark(row, int(col))
			}
		}
	}
	return builder.Matrix()
}
