package geo

import (
	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/geo/geoparquet"
	"github.com/seqjoin/seqjoin/internal/read/parquet"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// openGeoParquet returns nil for any other file, which it leaves in in.Data to be read or refused as a table.
func openGeoParquet(in *feature.Input) (feature.Source, error) {
	whole, err := in.Seekable()
	if err != nil {
		return nil, err
	}
	if file, err := parquet.Open(whole, whole.Size(), in.Cap, in.Temp); err == nil {
		in.Keep(file)
		if source, err := geoparquet.Open(file, *in); source != nil || err != nil {
			return source, err
		}
	}
	in.Data, err = stream.Decompress(in.Cap.On(whole))
	if err == nil {
		in.Keep(in.Data)
	}
	return nil, err
}

func openParquetShapes(in feature.Input) (feature.Source, error) {
	if source, err := openGeoParquet(&in); source != nil || err != nil {
		return source, err
	}
	return openShapeTable(in)
}

func (r *PointReader) openParquet(in feature.Input) error {
	source, err := openGeoParquet(&in)
	switch {
	case err != nil:
		return err
	case source == nil:
		return r.openTable(in)
	}
	return r.takePoints(checked(source, in.Cap), "")
}
