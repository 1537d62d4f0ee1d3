package shapefile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"

	"github.com/seqjoin/seqjoin/internal/read/geo/columns"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/read/table"
)

// dbfBlock is the size of a dBASE header, and of each field's description.
const dbfBlock = 32

// A dbf reads some fields from the rows of a dBASE table.
type dbf struct {
	source  *bufio.Reader
	left    int64 // rows
	row     []byte
	spans   [][2]int // of the fields in a row
	cells   [][]byte
	decoder *encoding.Decoder // nil for UTF-8, or if none is declared
	guessed bool
}

// languageDrivers maps the header's byte 29 to a code page. Its commonest value,
// 0x57, means only the writer's own.
var languageDrivers = map[byte]string{
	0x01: "437", 0x02: "850", 0x03: "1252", 0x13: "932", 0x26: "866",
	0x4d: "936", 0x4e: "949", 0x4f: "950", 0x58: "1252", 0x59: "1252",
	0x64: "852", 0x65: "866", 0x78: "950", 0x79: "949", 0x7a: "936", 0x7b: "932", 0x7c: "874", 0x7d: "1255", 0x7e: "1256",
	0xc8: "1250", 0xc9: "1251", 0xca: "1254", 0xcb: "1253", 0xcc: "1257",
}

var codePageNames = map[string]string{"932": "shift_jis", "sjis": "shift_jis", "936": "gbk", "949": "euc-kr", "950": "big5"}

// findDecoder returns nil for UTF-8, and for a code page that it does not know.
func findDecoder(codePage string) *encoding.Decoder {
	short := table.Fold(codePage)
	for _, prefix := range []string{"ansi", "oem", "cp", "windows", "iso"} {
		short = strings.TrimPrefix(short, prefix)
	}
	if short == "utf8" || short == "65001" || short == "" {
		return nil
	}
	for _, name := range []string{
		codePageNames[short], "windows-" + short, "iso-8859-" + strings.TrimPrefix(short, "8859"), "ibm" + short, codePage,
	} {
		if e, err := htmlindex.Get(name); err == nil {
			return e.NewDecoder()
		}
		if e, err := ianaindex.IANA.Encoding(name); err == nil && e != nil {
			return e.NewDecoder()
		}
	}
	return nil
}

func openDBF(file io.Reader, wanted []columns.Field, codePage string) (*dbf, error) {
	d := &dbf{source: bufio.NewReaderSize(file, bufferSize)}
	head := make([]byte, dbfBlock)
	if err := d.read(head); err != nil {
		return nil, err
	}
	d.left = int64(binary.LittleEndian.Uint32(head[4:]))
	headSize, rowSize := int(binary.LittleEndian.Uint16(head[8:])), int(binary.LittleEndian.Uint16(head[10:]))
	damaged := errors.New("the header of the .dbf is damaged")
	if headSize < dbfBlock || rowSize == 0 {
		return nil, damaged
	}
	if codePage == "" {
		codePage = languageDrivers[head[29]]
	}
	d.row, d.decoder = make([]byte, rowSize), findDecoder(codePage)
	fields := make([]byte, headSize-dbfBlock)
	if err := d.read(fields); err != nil || len(wanted) == 0 {
		return d, err
	}
	var names columns.Header
	var types []byte
	starts := []int{1} // behind the mark of deletion
	for ; len(fields) >= dbfBlock && fields[0] != '\r'; fields = fields[dbfBlock:] {
		name, _, _ := bytes.Cut(fields[:11], []byte{0})
		names, types = append(names, string(d.decode(name))), append(types, fields[11])
		starts = append(starts, starts[len(starts)-1]+int(fields[16]))
	}
	found, _, err := names.Find(wanted)
	if err != nil {
		return nil, err
	}
	if starts[len(names)] > rowSize {
		return nil, damaged
	}
	for i, c := range found {
		if strings.IndexByte("CNFDL", types[c]) < 0 {
			return nil, fmt.Errorf("%s: the field %q has the type %q; choose one of text, numbers or dates",
				wanted[i].Flag, names[c], types[c])
		}
		d.spans = append(d.spans, [2]int{starts[c], starts[c+1]})
	}
	return d, nil
}

func (d *dbf) read(p []byte) error {
	_, err := io.ReadFull(d.source, p)
	switch {
	case stream.IsShort(err):
		return errors.New("the .dbf is cut short; copy or download it again")
	case err != nil:
		return fmt.Errorf("the .dbf: %w", err)
	}
	return nil
}

func (d *dbf) next() (cells [][]byte, deleted bool, err error) {
	if d.left == 0 {
		return nil, false, errors.New("the .dbf has fewer rows than the .shp has shapes; they do not belong together")
	}
	d.left--
	if err := d.read(d.row); err != nil {
		return nil, false, err
	}
	d.cells = d.cells[:0]
	for _, span := range d.spans {
		d.cells = append(d.cells, d.decode(bytes.Trim(d.row[span[0]:span[1]], " \x00")))
	}
	return d.cells, d.row[0] == '*', nil
}

func (d *dbf) decode(text []byte) []byte {
	decoder := d.decoder
	if decoder == nil {
		if utf8.Valid(text) {
			return text
		}
		decoder, d.guessed = charmap.Windows1252.NewDecoder(), true
	}
	decoded, _ := decoder.Bytes(text) // a bad byte becomes U+FFFD
	return decoded
}
