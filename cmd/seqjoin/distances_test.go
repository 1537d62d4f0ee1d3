package main

import (
	"cmp"
	"os"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/result/distances"
)

// A command with its own measure gets all four files, and --cluster-at is in that measure.
func TestDistanceOutputs(t *testing.T) {
	t.Chdir(t.TempDir())
	toDistance := func(identity float64) float64 { return 1 - identity/100 }
	command := &cli.Command{Name: "made", Declare: func(c *cli.Call) func() error {
		d := declareDistances(declareResults(c, new(seqjoin.Options), tableFormats),
			distances.Meaning{Nouns: "genomes", Value: "identity", ToDistance: toDistance, StandIn: 0.25},
			clusterLevel{usage: "an identity of `PERCENT` or more", usual: 95, max: 100})
		return func() error {
			return c.WithOutputs(nil, func() error {
				err := d.start([]string{"x", "y", "z"})
				return cmp.Or(err, d.add(0, 2, toDistance(90)), d.add(1, 2, toDistance(80)), d.Close())
			})
		}
	}}
	app := cli.App{Groups: []cli.Group{{Commands: []*cli.Command{command}}}}
	call := "seqjoin made -q --matrix m.csv --tree t.nwk --clusters c.tsv --cluster-at 90 --plot p.svg"
	if err := app.Run(t.Context(), strings.Fields(call)); err != nil {
		t.Fatal(err)
	}
	for file, want := range map[string]string{
		"m.csv": "name,x,y,z\nx,0,,0.1\ny,,0,0.2\nz,0.1,0.2,0\n", "t.nwk": "(x:0.075,z:0.025,y:0.175);\n",
		"c.tsv": "name\tcluster\trepresentative\nx\t0\tx\ny\t1\ty\nz\t0\tx\n", "p.svg": "White marks no value (1 pair)",
	} {
		if got, err := os.ReadFile(file); err != nil || !strings.Contains(string(got), want) {
			t.Errorf("%s lacks %q: %v\n%.300s", file, want, err, got)
		}
	}
}
