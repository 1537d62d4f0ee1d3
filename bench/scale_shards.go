package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
)

const shardCount = 8

// A shardedJoin is one join done directly, from indexes, and in shards.
type shardedJoin struct {
	kind          string
	inputs, flags []string
}

func (s *scaleSuite) shardedGenome(name string) error {
	path, err := s.genome("human-x.fa")
	if err != nil {
		return err
	}
	return s.sharded(name, shardedJoin{kind: "dna", inputs: []string{path}}, true)
}

// shardedKinds joins the bundled samples, which are too small for their times to matter.
func (s *scaleSuite) shardedKinds(string) (err error) {
	for _, j := range []shardedJoin{
		// A, C, G and T are amino acids too.
		{"protein", []string{"genomes/pylori-g27.fa", "genomes/pylori-sjm180.fa"}, []string{"-w", "100", "-k", "3"}},
		{"series", []string{"prices"}, []string{"-w", "20", "--corr", "0.9"}},
		{"points", []string{"spatial/towns.csv", "spatial/airfields.csv"}, []string{"--eps", "50km"}},
		{"shapes", []string{"spatial/districts.geojson", "spatial/railways.csv"}, nil},
	} {
		for i, input := range j.inputs {
			j.inputs[i] = filepath.Join(s.work.root, "testdata", input)
		}
		err = errors.Join(err, s.sharded("shards-"+j.kind, j, false))
	}
	return err
}

// sharded records the merge, and if everyStep is set, each step before it.
func (s *scaleSuite) sharded(name string, j shardedJoin, everyStep bool) error {
	join := append([]string{j.kind}, j.flags...)
	direct := &scaleRun{label: "direct", args: slices.Concat(join, j.inputs)}
	runs := []*scaleRun{direct}
	for i, input := range j.inputs {
		index := fmt.Sprint(i, ".sjx")
		join = append(join, index)
		runs = append(runs, &scaleRun{label: "index", args: []string{"index", j.kind, input, "-o", index}})
	}
	whole := &scaleRun{label: "whole, from the index", args: join}
	merge := &scaleRun{label: "merge", args: []string{"merge"}}
	var shards []*scaleRun
	for i := range shardCount {
		share, part := fmt.Sprintf("%d/%d", i+1, shardCount), fmt.Sprint(i+1, ".part")
		shards = append(shards, &scaleRun{label: "shard " + share, args: slices.Concat(join, []string{"--shard", share, "-o", part})})
		merge.args = append(merge.args, part)
	}
	runs = slices.Concat(runs, []*scaleRun{whole}, shards)
	if err := s.measure(name, append(runs, merge)...); err != nil {
		return err
	}
	check, err := sameOutput(direct, merge)
	if everyStep {
		for _, r := range runs {
			share := noValue
			if slices.Contains(shards, r) {
				share = fmt.Sprintf("%.2f of the whole", r.Wall.Seconds()/whole.Wall.Seconds())
			}
			err = errors.Join(err, s.record(name, r, share))
		}
		slowest := slices.MaxFunc(shards, func(a, b *scaleRun) int { return cmp.Compare(a.Wall, b.Wall) })
		check += fmt.Sprintf(", slowest shard %.2f", slowest.Wall.Seconds()/whole.Wall.Seconds())
	}
	return errors.Join(err, checkSameBytes(direct.stdout, whole.stdout), s.record(name, merge, check))
}
