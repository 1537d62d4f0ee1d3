// Package pathstore keeps the blocks of alignments, in memory while a budget lasts and on disk after that.
package pathstore

import (
	"slices"

	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A Ref stands for the columns of a stored path that lie in its box. So a smaller box is a part of the path.
type Ref struct {
	pairwise.Box
	blocks store.Extent
}

// Narrowed returns the Ref of the same path's columns in a box.
func (r Ref) Narrowed(to pairwise.Box) Ref { return Ref{to, r.blocks} }

// A Store may serve several goroutines at once.
type Store struct{ File *store.File }

// Put stores paths, of which none is empty, in one write.
func (s Store) Put(paths ...pairwise.Path) ([]Ref, error) {
	var blocks []pairwise.Block
	if len(paths) == 1 {
		blocks = paths[0]
	} else {
		blocks = slices.Concat(paths...)
	}
	all, err := store.Put(s.File, blocks)
	refs := make([]Ref, len(paths))
	for i, path := range paths {
		refs[i] = Ref{path.Box(), store.Extent{Offset: all.Offset, Records: len(path)}}
		all.Offset += int64(len(store.Bytes(path)))
	}
	return refs, err
}

// Get returns a path in memory of its own.
func (s Store) Get(r Ref) (pairwise.Path, error) {
	blocks, err := store.Get(s.File, r.blocks, []pairwise.Block(nil))
	if err != nil {
		return nil, err
	}
	path := pairwise.Path(blocks)
	if path.Box() != r.Box {
		path = path.Within(r.Box)
	}
	return path, nil
}
