package vcf

import (
	"fmt"
	"slices"
	"strings"
)

// A definition gives the meaning of a name in the header.
type definition struct{ name, description string }

var filterDefinitions = []definition{
	{"Rival", "The alignment has a rival place"},
	{"Short", "The alignment is short"},
	{"Divergent", "The alignment is far less alike than the rest of the query"},
	{"Conflict", "Another part of the query disagrees"},
}

// A filterSet has a bit for each of filterDefinitions that a record fails.
type filterSet uint8

const pass filterSet = 0

func parseFilters(text string) (set filterSet, err error) {
	if text == "" {
		return pass, nil
	}
	for name := range strings.SplitSeq(text, ";") {
		bit := slices.IndexFunc(filterDefinitions, func(d definition) bool { return d.name == name })
		if bit < 0 {
			return pass, fmt.Errorf("the VCF has no filter %q", name)
		}
		set |= 1 << bit
	}
	return set, nil
}

// orElse returns the filters of an allele that two calls support: it passes if either does.
func (s filterSet) orElse(other filterSet) filterSet {
	if s == pass || other == pass {
		return pass
	}
	return s | other
}

func (s filterSet) appendTo(text []byte) []byte {
	if s == pass {
		return append(text, "PASS"...)
	}
	for bit, d := range filterDefinitions {
		if s>>bit&1 != 0 {
			text = append(append(text, d.name...), ';')
		}
	}
	return text[:len(text)-1]
}
