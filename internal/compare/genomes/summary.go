package genomes

import (
	"bytes"
	"cmp"
	"context"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A merge needs no letters but the reference's. So parts hold a summary of the set, in place of an index of each input.
const (
	summaryKind      = "genomes"
	entrySection     = "genomes"
	nameSection      = "names"
	referenceSection = "reference"
)

// An entry is a genome in a summary. The reference, if there is one, has the first.
type entry struct {
	Content
	nameBytes, isAgainst uint32
}

// summarize makes the summary the job's index.
func (s *Set) summarize(ctx context.Context, job *engine.Job) error {
	file, err := job.Dir.Create()
	if err != nil {
		return err
	}
	w := archive.NewWriter(file, archive.Index, summaryKind)
	var entries []entry
	var names bytes.Buffer
	if g := s.Reference; g != nil {
		entries = append(entries, entry{Content: g.Content})
		err = w.Add(referenceSection, s.file.Slice(g.offset, g.size).Reader())
	}
	for _, g := range s.Genomes {
		e := entry{Content: g.Content, nameBytes: uint32(len(g.Name))}
		if g.IsAgainst {
			e.isAgainst = 1
		}
		entries = append(entries, e)
		names.WriteString(g.Name)
	}
	err = cmp.Or(err, w.Add(entrySection, bytes.NewReader(store.Bytes(entries))), w.Add(nameSection, &names), w.Close())
	if err != nil {
		return err
	}
	stored, err := archive.NewReader(ctx, file)
	job.Indexes = []*archive.Reader{stored}
	return err
}

// restore returns the set of a merge, of which only the reference can be opened.
func restore(job *engine.Job) (*Set, error) {
	damaged, stored := archive.Damaged("its list of genomes is malformed"), job.Indexes[0]
	entryFile, errEntries := stored.Section(entrySection)
	nameFile, errNames := stored.Section(nameSection)
	if err := cmp.Or(stored.Expect(summaryKind), errEntries, errNames); err != nil {
		return nil, err
	}
	entries, names := make([]entry, entryFile.Size()/int64(store.SizeOf[entry]())), make([]byte, nameFile.Size())
	if err := cmp.Or(entryFile.Fill(store.Bytes(entries), 0), nameFile.Fill(names, 0)); err != nil {
		return nil, err
	}
	s := new(Set)
	if stored.Has(referenceSection) && len(entries) > 0 {
		index, err := stored.Section(referenceSection)
		if err != nil {
			return nil, err
		}
		s.file, s.Reference, entries = index, &Genome{Content: entries[0].Content, size: index.Size()}, entries[1:]
	}
	for _, e := range entries {
		if int64(e.nameBytes) > int64(len(names)) {
			return nil, damaged
		}
		s.Genomes = append(s.Genomes, Genome{Name: string(names[:e.nameBytes]), Content: e.Content, IsAgainst: e.isAgainst != 0})
		names = names[e.nameBytes:]
	}
	return s, nil
}
