// Package xlsx streams a sheet of a workbook in Office Open XML (ECMA-376, part 1, SpreadsheetML).
// A formula gives the value that was saved with it.
package xlsx

import (
	"archive/zip"
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/klauspost/compress/flate"

	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/storage/labels"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A part may unpack to freeBytes, and maxRatio times the workbook's size beyond that.
const freeBytes, maxRatio = 1 << 30, 1000

// maxEntries bounds the sheets, the relationships and the styles. Excel allows 65,490 styles.
const maxEntries = 1 << 16

type workbook struct {
	archive *zip.Reader
	size    int64
	sheets  []sheetEntry
	// related gives the part that an identifier or the last word of a type stands for.
	related map[string]string
	epoch   epoch
	styles  []style
	strings *labels.Table
	count   int64 // of the strings
	// awaitsComputing is set by libraries that write formulas and cannot compute them. Spreadsheets do not save it.
	awaitsComputing bool
	build           string // of the program that is said to have saved the workbook
}

// byXlsxWriter recognises the library behind polars and pandas, which passes for the first build of Excel 2007.
func (w *workbook) byXlsxWriter() bool { return w.awaitsComputing && w.build == "4505" }

func isTrue(value string) bool { return value == "1" || value == "true" }

type sheetEntry struct {
	name, part string
	hidden     bool
}

// A limitError is about a workbook that may be sound, but is too large to be read.
type limitError string

func (e limitError) Error() string { return string(e) + "; save the table as CSV or Parquet" }

func damaged(cause error) error {
	if cause == nil || errors.Is(cause, stream.ErrWindow) || errors.As(cause, new(limitError)) {
		return cause
	}
	return fmt.Errorf("the workbook is damaged or cut short (%w); download or save it again", cause)
}

// Open returns the sheet of that name or number from 1, or for "" the first that is visible and holds a table.
func Open(file *io.SectionReader, name string, limit stream.Cap, dir *store.Dir) (*Sheet, error) {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, damaged(err)
	}
	archive.RegisterDecompressor(zip.Deflate, flate.NewReader)
	w := &workbook{
		archive: archive, size: file.Size(), epoch: epoch1900, strings: labels.New(dir, int64(min(limit.Room()/2, 256<<20))),
	}
	switch {
	case w.find("mimetype") != nil:
		return nil, errors.New("this is an OpenDocument file; save it as .xlsx or CSV")
	case w.find("xl/workbook.bin") != nil:
		return nil, errors.New("this is a binary workbook (.xlsb); save it as .xlsx or CSV")
	case w.find("[Content_Types].xml") == nil:
		return nil, errors.New(`this is a zip archive; unpack it with "unzip" and give the file inside`)
	}
	if err := w.readParts(); err != nil {
		return nil, damaged(err)
	}
	if len(w.sheets) == 0 {
		return nil, errors.New("this Office document has no worksheet; save the table as .xlsx or CSV")
	}
	return w.choose(name, limit)
}

func (w *workbook) find(name string) *zip.File {
	for _, f := range w.archive.File {
		if strings.EqualFold(strings.TrimPrefix(strings.ReplaceAll(f.Name, `\`, "/"), "/"), name) {
			return f
		}
	}
	return nil
}

func (w *workbook) open(name string) (*tagScanner, io.Closer, error) {
	f := w.find(name)
	if f == nil {
		return nil, nil, fmt.Errorf("it lacks the part %.60q", name)
	}
	if f.UncompressedSize64 > freeBytes+maxRatio*uint64(w.size) {
		return nil, nil, limitError(
			fmt.Sprintf("a part unpacks past the limit of 1 GiB more than %d times the workbook's size", maxRatio))
	}
	data, err := f.Open()
	if err != nil {
		return nil, nil, err
	}
	text, err := stream.Text(data)
	return &tagScanner{source: bufio.NewReaderSize(text, 32<<10)}, data, err
}

// visit calls use at each tag of a part, unless its name is "".
func (w *workbook) visit(name string, use func(*tagScanner)) error {
	if name == "" {
		return nil
	}
	s, closer, err := w.open(name)
	if err != nil {
		return err
	}
	for s.next() {
		use(s)
		if len(w.sheets) > maxEntries || len(w.related) > maxEntries || len(w.styles) > maxEntries {
			s.err = limitError(fmt.Sprintf("the workbook has more sheets or styles than the limit of %d", maxEntries))
		}
	}
	return cmp.Or(s.err, closer.Close())
}

// relate reads the relationships of a part, or for "" of the package.
func (w *workbook) relate(part string) error {
	w.related = map[string]string{}
	folder, base := path.Split(part)
	return w.visit(folder+"_rels/"+base+".rels", func(s *tagScanner) {
		if string(s.name) != "Relationship" {
			return
		}
		a := s.all()
		target, absolute := strings.CutPrefix(a["Target"], "/")
		if !absolute {
			target = path.Join(folder, target)
		}
		w.related["/"+path.Base(a["Type"])] = target
		if path.Base(a["Type"]) == "worksheet" {
			w.related[a["Id"]] = target
		}
	})
}

func (w *workbook) readParts() error {
	if err := w.relate(""); err != nil {
		return err
	}
	main := w.related["/officeDocument"]
	if err := w.relate(main); err != nil {
		return err
	}
	err := w.visit(main, func(s *tagScanner) {
		switch string(s.name) {
		case "workbookPr":
			if isTrue(s.all()["date1904"]) {
				w.epoch = epoch1904
			}
		case "calcPr":
			w.awaitsComputing = isTrue(s.all()["fullCalcOnLoad"])
		case "fileVersion":
			w.build = s.all()["rupBuild"]
		case "sheet":
			if a := s.all(); w.related[a["id"]] != "" {
				w.sheets = append(w.sheets,
					sheetEntry{a["name"], w.related[a["id"]], a["state"] != "" && a["state"] != "visible"})
			}
		}
	})
	return cmp.Or(err, w.readStyles(), w.readStrings())
}

func (w *workbook) readStrings() error {
	var text []byte
	part := w.related["/sharedStrings"]
	if w.find(part) == nil {
		return nil // some writers name the part and leave it out
	}
	return w.visit(part, func(s *tagScanner) {
		if string(s.name) == "si" {
			text = s.appendString(text[:0], "/si")
			s.err = cmp.Or(s.err, w.strings.Add(text))
			w.count++
		}
	})
}
