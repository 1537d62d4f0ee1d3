package geo

import (
	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/geo/geoparquet"
	"github.com/seqjoin/seqjoin/internal/read/table"
)

// openDeclared opens a dataset or a file that declares its columns, and leaves it in in.Frame.
// It returns its shapes if it declares a geometry, and else nil.
func openDeclared(in *feature.Input) (_ feature.Source, err error) {
	in.Frame, err = table.OpenFrame(in.Data, tableOptions(*in))
	if in.Frame == nil {
		return nil, err
	}
	in.Keep(in.Frame)
	return geoparquet.Open(in.Frame, *in)
}

func openTableShapes(in feature.Input) (feature.Source, error) {
	if source, err := openDeclared(&in); source != nil || err != nil {
		return source, err
	}
	return openShapeTable(in)
}

func (r *PointReader) openTablePoints(in feature.Input) error {
	source, err := openDeclared(&in)
	switch {
	case err != nil:
		return err
	case source == nil:
		return r.openTable(in)
	}
	return r.takePoints(checked(source, in.Cap), "")
}
