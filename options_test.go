package seqjoin_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin"
)

func TestBufferBoundsWhatIsHeld(t *testing.T) {
	reads := func(buffer int, plan string) (stats seqjoin.Stats) {
		options := seqjoin.SequenceOptions{Options: seqjoin.Options{PageSize: 256, Buffer: buffer, Plan: plan, Stats: &stats}}
		collect(t, seqjoin.DNA(t.Context(), options, seqjoin.File("testdata/genomes/human-x.fa")))
		return stats
	}
	roomy, tight, blind := reads(0, "auto"), reads(4, "square"), reads(4, "nlj")
	if roomy.PageReads > int64(roomy.PagesA) || tight.PageReads <= roomy.PageReads || blind.PageReads <= tight.PageReads {
		t.Errorf("%d pages took %d reads with room, %d by square and %d by nlj",
			roomy.PagesA, roomy.PageReads, tight.PageReads, blind.PageReads)
	}
	if extra := blind.BytesRead - roomy.BytesRead; extra < 256*(blind.PageReads-roomy.PageReads) {
		t.Errorf("the further reads fetched only %d bytes", extra)
	}
}

func TestCancellationAndEarlyStop(t *testing.T) {
	input := seqjoin.File("testdata/genomes/human-x.fa")
	options := seqjoin.SequenceOptions{Options: seqjoin.Options{TempDir: t.TempDir()}}
	for _, err := range seqjoin.DNAPairs(t.Context(), options, input) {
		if err != nil {
			t.Error(err)
		}
		break
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var last error
	for _, last = range seqjoin.DNA(ctx, options, input) {
		continue
	}
	if left, _ := os.ReadDir(options.TempDir); !errors.Is(last, context.Canceled) || len(left) > 0 {
		t.Errorf("got error %v, and files %v", last, left)
	}
}

func TestASeriesJoinStopsWhenAsked(t *testing.T) {
	c := selfJoin(t, "znorm", 16, echoingWalk(rand.New(rand.NewPCG(9, 10))))
	var stats seqjoin.Stats
	c.settings.Stats = &stats
	for _, err := range seqjoin.SeriesPairs(context.Background(), c.options(new(1.0), nil), c.inputs...) {
		if err != nil {
			t.Fatal(err)
		}
		break
	}
	if stats.Results != 1 {
		t.Errorf("%d results after a break at the first", stats.Results)
	}
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	var last error
	for _, err := range seqjoin.SeriesTop(ctx, c.options(nil, nil), 1, c.inputs...) {
		last = err
	}
	if !errors.Is(last, context.Canceled) {
		t.Errorf("a cancelled join ended with %v", last)
	}
}

func TestASeriesJoinNeedsOneThreshold(t *testing.T) {
	ctx, in := context.Background(), seqjoin.File("never read")
	var errs []error
	for _, options := range []seqjoin.SeriesOptions{{Window: 4}, {Window: 4, Eps: new(1.0), Corr: new(1.0)}} {
		for _, err := range seqjoin.Series(ctx, options, in) {
			errs = append(errs, err)
		}
	}
	for _, err := range seqjoin.SeriesTop(ctx, seqjoin.SeriesOptions{Window: 4, Eps: new(1.0)}, 1, in) {
		errs = append(errs, err)
	}
	if len(errs) != 3 || slices.ContainsFunc(errs, func(err error) bool { return !errors.Is(err, seqjoin.ErrInvalidOption) }) {
		t.Errorf("got %v, want three invalid options", errs)
	}
}

func TestWrongPointOptions(t *testing.T) {
	for want, options := range map[string]seqjoin.PointOptions{
		"exactly one":    {},
		"eps and knn":    {Eps: new(0.0), KNN: 1},
		"positive":       {KNN: -1},
		"finite":         {Eps: new(math.NaN())},
		"belongs to eps": {KNN: 1, Unit: "km"},
	} {
		err := failure(seqjoin.Points(t.Context(), options, streams("1,2\n")...))
		if !errors.Is(err, seqjoin.ErrInvalidOption) || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v gives %v, want an invalid option and %q", options, err, want)
		}
	}
}

func TestSpatialJoinsStopWhenCancelled(t *testing.T) {
	const table = "x,y\n1,2\n1,2\n"
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := failure(seqjoin.Points(ctx, seqjoin.PointOptions{KNN: 1}, streams(table)...)); !errors.Is(err, context.Canceled) {
		t.Errorf("points: got %v", err)
	}
	if err := failure(seqjoin.Shapes(ctx, seqjoin.ShapeOptions{}, streams(table)...)); !errors.Is(err, context.Canceled) {
		t.Errorf("shapes: got %v", err)
	}
}

func TestSmallPagesShareReadCalls(t *testing.T) {
	var stats seqjoin.Stats
	options := seqjoin.SequenceOptions{
		Options: seqjoin.Options{Threads: 1, PageSize: 64, Buffer: 2, Plan: "nlj", Stats: &stats},
		Window:  48, Predictor: "frequency",
	}
	input := savedInput(t, "a.fa", ">a\n"+randomDNA(3, 12000)+"\n")
	collect(t, seqjoin.DNA(t.Context(), options, input))
	if stats.ReadCalls == 0 || stats.ReadCalls > stats.PageReads/2 {
		t.Errorf("%d calls for %d pages", stats.ReadCalls, stats.PageReads)
	}
}
