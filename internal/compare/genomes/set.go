// Package genomes reads many genomes once each, and keeps them packed in one temporary file. Memory holds only their
// names and sizes. A genome is loaded again as a page of a join.
package genomes

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"math/bits"
	"sync"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// chunkLetters are read at a time, which then stay in the second-level cache.
const chunkLetters = 1 << 18

// A Genome is one member of a Set.
type Genome struct {
	Name string
	Content
	// IsAgainst puts it into the second of two sets.
	IsAgainst bool

	// label is what messages call its file.
	label string
	// records is 0 in a merge, which aligns nothing.
	records int
	// Its index lies at offset in the set's file.
	offset, size int64
}

// Content sums up the letters of a genome. It depends on no name. Parts store it as it lies in memory.
type Content struct {
	// Letters includes a spacer after each record, and Known counts A, C, G and T.
	Letters, Known int64
	// Digest is a hash of the records' lengths and letters.
	Digest [16]byte
}

// Compare orders genomes by size, and those of one size by their letters.
func (c Content) Compare(other Content) int {
	return cmp.Or(cmp.Compare(c.Known, other.Known), bytes.Compare(c.Digest[:], other.Digest[:]))
}

// A Set is the genomes of one call, in the order of the inputs.
type Set struct {
	Genomes []Genome
	// Reference is nil unless the call has one. It is none of Genomes.
	Reference *Genome

	saving sync.Mutex
	file   *store.File
}

// Names returns those of the genomes.
func (s *Set) Names() []string {
	names := make([]string, len(s.Genomes))
	for i := range names {
		names[i] = s.Genomes[i].Name
	}
	return names
}

// save appends the index of c to the set's file. Any thread may call it.
func (s *Set) save(c *collection.Collection, name, label string) (g Genome, err error) {
	g = Genome{Name: name, records: c.Records.Len(), label: label}
	g.Content, err = contentOf(c)
	if err != nil {
		return g, err
	}
	s.saving.Lock()
	defer s.saving.Unlock()
	g.offset = s.file.Size()
	out := bufio.NewWriter(s.file)
	w := archive.NewWriter(out, archive.Index, packed.DNA.Name())
	err = cmp.Or(c.Save(w), w.Close(), out.Flush())
	g.size = s.file.Size() - g.offset
	return g, err
}

func contentOf(c *collection.Collection) (Content, error) {
	content, hash := Content{Letters: c.Letters, Known: c.Held}, sha256.New()
	var number []byte
	for record := range c.Records.All() {
		number = binary.LittleEndian.AppendUint64(number[:0], uint64(record.Length))
		hash.Write(number)
	}
	var chunk packed.Seq
	for start := int64(0); start < c.Letters; start += chunkLetters {
		if _, err := c.File.Read(&chunk, start, int(min(c.Letters-start, chunkLetters)), 0); err != nil {
			return content, err
		}
		size := packed.DNA.Bytes(chunk.Len)
		if len(chunk.Holes) > 0 {
			for i, holes := range chunk.Holes[:size] {
				chunk.Codes[i] &^= holes
				content.Known -= int64(bits.OnesCount8(holes) / 2)
			}
			hash.Write(chunk.Holes[:size])
		}
		hash.Write(chunk.Codes[:size])
	}
	copy(content.Digest[:], hash.Sum(nil))
	return content, nil
}

// Open returns the letters of a genome, which stay on disk. Its temporary files are the job's.
func (s *Set) Open(ctx context.Context, job *engine.Job, g *Genome) (*collection.Collection, error) {
	return open(ctx, job, s.file.Slice(g.offset, g.size))
}

func open(ctx context.Context, job *engine.Job, index *store.File) (*collection.Collection, error) {
	stored, err := archive.NewReader(ctx, index)
	if err != nil {
		return nil, err
	}
	own := engine.Job{Threads: 1, Memory: job.Memory, InputCap: job.InputCap, Dir: job.Dir, Warn: job.Warn}
	// What save has stored as masked is the mask of the call, and not lower case.
	options := collection.Options{Alphabet: packed.DNA, Window: 1, MaskLower: true}
	return collection.Read(ctx, &own, archive.Source{Name: "a packed genome", Stored: stored}, options)
}
