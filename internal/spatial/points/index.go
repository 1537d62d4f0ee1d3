package points

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/geo"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/labels"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	coordinatesSection = "coordinates"
	namesSection       = "names"
	// missingBits is the one NaN that an index holds.
	missingBits = 0x7ff8 << 48
	// storedWords is how many words are read at a time.
	storedWords = 1 << 13
)

// WriteIndex adds the sections of a source to w. They depend on no metric, unit or threshold.
func WriteIndex(ctx context.Context, job *engine.Job, options geo.Options, source archive.Source, w *archive.Writer) error {
	s := &side{name: source.Label()}
	defer s.close()
	if err := s.open(ctx, job, source, options); err != nil {
		return err
	}
	w.Begin(coordinatesSection)
	out := bufio.NewWriter(w)
	err := s.eachRow(ctx, func(_ int64, coordinates []float64) error {
		for d, x := range coordinates {
			if math.IsNaN(x) {
				coordinates[d] = math.Float64frombits(missingBits)
			}
		}
		if slices.ContainsFunc(coordinates, math.IsNaN) {
			s.missing++
		}
		_, _ = out.Write(store.Bytes(coordinates)) // bufio keeps the error
		return nil
	})
	if err := cmp.Or(source.Explain(err), out.Flush()); err != nil {
		return err
	}
	s.warn(job)
	names := labels.New(job.Dir, job.Budget()/4)
	for _, name := range s.columns {
		err = cmp.Or(err, names.Add([]byte(name)))
	}
	w.Facts["dimensions"] = fmt.Sprint(len(s.columns))
	w.Facts["missing"], w.Facts["lonlat"] = fmt.Sprint(s.missing), fmt.Sprint(s.lonLat)
	return cmp.Or(err, names.Save(w, namesSection), s.Save(w))
}

func (s *side) openIndex(job *engine.Job, r *archive.Reader, options geo.Options) (err error) {
	if err := r.Expect("points"); err != nil {
		return err
	}
	s.Catalogue, err = spatial.OpenCatalogue(job, r, options)
	if err != nil {
		return err
	}
	coordinates, errSection := r.Section(coordinatesSection)
	dims, errDims := spatial.Count(r, "dimensions")
	missing, errMissing := spatial.Count(r, "missing")
	if err := cmp.Or(errSection, errDims, errMissing); err != nil {
		return err
	}
	lonLat, err := strconv.ParseBool(r.Facts["lonlat"])
	if rowBytes := max(8*dims, 1); err != nil || lonLat && dims != 2 || missing > s.Rows || dims == 0 && s.Rows > 0 ||
		coordinates.Size()%rowBytes != 0 || coordinates.Size()/rowBytes != s.Rows {
		return archive.Damaged("its facts do not fit its coordinates")
	}
	s.columns, err = readNames(job, r, dims)
	if err != nil {
		return err
	}
	s.lonLat, s.missing, s.chosen = lonLat, missing, options.Columns != "" || r.Facts["columns"] != ""
	s.stored = coordinates
	if options.Columns == strings.Join(s.columns, ",") {
		return nil
	}
	return spatial.CheckFlag(r, "columns", options.Columns)
}

func readNames(job *engine.Job, r *archive.Reader, dims int64) ([]string, error) {
	table, err := labels.Open(r, namesSection, dims, job.Budget()/4)
	var names []string
	for d := int64(0); d < dims && err == nil; d++ {
		var name string
		name, err = table.Get(d)
		names = append(names, name)
	}
	return names, err
}

// eachStoredRow is eachRow for an index.
func (s *side) eachStoredRow(ctx context.Context, visit func(row int64, coordinates []float64) error) error {
	dims := len(s.columns)
	block := make([]float64, (storedWords/max(dims, 1)+1)*dims)
	for row := int64(0); row < s.Rows; {
		rows := block[:min(int64(len(block)), (s.Rows-row)*int64(dims))]
		if err := cmp.Or(context.Cause(ctx), s.readStored(rows, row)); err != nil {
			return err
		}
		for coordinates := range slices.Chunk(rows, dims) {
			if err := visit(row, coordinates); err != nil {
				return err
			}
			row++
		}
	}
	return nil
}

// readStored fills coordinates with those of the rows from first on.
func (s *side) readStored(coordinates []float64, first int64) error {
	if err := s.stored.Fill(store.Bytes(coordinates), 8*first*int64(len(s.columns))); err != nil {
		return err
	}
	for _, x := range coordinates {
		if math.Abs(x) > geo.MaxCoordinate {
			return archive.Damaged("a coordinate is out of range")
		}
	}
	return nil
}
