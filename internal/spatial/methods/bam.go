package methods

import (
	"context"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/spatial"
)

func init() { register("bam", buildAndMatch) }

// buildAndMatch packs an R-tree for the second input by STR, and joins it with the first input's by rj, as
// Mamoulis and Papadias describe it. The new leaves are all read back; the paper keeps the last in the buffer.
func buildAndMatch(ctx context.Context, p *spatial.Problem) error {
	return joinBuiltTree(ctx, p, func(pager *pager, _, leaves *spatial.File) (rtree, error) {
		err := pager.packSTR(ctx, wholeFile(p.Heaps[engine.B]), func(leaf *spatial.Page) error {
			_, err := pager.buffer.Write(leaves, leaf)
			return err
		})
		return leaves.Tree(), err
	})
}

// joinBuiltTree joins by rj the first input's index with a tree whose leaves build writes.
func joinBuiltTree(
	ctx context.Context, p *spatial.Problem, build func(pager *pager, index, leaves *spatial.File) (rtree, error),
) error {
	index, err := indexFirst(ctx, p)
	if err != nil || len(index.Pages) == 0 {
		return err
	}
	leaves, err := spatial.NewFile(p.Job.Dir, index.Format)
	if err != nil {
		return err
	}
	built, err := engine.InStage(p.Job, "index", func() (rtree, error) { return build(newSortingPager(p), index, leaves) })
	if err != nil {
		return err
	}
	return (&treeJoin{Problem: p, a: index.Tree(), b: built}).run(ctx, [2]*spatial.File{index, leaves}, rj)
}
