package crs

import (
	"fmt"
	"slices"
	"strings"
)

// A Verdict is what is known of two declarations.
type Verdict int

// The verdicts.
const (
	Same Verdict = iota
	Unsure
	Different
)

// firstESRICode starts the codes that ESRI gave to systems which often have one of EPSG too.
const firstESRICode = 37000

// Compare tells whether two declarations name one coordinate system, which holds if either is "". It knows EPSG codes
// in their usual forms, and the names that ESRI gives the commonest systems; other definitions are compared by their content.
// Without the EPSG's tables, a code cannot be compared with a definition, except by their types.
func Compare(a, b string) Verdict {
	if a == "" || b == "" {
		return Same
	}
	codeA, codeB, typeA, typeB := epsgCode(a), epsgCode(b), TypeOf(a), TypeOf(b)
	switch {
	case codeA != 0 && codeA == codeB:
		return Same
	case typeA != Unknown && typeB != Unknown && typeA != typeB:
		return Different
	case codeA != 0 && codeB != 0 && (codeA < firstESRICode) == (codeB < firstESRICode):
		return Different
	case slices.Equal(definition(a), definition(b)):
		return Same
	case keyword(a) != "" && keyword(a) == keyword(b) && !slices.Equal(numbers(a), numbers(b)):
		return Different
	}
	return Unsure
}

// keyword returns the word that a definition starts with, which tells its dialect, or "" for other text.
func keyword(text string) string {
	if match := patterns().name.FindStringSubmatch(strings.TrimSpace(text)); match != nil {
		return strings.ToUpper(match[1])
	}
	return ""
}

// numbers lists those of a definition, without the 0 and 1 that some writers leave out, and the names that they differ in.
func numbers(text string) (values []string) {
	for _, part := range definition(text) {
		for _, word := range strings.Fields(part) {
			if strings.IndexByte("-0123456789", word[0]) >= 0 && word != "0" && word != "1" {
				values = append(values, word)
			}
		}
	}
	slices.Sort(values)
	return slices.Compact(values)
}

// A Type says what a system's coordinates are.
type Type int

// The types of coordinate system.
const (
	Unknown    Type = iota
	Geographic      // longitude and latitude
	Projected
)

// TypeOf returns the type of the system that text declares.
func TypeOf(text string) Type {
	switch word := keyword(text); {
	case text == "":
		return Unknown
	case strings.HasPrefix(word, "PROJ"):
		return Projected
	case strings.HasPrefix(word, "GEOG"):
		return Geographic
	}
	return typeOfCode(epsgCode(text))
}

// typeOfCode knows the ranges of codes that hold systems of one type only, and some common codes outside them.
func typeOfCode(code int) Type {
	switch {
	case code >= 4120 && code <= 4216, code >= 4218 && code <= 4326,
		slices.Contains([]int{4490, 4612, 4617, 4674, 6318, 6668, 7844}, code):
		return Geographic
	case code >= 2000 && code < 3819, code >= 21000 && code < 33000, code == webMercator, code == 5070:
		return Projected
	}
	return Unknown
}

// Describe names a declaration in a message.
func Describe(text string) string {
	if match := patterns().name.FindStringSubmatch(text); match != nil {
		return fmt.Sprintf("%.80q", match[2])
	}
	code := epsgCode(text)
	for _, series := range utmSeries {
		if zone := code - series.base; zone >= series.first && zone <= series.last {
			return fmt.Sprintf("%s (UTM zone %d)", text, zone)
		}
	}
	if code == 0 {
		return fmt.Sprintf("%.80q", text)
	}
	return text
}
