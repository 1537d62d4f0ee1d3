package main

import (
	"container/list"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/pagegraph"
	"github.com/seqjoin/seqjoin/internal/schedule"
)

// A claim is that a plan costs less than the best of some rivals.
type claim struct {
	plan, rivals string
	evict        string
	modelled     bool // by the disk model's seconds, and not by reads
}

var claims = []claim{
	{"pm-nlj", "nlj", "lru", false},
	{"random-square", "pm-nlj", "lru", false},
	{"square", "nlj", "lru", false},
	{"square", "random-square", "lru", false},
	{"cost", "square", "lru", false},
	{"cost", "square", "lru", true},
	{"asymmetric", "sorting", "optimal", false},
	{"symmetric", "asymmetric", "optimal", false},
	{"asymmetric", "sorting fp om chan", "optimal", false},
	{"symmetric", "sorting fp om chan", "optimal", false},
}

func (c claim) ratio(t trial) float64 {
	price := func(plan string) float64 {
		cost := t.byEviction()[c.evict][plan]
		if c.modelled {
			return cost.Seconds
		}
		return float64(cost.Reads)
	}
	ratio := 0.0
	for rival := range strings.FieldsSeq(c.rivals) {
		ratio = max(ratio, price(c.plan)/price(rival))
	}
	return ratio
}

func printClaims(data string, byGraph [][]trial, weighted []trial) error {
	ratios := table{header: append([]string{"Plan / best rival", "Eviction"}, graphNames...), labels: 2}
	for _, c := range claims {
		row := []string{c.plan + " / " + c.rivals, c.evict}
		if c.modelled {
			row[0] += ", by the disk model"
		}
		for _, trials := range byGraph {
			row = append(row, fmt.Sprintf("%.3f", geometricMean(trials, c.ratio)))
		}
		ratios.rows = append(ratios.rows, row)
	}
	fmt.Printf("The papers' claims, as geometric means over the buffers.\n\n%v\n", ratios)

	g, err := readWeighted(filepath.Join(data, weightedName))
	if err != nil {
		return err
	}
	var sorted [][2]schedule.Page
	for row := range g.Matrix.Rows() {
		for _, col := range g.Matrix.Row(row) {
			sorted = append(sorted, [2]schedule.Page{schedule.Page(row), schedule.Page(g.Matrix.Rows() + int(col))})
		}
	}
	shuffled := make([][2]schedule.Page, len(sorted))
	for i, from := range rand.New(rand.NewPCG(1, 2)).Perm(len(sorted)) {
		shuffled[i] = sorted[from]
	}
	bytes := table{header: []string{"Buffer", "Edges shuffled", "Edges sorted", "bea", "auto"}}
	for _, t := range weighted {
		row, buffer := []string{strconv.Itoa(t.buffer)}, int64(t.buffer)
		sizes := []int64{edgeByEdge(g, shuffled, buffer), edgeByEdge(g, sorted, buffer), t.lru["bea"].Size, t.lru["auto"].Size}
		for _, size := range sizes {
			row = append(row, fmt.Sprint(size))
		}
		bytes.rows = append(bytes.rows, row)
	}
	fmt.Printf("Bytes read on %s with LRU. The lower bound is %d.\n\n%v\n", weightedName, g.TotalSize(), bytes)
	return nil
}

func readWeighted(stem string) (g *pagegraph.Graph, err error) {
	read := func(path string, parse func(io.Reader) error) error {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }()
		return parse(file)
	}
	err = read(stem+".tsv", func(r io.Reader) (err error) {
		g, err = pagegraph.Read(context.Background(), r, pagegraph.Options{})
		return err
	})
	if err != nil {
		return nil, err
	}
	return g, read(stem+".sizes.tsv", func(r io.Reader) error { return g.ReadSizes(context.Background(), r) })
}

// edgeByEdge returns the size read with no clustering: the edges in the given order, under LRU. Every edge must fit.
func edgeByEdge(g *pagegraph.Graph, edges [][2]schedule.Page, buffer int64) (read int64) {
	recent, held := list.New(), map[schedule.Page]*list.Element{}
	for _, edge := range edges {
		for _, page := range edge {
			if held[page] == nil {
				held[page] = recent.PushFront(page)
				read, buffer = read+g.Size(page), buffer-g.Size(page)
			}
			recent.MoveToFront(held[page])
		}
		for buffer < 0 {
			oldest := recent.Remove(recent.Back()).(schedule.Page)
			delete(held, oldest)
			buffer += g.Size(oldest)
		}
	}
	return read
}
