package main

import (
	"bufio"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// The made market has so many stocks and days. Each stock follows one of its sectors.
const madeStocks, madeDays, madeSectors = 5000, 2500, 50

func runCorrelate(args []string) error {
	flags := flag.NewFlagSet("correlate", flag.ExitOnError)
	data := flags.String("data", "", "the `DIR` of the series suite")
	return runCases(flags, args, []benchCase{
		{"correlate-sp500", func(s *caseSuite, dir string) ([]invocation, error) { return correlateStocks(s, *data, dir) }},
		{"correlate-frame", func(s *caseSuite, dir string) ([]invocation, error) { return correlateFrame(s, *data, dir) }},
		{"correlate-made", correlateMade()},
		{"correlate-tree", correlateMade("--tree", "tree.nwk", "--clusters", "clusters.tsv", "--plot", "map.png")},
	}, "seqjoin", "one-thread", "numpy", "python-wide", "python-long")
}

func correlateStocks(s *caseSuite, data, dir string) ([]invocation, error) {
	in, err := prepareSeries("sp500", data, dir, 1)
	if err != nil {
		return nil, errors.Join(errNoData, err)
	}
	invocations := s.ours(countLines("pairs", 1), "correlate", in.path, "-w", "60", "--returns", "--top", "20")
	if !s.wants("numpy") {
		return invocations, nil
	}
	script, err := s.work.python("correlate.py")
	// Threads of BLAS that wait would count as its processor time.
	command := append(append([]string{"env", "OPENBLAS_NUM_THREADS=1"}, script...), in.path, "60", "20")
	return append(invocations, invocation{"numpy", [][]string{command}, compareCorrelations}), err
}

// correlateFrame sets the command on the files beside the Python package on a frame of the same prices.
func correlateFrame(s *caseSuite, data, dir string) ([]invocation, error) {
	in, err := prepareSeries("sp500", data, dir, 1)
	if err != nil {
		return nil, errors.Join(errNoData, err)
	}
	invocations := s.ours(countLines("pairs", 1), "correlate", in.path, "-w", "60", "--returns", "--top", "20")[:1]
	for _, layout := range []string{"wide", "long"} {
		if !s.wants("python-" + layout) {
			continue
		}
		script, err := s.work.python("frame.py")
		if err != nil {
			return nil, err
		}
		script = append(script, s.seqjoin, in.path, layout, "60", "20")
		invocations = append(invocations, invocation{"python-" + layout, [][]string{script}, compareCorrelations})
	}
	return invocations, nil
}

// compareCorrelations checks a peer's table against seqjoin's, cell by cell.
func compareCorrelations(stdout string) (string, error) {
	ours, err := os.ReadFile(seqjoinBeside(stdout))
	theirs, errTheirs := os.ReadFile(stdout)
	cells, peerCells := strings.Fields(string(ours)), strings.Fields(string(theirs))
	if err := errors.Join(err, errTheirs); err != nil || len(cells) != len(peerCells) {
		return noValue, errors.Join(err, fmt.Errorf("seqjoin has %d cells, and its peer %d", len(cells), len(peerCells)))
	}
	for i, cell := range cells {
		got, errGot := strconv.ParseFloat(cell, 64)
		want, errWant := strconv.ParseFloat(peerCells[i], 64)
		if cell != peerCells[i] && (errGot != nil || errWant != nil || !(math.Abs(got-want) <= 1e-9)) {
			return noValue, fmt.Errorf("seqjoin has %q where its peer has %q", cell, peerCells[i])
		}
	}
	return "same rows", nil
}

// correlateMade joins the made market under a cap.
func correlateMade(flags ...string) func(*caseSuite, string) ([]invocation, error) {
	return func(s *caseSuite, dir string) ([]invocation, error) {
		path := filepath.Join(dir, "market.csv")
		args := append([]string{"correlate", path, "-w", "60", "--returns", "--memory", "256M"}, flags...)
		return s.ours(countLines("pairs", 1), args...)[:1], writeBuffered(path, writeMarket)
	}
}

// writeMarket writes a table of prices with a column for each stock.
func writeMarket(out *bufio.Writer) {
	random, line := rand.New(rand.NewPCG(1, 2)), []byte("date")
	prices, sectors := make([]float64, madeStocks), make([]float64, madeSectors)
	for i := range prices {
		prices[i], line = 1000, fmt.Appendf(line, ",S%04d", i)
	}
	for day := range madeDays {
		_, _ = out.Write(append(line, '\n'))
		line = time.Date(2010, 1, 1+day, 0, 0, 0, 0, time.UTC).AppendFormat(line[:0], time.DateOnly)
		market := random.NormFloat64()
		for i := range sectors {
			sectors[i] = market + random.NormFloat64()
		}
		for i := range prices {
			prices[i] *= 1 + 0.005*(sectors[i%madeSectors]*float64(1+i%7)/4+random.NormFloat64())
			line = strconv.AppendFloat(append(line, ','), prices[i], 'f', 2, 64)
		}
	}
	_, _ = out.Write(append(line, '\n'))
}
