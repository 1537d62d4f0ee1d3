package main

import (
	"bufio"
	"bytes"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"
)

// The published alignments: Ensembl's EPO of ape chromosome 22, and a TBA of Zymoseptoria by Stukenbrock and others (2011).
const (
	apes  = "maffilter/examples/Gorilla/Compara.epo_5_catarrhini_hsap-projected.chr22.subset.nogap.cleaned_aln.maf.gz"
	fungi = "maffilter/examples/Ztritici/tba_refIPO323.maf.gz"
)

// tritici is the finished genome among the fungi.
const tritici = "Ztritici_IPO323"

// A mafRow is one species' part of a block. Its span is on the forward strand of a contig of that length.
type mafRow struct {
	span
	length  int
	reverse bool
	text    []byte // with gaps
}

func (r mafRow) letters() []byte { return bytes.ReplaceAll(r.text, []byte("-"), nil) }

// mafBlocks yields the rows of each block, by species.
func mafBlocks(maf []byte) iter.Seq[map[string][]mafRow] {
	return func(yield func(map[string][]mafRow) bool) {
		for block := range bytes.SplitSeq(maf, []byte("\n\n")) {
			rows := map[string][]mafRow{}
			for line := range bytes.Lines(block) {
				cells := bytes.Fields(line)
				if len(cells) != 7 || line[0] != 's' {
					continue
				}
				species, contig, _ := strings.Cut(string(cells[1]), ".")
				start, size, length := numberIn(string(cells[2])), numberIn(string(cells[3])), numberIn(string(cells[5]))
				reverse := cells[4][0] == '-'
				if reverse {
					start = length - start - size
				}
				rows[species] = append(rows[species], mafRow{span{contig, start, start + size}, length, reverse, cells[6]})
			}
			if !yield(rows) {
				return
			}
		}
	}
}

// speciesOf lays the blocks of one species end to end: real substitutions, indels and repeats, with no rearrangement.
func speciesOf(species string) func(maf []byte) ([]byte, error) {
	return func(maf []byte) ([]byte, error) {
		var letters []byte
		for rows := range mafBlocks(maf) {
			if own := rows[species]; own != nil {
				letters = append(letters, own[0].letters()...)
			}
		}
		return fastaOf(map[string][]byte{species: letters})
	}
}

// assemblyOf restores the contigs of one species, with their own strands. A letter that the alignment lacks is N.
func assemblyOf(species string) func(maf []byte) ([]byte, error) {
	complement := strings.NewReplacer("A", "T", "C", "G", "G", "C", "T", "A", "a", "t", "c", "g", "g", "c", "t", "a")
	return func(maf []byte) ([]byte, error) {
		contigs := map[string][]byte{}
		for rows := range mafBlocks(maf) {
			for _, row := range rows[species] {
				if contigs[row.record] == nil {
					contigs[row.record] = bytes.Repeat([]byte("N"), row.length)
				}
				letters := row.letters()
				if row.reverse {
					letters = []byte(complement.Replace(string(letters)))
					slices.Reverse(letters)
				}
				copy(contigs[row.record][row.start:row.end], letters)
			}
		}
		return fastaOf(contigs)
	}
}

// fastaOf writes records in the order of their names.
func fastaOf(records map[string][]byte) ([]byte, error) {
	var fasta bytes.Buffer
	out := bufio.NewWriter(&fasta)
	for _, name := range slices.Sorted(maps.Keys(records)) {
		writeRecord(out, name, records[name])
	}
	err := out.Flush()
	return fasta.Bytes(), err
}

// speciesTruth gives the published alignment of two species as PAF, in the coordinates of speciesOf.
func speciesTruth(target, query string) func(maf []byte) ([]byte, error) {
	return func(maf []byte) (paf []byte, _ error) {
		lengths := map[string]int{}
		for rows := range mafBlocks(maf) {
			var pair []mafRow
			for _, species := range []string{target, query} {
				if own := rows[species]; own != nil {
					start := lengths[species]
					lengths[species] += len(own[0].letters())
					pair = append(pair, mafRow{span: span{species, start, lengths[species]}, text: own[0].text})
				}
			}
			if len(pair) == 2 {
				paf = appendPAF(paf, pair[0], pair[1])
			}
		}
		return paf, nil
	}
}

// assemblyTruth gives the published alignment of two species as PAF, in the coordinates of assemblyOf.
func assemblyTruth(target, query string) func(maf []byte) ([]byte, error) {
	return func(maf []byte) (paf []byte, _ error) {
		for rows := range mafBlocks(maf) {
			if rows[target] != nil && rows[query] != nil {
				paf = appendPAF(paf, rows[target][0], rows[query][0])
			}
		}
		return paf, nil
	}
}

// appendPAF appends the line that aligns two rows of a block. Of its columns, only the spans and the CIGAR are meant.
func appendPAF(paf []byte, target, query mafRow) []byte {
	var columns []byte
	for i, letter := range target.text {
		switch inTarget, inQuery := letter != '-', query.text[i] != '-'; {
		case inTarget && inQuery:
			columns = append(columns, 'M')
		case inTarget:
			columns = append(columns, 'D')
		case inQuery:
			columns = append(columns, 'I')
		}
	}
	if target.reverse {
		slices.Reverse(columns)
	}
	strand := '+'
	if target.reverse != query.reverse {
		strand = '-'
	}
	paf = fmt.Appendf(paf, "%s\t%d\t%d\t%d\t%c\t%s\t%d\t%d\t%d\t0\t0\t255\tcg:Z:",
		query.record, query.length, query.start, query.end, strand, target.record, target.length, target.start, target.end)
	for len(columns) > 0 {
		rest := bytes.TrimLeft(columns, string(columns[0]))
		paf = fmt.Appendf(paf, "%d%c", len(columns)-len(rest), columns[0])
		columns = rest
	}
	return append(paf, '\n')
}
