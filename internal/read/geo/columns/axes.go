package columns

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/seqjoin/seqjoin/internal/read/geo/degrees"
	"github.com/seqjoin/seqjoin/internal/read/table"
)

// placeNames holds the folded words for longitude and for latitude. Words that also mean length and width are left out.
var placeNames = sync.OnceValue(func() (folded [2][]string) {
	for axis, names := range [2]string{
		"lon long lng longitude longitud longitudine längengrad laengengrad " +
			"geogr.länge geographische_länge geografische_länge lengtegraad " +
			"lengdegrad længdegrad pituusaste długość_geograficzna zeměpisná_délka " +
			"boylam bujur kinh_độ intptlon intptlong londd longdd londeg xlong " +
			"долгота довгота γεωγραφικό_μήκος خط_الطول קו_אורך देशांतर ลองจิจูด 经度 經度 経度 경도",
		"lat latitude latitud latitudine breitengrad geogr.breite geographische_breite " + //nolint:misspell // Italian
			"geografische_breite breedtegraad " +
			"breddegrad leveysaste szerokość_geograficzna zeměpisná_šířka enlem lintang vĩ_độ intptlat latdd latdeg ylat " +
			"широта γεωγραφικό_πλάτος خط_العرض קו_רוחב अक्षांश ละติจูด 纬度 緯度 위도",
	} {
		for name := range strings.FieldsSeq(names) {
			folded[axis] = append(folded[axis], table.Fold(name))
		}
	}
	return folded
})

var planeNames = [2][]string{
	{"x", "easting", "eastings", "east", "xcoord", "xcoordinate", "coordx", "pointx", "rechtswert", "ostwert"},
	{"y", "northing", "northings", "north", "ycoord", "ycoordinate", "coordy", "pointy", "hochwert", "nordwert"},
}

// words cuts a name where its case or its class of character changes, and returns the words with their case folded.
func words(name string) (folded []string) {
	var spaced strings.Builder
	previous := ' '
	for _, c := range name {
		if unicode.IsLower(previous) && unicode.IsUpper(c) || unicode.IsLetter(previous) != unicode.IsLetter(c) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(c)
		previous = c
	}
	for word := range strings.FieldsSeq(spaced.String()) {
		folded = append(folded, table.Fold(word))
	}
	return folded
}

// HemisphereIn returns the hemisphere in a name such as "Longitude (°W)" or "lat [deg S]".
// Without a unit or brackets a letter may mean anything, as in "lat_s" for a start.
func HemisphereIn(name string) (h degrees.Hemisphere) {
	if at := strings.IndexAny(name, "°º(["); at >= 0 {
		for _, word := range words(name[at:]) {
			if found := degrees.HemisphereOf(word); found.Sign != 0 {
				h = found
			}
		}
	}
	return h
}

// qualifier returns what a name holds besides a word for the axis: "stop" for "stop_lat", "stopLat" and "stoplatitude".
func qualifier(name string, axis degrees.Axis) (rest string, ok bool) {
	if name == "" {
		return "", false
	}
	names := placeNames()[axis]
	if slices.Contains(names, table.Fold(name)) {
		return "", true
	}
	hasHemisphere := HemisphereIn(name).Sign != 0
	for _, word := range words(name) {
		if !ok {
			word, ok = cutAxis(word, names)
		}
		if word != "n" && word != "e" && word != "x" && word != "y" && (!hasHemisphere || degrees.HemisphereOf(word).Sign == 0) {
			rest += word
		}
	}
	return rest, ok
}

// cutAxis removes a name from a word. Only one too long to be there by chance may be a part of it.
func cutAxis(word string, names []string) (rest string, ok bool) {
	if slices.Contains(names, word) {
		return "", true
	}
	for _, name := range names {
		if rest, ok := strings.CutSuffix(word, name); ok && len(name) > 5 {
			return rest, true
		}
	}
	return word, false
}

// Mentions reports whether the name of column c has a word for the axis.
func (h Header) Mentions(c int, axis degrees.Axis) bool {
	_, ok := qualifier(h[c], axis)
	return ok
}

// XY returns the columns of x and y, or nil unless there is one of each.
func (h Header) XY() []int {
	x, y := h.Called(planeNames[0]...), h.Called(planeNames[1]...)
	if len(x) != 1 || len(y) != 1 {
		return nil
	}
	return []int{x[0], y[0]}
}

// Meaning returns "x" for any name of x or longitude, "y" likewise, and any other name in lower case.
func Meaning(name string) string {
	for axis, meaning := range []string{"x", "y"} {
		if _, ok := qualifier(name, degrees.Axis(axis)); ok || slices.Contains(planeNames[axis], table.Fold(name)) {
			return meaning
		}
	}
	return strings.ToLower(name)
}

// LonLat returns the columns of longitude and latitude among the given ones, or
// nil. Their names must be qualified alike, and plain names come first.
func (h Header) LonLat(among []int) ([]int, error) {
	latitudes := map[string][]int{}
	for _, c := range among {
		if rest, ok := qualifier(h[c], degrees.Latitude); ok && len(latitudes[rest]) < 2 {
			latitudes[rest] = append(latitudes[rest], c)
		}
	}
	var plain, pairs []int
	for _, c := range among {
		rest, ok := qualifier(h[c], degrees.Longitude)
		if !ok {
			continue
		}
		for _, latitude := range latitudes[rest] {
			pairs = append(pairs, c, latitude)
			if rest == "" {
				plain = append(plain, c, latitude)
			}
		}
	}
	if plain != nil {
		pairs = plain
	}
	if len(pairs) > 2 {
		return nil, fmt.Errorf(
			"both columns %d,%d (%q, %q) and %d,%d (%q, %q) hold longitude and latitude; choose one pair with --columns",
			pairs[0]+1, pairs[1]+1, h[pairs[0]], h[pairs[1]], pairs[2]+1, pairs[3]+1, h[pairs[2]], h[pairs[3]])
	}
	return pairs, nil
}
