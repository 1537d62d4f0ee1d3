// Package crs recognises coordinate systems by their codes, names and well-known text.
package crs

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/seqjoin/seqjoin/internal/read/table"
)

const webMercator, wgs84, wgs84WithHeights = 3857, 4326, 4979

var (
	webMercatorAliases = []int{900913, 3785, 102100, 102113}

	// Names are folded, and shortened by shortName.
	systemNames = map[string]int{
		"wgs84": 4326, "crs84": 4326, "nad83": 4269, "crs83": 4269, "nad27": 4267,
		"crs27": 4267, "etrs89": 4258, "gda94": 4283, "gda2020": 7844,
		"wgs84webmercatorauxiliarysphere": webMercator, "wgs84webmercator": webMercator, "wgs84pseudomercator": webMercator,
		"webmercator": webMercator, "googlemapsglobalmercator": webMercator, "wgs84worldmercator": 3395,
		"britishnationalgrid": 27700, "osgb1936britishnationalgrid": 27700, "osgb36britishnationalgrid": 27700,
		"rgf93lambert93": 2154, "rgf1993lambert93": 2154, "rgf93v1lambert93": 2154, "etrs89laea": 3035, "etrs89laeaeurope": 3035,
		"rdnew": 28992, "amersfoortrdnew": 28992, "ch1903lv95": 2056, "nad83conusalbers": 5070, "nad83contiguoususaalbers": 5070,
	}
	shortName = strings.NewReplacer(
		"gcs", "", "wgs1984", "wgs84", "northamerican19", "nad", "nad19", "nad", "etrs1989", "etrs89", "gda1994", "gda94")

	// The code of a UTM zone is base plus its number.
	utmSeries = []struct {
		format            string
		base, first, last int
	}{
		{"wgs84utmzone%dn", 32600, 1, 60}, {"wgs84utmzone%ds", 32700, 1, 60},
		{"nad83utmzone%dn", 26900, 1, 23}, {"nad27utmzone%dn", 26700, 1, 22}, {"etrs89utmzone%dn", 25800, 28, 38},
	}
)

type crsPatterns struct{ code, authority, name, element *regexp.Regexp }

var patterns = sync.OnceValue(func() crsPatterns {
	return crsPatterns{
		code:      regexp.MustCompile(`(?i)^(?:[^\[]*(?:EPSG|ESRI)(?:[^\[]*[:/#])?)?\s*(\d+)$`),
		authority: regexp.MustCompile(`(?i)(?:AUTHORITY|ID)\[\s*"(?:EPSG|ESRI)"\s*,\s*"?(\d+)"?\s*\]\s*\]$`),
		name:      regexp.MustCompile(`^(\w+)\s*\[\s*"([^"]*)"`),
		element: regexp.MustCompile(
			`(?i)\b(DATUM|PRIMEM|PROJECTION|METHOD|PARAMETER|SPHEROID|ELLIPSOID|\w*UNIT)\[\s*"([^"]*)"((?:\s*,\s*[-+.\deE]+)*)`),
	}
})

// epsgCode returns 0 for a system that it does not recognise.
func epsgCode(text string) int {
	text = strings.TrimSpace(text)
	for _, pattern := range []*regexp.Regexp{patterns().code, patterns().authority} {
		if match := pattern.FindStringSubmatch(text); match != nil {
			code, _ := strconv.Atoi(match[1]) // digits, perhaps too many to be a code
			if slices.Contains(webMercatorAliases, code) {
				return webMercator
			}
			if code == wgs84WithHeights {
				return wgs84
			}
			return code
		}
	}
	match := patterns().name.FindStringSubmatch(text)
	if match == nil {
		return codeOfName(text[strings.LastIndexAny(text, ":")+1:],
			text[strings.LastIndexAny(text, "/")+1:], strings.TrimPrefix(text, "urn:ogc:def:"), text)
	}
	// People change a definition's unit and keep its name.
	code, parts := codeOfName(match[2]), definition(text)
	geographic := typeOfCode(code) == Geographic
	projected := strings.HasPrefix(strings.ToUpper(match[1]), "PROJ")
	if projected == geographic || projected && !slices.Contains(parts, "unit 1") {
		return 0
	}
	return code
}

func codeOfName(titles ...string) int {
	for _, title := range titles {
		name := shortName.Replace(table.Fold(title))
		if code, ok := systemNames[name]; ok {
			return code
		}
		for _, series := range utmSeries {
			for zone := series.first; zone <= series.last && strings.HasPrefix(name, series.format[:5]); zone++ {
				if name == fmt.Sprintf(series.format, zone) {
					return series.base + zone
				}
			}
		}
	}
	return 0
}

// definition lists what a system's well-known text defines, without the titles,
// order and digits that vary between writers. Other text stands for itself.
func definition(text string) (parts []string) {
	for _, match := range patterns().element.FindAllStringSubmatch(text, -1) {
		part := strings.ToLower(match[1])
		switch {
		case strings.HasSuffix(part, "unit"):
			part = "unit"
		case part != "spheroid" && part != "ellipsoid":
			part += " " + shortName.Replace(strings.Replace(table.Fold(strings.TrimPrefix(match[2], "D_")), "datum", "", 1))
		}
		for _, number := range strings.Split(match[3], ",")[1:] {
			value, _ := strconv.ParseFloat(strings.TrimSpace(number), 64) // nonsense counts as 0
			part += fmt.Sprintf(" %.10g", value)
		}
		parts = append(parts, part)
	}
	if parts == nil {
		return strings.Fields(strings.ToLower(text))
	}
	slices.Sort(parts)
	return parts
}

// A Declaration is the one coordinate system of a file.
type Declaration struct {
	Name string // "EPSG:n" if it is recognised; "" if none was declared
	last string
	srid uint32
}

// DeclareSRID is Declare for the code of one shape. The code 0 says nothing.
func (d *Declaration) DeclareSRID(srid uint32) error {
	if srid == 0 || srid == d.srid {
		return nil
	}
	d.srid = srid
	return d.Declare(fmt.Sprintf("EPSG:%d", srid))
}

// Declare takes a name or definition, and fails if that is of another system than those before.
func (d *Declaration) Declare(text string) error {
	if text == d.last {
		return nil
	}
	name := strings.TrimSpace(text)
	if code := epsgCode(name); code != 0 {
		name = fmt.Sprintf("EPSG:%d", code)
	}
	if Compare(d.Name, name) != Same {
		return fmt.Errorf("the coordinate system changes from %.60q to %.60q; convert the shapes to one", d.Name, name)
	}
	d.last = text
	if name != "" {
		d.Name = name
	}
	return nil
}
