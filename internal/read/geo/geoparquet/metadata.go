package geoparquet

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/frame"
)

// metadata is the value of the key "geo".
type metadata struct {
	Primary string                    `json:"primary_column"`
	Columns map[string]geometryColumn `json:"columns"`
}

type geometryColumn struct {
	Encoding string          `json:"encoding"`
	Edges    string          `json:"edges"`
	CRS      json.RawMessage `json:"crs"`
}

// metadataOf takes the logical types of a file without the key.
func metadataOf(file *frame.Schema) (m metadata, err error) {
	if text := file.Geo; text != "" {
		if err := json.Unmarshal([]byte(text), &m); err != nil {
			return m, fmt.Errorf("the GeoParquet metadata is damaged (%w); copy or save the file again", err)
		}
		return m, nil
	}
	m.Columns = map[string]geometryColumn{}
	for _, c := range file.Columns {
		if c.CRS == "" {
			continue
		}
		if m.Primary == "" {
			m.Primary = c.Name
		}
		system := strings.Replace(c.CRS, "srid:", "EPSG:", 1)
		if system == "EPSG:0" || strings.HasPrefix(system, "projjson:") { // none, or one that lies under another key
			system = ""
		}
		column := geometryColumn{Encoding: "WKB", CRS: json.RawMessage(system)}
		if c.Spherical {
			column.Edges = "spherical"
		}
		m.Columns[c.Name] = column
	}
	return m, nil
}

// projJSON is what tells coordinate systems apart in PROJJSON.
type projJSON struct {
	Type, Name string
	ID         struct {
		Authority string
		Code      json.RawMessage
	}
	Conversion struct{ Parameters []struct{ Value json.Number } }
	Source     *projJSON `json:"source_crs"`
	Components []*projJSON
}

// system returns the column's coordinate system as package crs takes it. An absent one stands for
// longitude and latitude, but some writers leave out any system, so it declares nothing.
func (c geometryColumn) system() string {
	var text string
	var system *projJSON
	switch {
	case json.Unmarshal(c.CRS, &text) == nil:
		return text
	case json.Unmarshal(c.CRS, &system) != nil:
		return string(c.CRS)
	}
	return system.text()
}

func (p *projJSON) text() string {
	switch {
	case p == nil:
		return ""
	case p.Source != nil:
		return p.Source.text()
	case len(p.Components) > 0: // the horizontal one comes first
		return p.Components[0].text()
	case p.ID.Authority != "":
		return p.ID.Authority + ":" + strings.Trim(string(p.ID.Code), `"`)
	}
	// The keywords PROJECTED and GEOGRAPHIC are those of no dialect of WKT, so the numbers are compared only among themselves.
	text := fmt.Sprintf(`%s["%s"`, strings.ToUpper(strings.TrimSuffix(p.Type, "CRS")), strings.ReplaceAll(p.Name, `"`, ""))
	for _, parameter := range p.Conversion.Parameters {
		text += fmt.Sprintf(`,PARAMETER["",%s]`, parameter.Value)
	}
	return text + "]"
}
