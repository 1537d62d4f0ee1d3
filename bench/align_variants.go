package main

import (
	"errors"
	"os"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/align/planted"
)

const (
	// A variant of structuralLength letters or more is structural, and a shorter one is small.
	structuralLength = 50
	// minimap2's variants count only in lines of at least this mapping quality.
	minimap2MinMapQ = 5
)

// readSmallVariants returns the records of a VCF file that pass its filters and are not structural.
func readSmallVariants(path string) (variants []planted.Variant, err error) {
	text, err := os.ReadFile(path)
	for line := range strings.Lines(string(text)) {
		f := strings.Fields(line)
		switch {
		case line[0] == '#':
		case len(f) < 8:
			return nil, errors.New(path + " is not VCF")
		case f[6] == "PASS" && !strings.Contains(f[7], "SVTYPE"):
			variants = append(variants, planted.Variant{Position: int64(numberIn(f[1]) - 1), Ref: f[3], Alt: f[4]})
		}
	}
	return variants, err
}

// readEvents returns the rows of a file that --sv wrote.
func readEvents(path string) (calls []planted.Call, err error) {
	text, err := os.ReadFile(path)
	_, rows, _ := strings.Cut(string(text), "\n")
	for row := range strings.Lines(rows) {
		f := strings.Fields(row)
		if len(f) < 7 {
			return nil, errors.New(path + " is no table of structural variants")
		}
		at := func(column int) int64 { return int64(numberIn(f[column])) }
		calls = append(calls, planted.Call{Type: f[0], TargetStart: at(2), TargetEnd: at(3), QueryStart: at(5), QueryEnd: at(6)})
	}
	return calls, err
}

// variantsOfLines reads the differences from the cs tags of minimap2's PAF, and counts the structural gaps.
// A column with an N is no variant. A gap is given by its letters alone, without the letter before it.
func variantsOfLines(path string) (small []planted.Variant, longGaps int, err error) {
	_, err = readMatches(path, primaryLines(minimap2MinMapQ, func(f []string) ([]match, error) {
		tag := slices.IndexFunc(f, func(cell string) bool { return strings.HasPrefix(cell, "cs:Z:") })
		if tag < pafSpanColumns {
			return nil, errors.New("no cs:Z tag")
		}
		position := int64(numberIn(f[7]))
		for cs := strings.ToUpper(f[tag][len("cs:Z:"):]); cs != ""; {
			end := 1 + strings.IndexAny(cs[1:]+":", ":*+-")
			op, value := cs[0], cs[1:end]
			cs = cs[end:]
			v := planted.Variant{Position: position}
			switch op {
			case ':':
				position += int64(numberIn(value))
				continue
			case '*':
				v.Ref, v.Alt = value[:len(value)/2], value[len(value)/2:]
			case '+':
				v.Alt = value
			case '-':
				v.Ref = value
			}
			position += int64(len(v.Ref))
			if len(value) >= structuralLength {
				longGaps++
			} else if !strings.Contains(value, "N") {
				small = append(small, v)
			}
		}
		return nil, nil
	}))
	return small, longGaps, err
}

func countSNPs(variants []planted.Variant) (snps int) {
	for _, v := range variants {
		if len(v.Ref) == 1 && len(v.Alt) == 1 {
			snps++
		}
	}
	return snps
}
