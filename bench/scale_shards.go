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

// shardedGenomes returns a timed join of fetched genomes.
func shardedGenomes(flags []string, files ...string) func(*scaleSuite, string) error {
	return func(s *scaleSuite, name string) error {
		j := shardedJoin{kind: "dna", flags: flags}
		for _, file := range files {
			path, err := s.genome(file)
			if err != nil {
				return err
			}
			j.inputs = append(j.inputs, path)
		}
		return s.sharded(name, j, true)
	}
}

// shardedMade returns a timed join of a made input with itself.
func shardedMade(
	file string, write func(path string, rows int) error, rows int, kind string, flags ...string,
) func(*scaleSuite, string) error {
	return func(s *scaleSuite, name string) error {
		path := filepath.Join(s.dir, file)
		if err := write(path, rows); err != nil {
			return err
		}
		return s.sharded(name, shardedJoin{kind, []string{path}, flags}, true)
	}
}

func writeWalk(path string, rows int) error {
	_, err := writePlantedWalk(path, 8*rows)
	return err
}

func writePoints(path string, rows int) error {
	_, err := writePlantedPoints(path, 8*pointsDims*rows)
	return err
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

// sharded records the merge, and if timed is set, what a second thread and shards gain.
func (s *scaleSuite) sharded(name string, j shardedJoin, timed bool) error {
	join := append([]string{j.kind}, j.flags...)
	direct := &scaleRun{label: "direct", args: slices.Concat(join, j.inputs)}
	alone := &scaleRun{label: "direct, one thread", args: direct.args, threads: 1}
	runs := []*scaleRun{direct, alone}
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
		shards = append(shards, &scaleRun{
			label: "shard " + share, args: slices.Concat(join, []string{"--shard", share, "-o", part}),
		})
		merge.args = append(merge.args, part)
	}
	if err := s.measure(name, slices.Concat(runs, []*scaleRun{whole}, shards, []*scaleRun{merge})...); err != nil {
		return err
	}
	check, err := sameOutput(direct, merge)
	if timed {
		slowest := slices.MaxFunc(shards, func(a, b *scaleRun) int { return cmp.Compare(a.Wall, b.Wall) })
		err = errors.Join(err,
			s.record(name, alone, noValue),
			s.record(name, direct, fmt.Sprintf("%.2f times as fast", alone.Wall.Seconds()/direct.Wall.Seconds())),
			s.record(name, whole, noValue),
			s.record(name, slowest, fmt.Sprintf("the slowest: %.2f of the whole", slowest.Wall.Seconds()/whole.Wall.Seconds())))
	}
	return errors.Join(err, checkSameBytes(direct.stdout, alone.stdout), checkSameBytes(direct.stdout, whole.stdout),
		s.record(name, merge, check))
}
