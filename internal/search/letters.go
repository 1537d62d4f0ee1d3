package search

import (
	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/search/pattern"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// windowLetters are read at a time from a text on disk, so that neighbouring hits share a read.
const windowLetters = 2048

// A letterReader gives the letters of findings, which come in order.
type letterReader struct {
	*Searcher
	letters []byte
	// window holds the positions of a text on disk from start on.
	text   *text
	start  int64
	window []byte
}

// lettersOf returns those of a span as its pattern reads them.
func (r *letterReader) lettersOf(f *finding) (string, error) {
	t, record := r.texts[f.Text], r.recordOf(f)
	r.letters = store.Resize(r.letters, int(f.End-f.Start))
	letters := r.letters
	if err := r.fill(t, record, f.Start); err != nil {
		return "", err
	}
	if f.Strand != 0 {
		letters = pattern.ReverseComplement(letters)
	}
	if t.step > 1 {
		letters = r.Code.translate(letters[:0], letters)
	}
	return string(letters), nil
}

func (r *letterReader) fill(t *text, record collection.Record, offset int64) error {
	if t.isStreamed {
		err := r.kept.read(t, r.letters, record.Start+offset)
		r.settle(t, r.letters)
		if !t.isProtein {
			simd.MapLetters(r.letters, r.letters, upperBases, false)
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
