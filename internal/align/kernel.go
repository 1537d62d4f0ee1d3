package align

import (
	"context"
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/align/reference"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
)

// A Reference is a target with its indexes. Each is built once, when it is first needed, and then serves
// any number of queries on any number of threads.
type Reference struct {
	Target *collection.Collection
	// Sparse seeds settle close genomes, dense ones reach distant genomes, and medium ones find the other copies.
	sparse, dense, medium *reference.Index
}

// NewReference takes a target that was read for a window of 1, and the bytes of a page or 0.
func NewReference(target *collection.Collection, pageBytes int) *Reference {
	sparse, dense := schemes(target.Letters)
	medium := reference.Scheme{KmerLen: dense.KmerLen + 4, Window: 2 * dense.Window, SkipsSimple: true}
	return &Reference{
		Target: target, sparse: reference.New(target, sparse, pageBytes), dense: reference.New(target, dense, pageBytes),
		medium: reference.New(target, medium, pageBytes),
	}
}

// schemes returns those for a target of so many letters. Dense seeds are just long enough to seldom meet by chance,
// and a small target can afford more of them. Sparse ones leave one hit in 400 letters at 90% identity.
func schemes(letters int64) (sparse, dense reference.Scheme) {
	dense = reference.Scheme{KmerLen: max((bits.Len64(uint64(letters))+4)/4*2, 10), Window: 10}
	if letters < 1<<20 {
		dense.Window = 4
	}
	return reference.Scheme{KmerLen: 24, Window: 64}, dense
}

// IndexBytes returns about the most memory that the indexes of so many letters take, unless copies are wanted.
func IndexBytes(letters int64) int64 {
	sparse, dense := schemes(letters)
	return sparse.Bytes(letters) + dense.Bytes(letters)
}

// Close frees the indexes, once no query is under way.
func (r *Reference) Close() {
	r.sparse.Close()
	r.dense.Close()
	r.medium.Close()
}

// A Kernel aligns one pair after another on one goroutine, and keeps its scratch memory between them.
// It is for a join whose pages are genomes. It touches no file while the job's budget lasts.
type Kernel struct {
	Params
	job     engine.Job
	workers []worker
}

// NewKernel returns a kernel for one of a job's threads. Its work is not counted in the job's statistics or progress.
func NewKernel(job *engine.Job, params Params) *Kernel {
	own := engine.Job{Threads: 1, Memory: job.Memory, Dir: job.Dir, Warn: job.Warn}
	return &Kernel{Params: params, job: own, workers: make([]worker, 1)}
}

// Compare aligns a query with a reference, and passes the result to visit. It holds until visit returns.
func (k *Kernel) Compare(ctx context.Context, r *Reference, query *collection.Collection, visit func(*Comparison) error) error {
	return k.aligner(r, query).Run(ctx, visit)
}

// CompareIndexed is Compare for a query that has indexes too, and keeps its sparse seeds for its next pair. It follows
// fewer of the seeds that nearly equal genomes share, so a few letters in repeats may be placed otherwise.
func (k *Kernel) CompareIndexed(ctx context.Context, r, query *Reference, visit func(*Comparison) error) error {
	a := k.aligner(r, query.Target)
	a.sparseQuery = query.sparse
	return a.Run(ctx, visit)
}

func (k *Kernel) aligner(r *Reference, query *collection.Collection) *Aligner {
	return &Aligner{
		Params: k.Params, Reference: r, Queries: []*collection.Collection{query}, job: &k.job, isShared: true, workers: k.workers,
	}
}
