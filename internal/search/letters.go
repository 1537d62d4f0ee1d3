package search

import (
	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// windowLetters are read at a time from a text on disk, so that neighbouring hits share a read.
const windowLetters = 2048

// A letterReader gives the letters of findings, which come in order.
type letterReader struct {
	*Searcher
	letters []byte
	// record is that of the last finding.
	last   finding
	record collection.Record
	// window holds the positions of a text on disk from start on.
	text   *text
	start  int64
	window []byte
}

// appendLetters appends those of a span as its pattern reads them.
func (r *letterReader) appendLetters(to []byte, f *finding) ([]byte, error) {
	if r.record.Length == 0 || !f.sharesRecord(&r.last) {
		r.last, r.record = *f, r.recordOf(f)
	}
	t, at := r.texts[f.Text], len(to)
	r.letters = store.Resize(r.letters, int(f.End-f.Start))
	err := r.fill(t, r.record, f.Start)
	to = append(to, r.letters...)
	switch {
	case f.Strand != 0:
		simd.MapLetters(to[at:], r.letters, otherBases, true)
	case !t.isProtein:
		simd.MapLetters(to[at:], r.letters, upperBases, false)
	}
	if t.step > 1 {
		to = r.Code.translate(to[:at], to[at:])
	}
	return to, err
}

func (r *letterReader) fill(t *text, record collection.Record, offset int64) error {
	if t.isStreamed {
		err := r.kept.read(t, r.letters, record.Start+offset)
		if r.mustSettle(t) {
			r.settle(r.letters)
		}
		return err
	}
	return readAround(r.letters, record, offset, func(letters []byte, position int64) (err error) {
		if t != r.text || position < r.start || position+int64(len(letters)) > r.start+int64(len(r.window)) {
			r.text, r.start = t, position
			r.window = store.Resize(r.window, int(min(int64(len(letters)+windowLetters), t.Letters-position)))
			err = t.read(r.window, position)
		}
		copy(letters, r.window[position-r.start:])
		return err
	})
}
