package geo

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/geo/columns"
	"github.com/seqjoin/seqjoin/internal/read/geo/crs"
	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/geo/geojson"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// An input is a file of points or shapes, out of its archive and its compression, with all that was opened for it.
type input struct {
	crs     crs.Declaration
	closers []io.Closer
}

// A sidecar opens the file that lies beside a .shp and has the given extension.
// It returns nil if there is none.
type sidecar func(extension string) (io.ReadCloser, error)

func noSidecar(string) (io.ReadCloser, error) { return nil, nil }

var sidecarExtensions = []string{".dbf", ".shx", ".prj", ".cpg"}

func (r *input) open(ctx context.Context, from stream.Input, o Options) (in feature.Input, err error) {
	if from.Data == nil && slices.Contains(sidecarExtensions, strings.ToLower(filepath.Ext(from.Name))) {
		return in, errors.New("this part of a Shapefile holds no shapes; give the .shp")
	}
	files, err := from.List(ctx)
	if err != nil {
		return in, withoutName(err, from)
	}
	in = feature.Input{
		CRS: &r.crs, Fields: o.fields(), Columns: o.Columns, Layer: o.Layer,
		Decimal: o.Decimal, Encoding: o.Encoding, Cap: from.Cap, Temp: from.Dir,
	}
	if !slices.ContainsFunc(files.List, func(f stream.File) bool { return isCalled(f, o.Layer) }) {
		if err := files.JoinDatasets(); err != nil {
			return in, err
		}
	}
	file, err := chooseFile(files, &in.Layer)
	if err != nil {
		return in, err
	}
	raw, err := file.Open()
	if err != nil {
		return in, withoutName(err, from)
	}
	r.keep(raw)
	in.Data, err = stream.DecompressOrZip(raw)
	if err != nil {
		return in, err
	}
	r.keep(in.Data)
	in.Keep, in.Seekable = r.keep, r.seekable(from, file, in.Data)
	beside := sidecar(noSidecar)
	switch {
	case files.Container != "":
		beside = membersBeside(files, file)
	case from.Data == nil && from.Name != "-":
		beside = filesBeside(from.Name)
	}
	in.Beside = func(extension string) (io.Reader, error) {
		other, err := beside(extension)
		if err == nil && other != nil {
			r.keep(other)
		}
		return other, err
	}
	in.Head, err = in.Data.Peek(bufferSize)
	if in.Data.Parts != nil {
		in.Head = nil // only tables come in parts, so no other format may take the first for the whole
	}
	if err == nil && len(in.Head) == bufferSize && geojson.Undecided(in.Head) {
		err = r.lookFurther(&in)
	}
	return in, err
}

// lookFurther finds GeoJSON whose first member is longer than the head, and starts the data again.
func (r *input) lookFurther(in *feature.Input) error {
	in.Head = slices.Clone(in.Head)
	whole, err := in.Seekable()
	if err != nil {
		return err
	}
	in.Seekable = func() (*io.SectionReader, error) { return io.NewSectionReader(whole, 0, whole.Size()), nil }
	word, err := geojson.FirstWord(io.NewSectionReader(whole, 0, whole.Size()))
	if err != nil {
		return err
	}
	in.Head = append(in.Head, word...)
	in.Data, err = stream.DecompressOrZip(io.NewSectionReader(whole, 0, whole.Size()))
	if err == nil {
		r.keep(in.Data)
	}
	return err
}

// seekable reads a regular file in place, and copies any other data.
func (r *input) seekable(from stream.Input, file stream.File, data io.Reader) func() (*io.SectionReader, error) {
	return func() (*io.SectionReader, error) {
		if info, err := os.Stat(file.Label); from.Data == nil && from.Name != "-" && err == nil && info.Mode().IsRegular() {
			whole, err := file.OpenSeekable()
			if err != nil {
				return nil, withoutName(err, from)
			}
			r.keep(whole)
			return whole.SectionReader, nil
		}
		copied, err := from.Dir.Copy(data)
		if err != nil {
			return nil, err
		}
		r.keep(copied)
		return io.NewSectionReader(copied, 0, copied.Size()), nil
	}
}

func (r *input) keep(resource io.Closer) { r.closers = append(r.closers, resource) }

// An unnamedError is one of package stream, less the name of the input.
type unnamedError struct {
	error
	name string
}

func (e unnamedError) Error() string { return strings.TrimPrefix(e.error.Error(), e.name+": ") }
func (e unnamedError) Unwrap() error { return e.error }

func withoutName(err error, from stream.Input) error {
	if from.Name == "-" {
		return unnamedError{err, "standard input"}
	}
	return unnamedError{err, from.Name}
}

// memberExtensions ranks what a folder or an archive may hold. Files of a lower rank are taken for notes on those above.
var memberExtensions = [][]string{
	{".shp"},
	{".gpkg", ".geoparquet", ".parquet", ".arrow", ".feather", ".geojson", ".geojsonl"},
	{".json", ".ndjson", ".csv", ".tsv", ".wkt", ".wkb", ".npy", ".fvecs", ".jsonl", ".xlsx"},
}

// chooseFile returns the one file of data. Among several, layer chooses by name, and is then used up.
func chooseFile(files *stream.Files, layer *string) (stream.File, error) {
	if len(files.List) == 1 && (files.Container == "" || !isCalled(files.List[0], *layer)) {
		return files.List[0], nil
	}
	candidates := slices.DeleteFunc(slices.Clone(files.List), func(f stream.File) bool { return !isCalled(f, *layer) })
	if len(candidates) > 0 {
		*layer = ""
	} else {
		candidates = files.List
	}
	for _, extensions := range memberExtensions {
		others := func(f stream.File) bool {
			return !f.IsDataset() && !slices.Contains(extensions, strings.ToLower(path.Ext(f.Name)))
		}
		if ranked := slices.DeleteFunc(slices.Clone(candidates), others); len(ranked) > 0 {
			candidates = ranked
			break
		}
	}
	if len(candidates) == 1 {
		return candidates[0], nil
	}
	var names []string
	for _, f := range candidates {
		names = append(names, f.Name)
	}
	return stream.File{}, fmt.Errorf("the %s must hold one file of points or shapes, but holds %s; choose one with --layer",
		files.Container, columns.List(names))
}

// isCalled takes a file's path or base name, with or without its extension.
func isCalled(f stream.File, name string) bool {
	stem := strings.TrimSuffix(f.Name, path.Ext(f.Name))
	return name != "" && slices.Contains([]string{f.Name, stem, path.Base(f.Name), path.Base(stem)}, name)
}

func membersBeside(files *stream.Files, file stream.File) sidecar {
	return func(extension string) (io.ReadCloser, error) {
		if other, found := files.Beside(file, extension); found {
			return other.Open()
		}
		return nil, nil
	}
}

func filesBeside(name string) sidecar {
	stem := strings.TrimSuffix(name, filepath.Ext(name))
	if inner := filepath.Ext(stem); strings.EqualFold(inner, ".shp") { // as in roads.shp.gz
		stem = strings.TrimSuffix(stem, inner)
	}
	return func(extension string) (io.ReadCloser, error) {
		for _, suffix := range []string{extension, strings.ToUpper(extension)} {
			if file, err := stream.Open(stem + suffix); !errors.Is(err, os.ErrNotExist) {
				return file, err
			}
		}
		return nil, nil
	}
}

// CRS returns the declared coordinate system, or "". It is final after io.EOF.
// A system that is recognised is given as "EPSG:n".
func (r *input) CRS() string { return r.crs.Name }

// Close releases what the reader opened.
func (r *input) Close() (err error) {
	for _, closer := range slices.Backward(r.closers) {
		err = errors.Join(err, closer.Close())
	}
	r.closers = nil
	return err
}
