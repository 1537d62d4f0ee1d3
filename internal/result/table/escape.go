package table

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

func appendPlain(line []byte, cell string) []byte {
	switch len(cell) { // most separators: spares a call to copy
	case 0:
		return line
	case 1:
		return append(line, cell[0])
	}
	return append(line, cell...)
}

// appendTSV uses Go's escapes for whatever a reader could take for the end of a cell or a line, and for a quote that
// starts the cell. A backslash is doubled only where it would read as an escape, so no two names are written alike.
func appendTSV(line []byte, cell string) []byte {
	if isPlainASCII(cell) {
		return append(line, cell...)
	}
	var buffer [16]byte
	for at := 0; at < len(cell); {
		r, size := utf8.DecodeRuneInString(cell[at:])
		switch next, _ := utf8.DecodeRuneInString(cell[at+size:]); {
		case breaksRow(r):
			quoted := strconv.AppendQuoteRune(buffer[:0], r)
			line = append(line, quoted[1:len(quoted)-1]...)
		case r == '"' && at == 0, r == '\\' && (strings.ContainsRune(`abfnrtuvx"\`, next) || breaksRow(next)):
			line = append(line, '\\', cell[at])
		default:
			line = append(line, cell[at:at+size]...)
		}
		at += size
	}
	return line
}

func isPlainASCII(cell string) bool {
	for i := range len(cell) {
		if c := cell[i]; c < ' ' || c > '~' || c == '\\' || c == '"' {
			return false
		}
	}
	return true
}

// InTSV returns a text as TSV has it.
func InTSV(text string) string { return string(appendTSV(nil, text)) }

func breaksRow(r rune) bool { return unicode.IsControl(r) || r == '\u2028' || r == '\u2029' }

// appendCSV quotes by RFC 4180, and puts an apostrophe before what a spreadsheet would run as a formula.
// Semicolons and tabs are quoted too, since some spreadsheets split at them.
func appendCSV(line []byte, cell string) []byte {
	quote := ""
	if strings.ContainsAny(cell, "\",;\t\r\n") {
		quote = `"`
	}
	line = append(line, quote...)
	if isFormula(strings.TrimLeft(cell, "'")) { // one more apostrophe keeps '=x apart from =x
		line = append(line, '\'')
	}
	for i := range len(cell) {
		if cell[i] == '"' {
			line = append(line, '"')
		}
		line = append(line, cell[i])
	}
	return append(line, quote...)
}

// isFormula spares a plain number, which a spreadsheet takes for just that.
func isFormula(cell string) bool {
	if cell == "" || strings.IndexByte("=+-@\t\r", cell[0]) < 0 {
		return false
	}
	if strings.Trim(cell[1:], ".0123456789eE+-") != "" { // the usual case, which spares an error's allocation
		return true
	}
	_, err := strconv.ParseFloat(cell, 64)
	return err != nil || strings.ContainsAny(cell, "xX")
}

// appendJSON appends a string. One that needs any care gets the escapes of encoding/json, which would allocate.
func appendJSON(line []byte, cell string) []byte {
	const named, letters, hex = "\"\\\b\f\n\r\t", `"\bfnrt`, "0123456789abcdef"
	line = append(line, '"')
	if isPlainASCII(cell) {
		return append(append(line, cell...), '"')
	}
	for at, r := range cell {
		invalid := r == utf8.RuneError && !strings.HasPrefix(cell[at:], "\ufffd")
		switch i := strings.IndexRune(named, r); {
		case i >= 0:
			line = append(line, '\\', letters[i])
		case r < ' ' || invalid || strings.ContainsRune("<>&\u2028\u2029", r):
			line = append(line, '\\', 'u', hex[r>>12], hex[r>>8&15], hex[r>>4&15], hex[r&15])
		default:
			line = utf8.AppendRune(line, r)
		}
	}
	return append(line, '"')
}
