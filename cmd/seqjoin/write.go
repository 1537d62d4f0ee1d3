package main

import (
	"fmt"
	"io"
	"iter"
	"os"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/seqjoin/seqjoin"
)

const batchBytes = 64 << 10

// A table says how results are written.
type table[Result comparable] struct {
	noun   string        // of one result
	header func() string // if set, called once the inputs have been read
	row    func(line []byte, result Result) []byte
	// summary, if set, replaces the counts of a join in the summary.
	summary func() string
}

// write sends results to the output, and then the statistics and the summary where they belong.
func (t table[Result]) write(c *cli.Context, results iter.Seq2[Result, error], stats *seqjoin.Stats) error {
	start := time.Now()
	writeShard, isShard := c.Context.Value(partWriterKey{}).(partWriter)
	err := withOutputs(c, filesRead(c), stats, func(out io.Writer) error {
		if isShard {
			return writePart(out, results, writeShard)
		}
		return through(filtersOf(c), out, func(rows io.Writer) error { return t.writeRows(rows, results) })
	})
	if err != nil || c.Bool("quiet") {
		return err
	}
	done, summary := count(stats.Results, t.noun), count(int64(stats.Marked), "marked page pair")+", "+count(stats.PageReads, "page read")
	if isShard {
		done = "shard " + c.String("shard")
	} else if t.summary != nil {
		summary = t.summary()
	}
	fmt.Fprintf(os.Stderr, "seqjoin: %s in %.2f s; %s\n", done, time.Since(start).Seconds(), summary)
	return nil
}

func (t table[Result]) writeRows(out io.Writer, results iter.Seq2[Result, error]) error {
	batch := make([]byte, 0, 2*batchBytes)
	begin := func() {
		if t.header != nil {
			batch, t.header = append(batch, t.header()...), nil
		}
	}
	for result, err := range results {
		if err != nil {
			return err
		}
		begin()
		if batch = t.row(batch, result); len(batch) >= batchBytes {
			if _, err := out.Write(batch); err != nil {
				return err
			}
			batch = batch[:0]
		}
	}
	begin()
	_, err := out.Write(batch)
	return err
}

func count(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
