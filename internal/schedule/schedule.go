// Package schedule decides which page to load and drop when, so that every marked entry of a prediction matrix is
// joined within a bounded buffer. Every join uses it, and the command schedule offers it for any graph of pages.
//
// A plan turns the matrix into an itinerary, which says what pages must meet
// and in what order. The replay, which all plans share, follows the itinerary
// with an eviction policy and joins each entry as soon as its pages are held.
// Each plan is a file that registers itself under its name.
package schedule

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/seqjoin/seqjoin/internal/base/disk"
	"github.com/seqjoin/seqjoin/predmatrix"
)

// A Page numbers the pages of both sides. Row r is page r. Column c is page
// Rows()+c, or page c in a self matrix, where one frame serves a page as row
// and as column.
type Page int32

// Options chooses how to schedule.
type Options struct {
	Plan   string // one of Plans; "" means auto
	Evict  string // "optimal" (needed furthest ahead) or "lru"; "" means optimal
	Buffer int    // pages held at once; 0 means as many as there are
	// Sizes, if set, gives each Page a positive size, and Buffer is in the same unit.
	Sizes []int64
	// ReadCost is the planning time that auto may spend to save one read, and Memory
	// the bytes that it may spend on a finer plan. Zero leaves the choice to it.
	ReadCost time.Duration
	Memory   int64
	// Overlap says that pages are joined while others are read. If all fit, auto then reads them so that the joins start at once.
	Overlap bool
	// Route, if set, takes the place of Plan and Evict.
	Route *Route
}

// Validate reports an unknown name, or a buffer that no join can work in.
func (o Options) Validate() error {
	if o.Plan != "" && planners[o.Plan] == nil {
		return fmt.Errorf("unknown plan %q: choose one of %s", o.Plan, strings.Join(Plans(), ", "))
	}
	if o.Evict != "" && !slices.Contains(evictions, o.Evict) {
		return fmt.Errorf("unknown eviction %q: choose one of %s", o.Evict, strings.Join(evictions, ", "))
	}
	if o.Buffer != 0 && o.Buffer < 2 {
		return fmt.Errorf("a buffer of %d cannot hold a pair of pages: give 2 or more", o.Buffer)
	}
	return nil
}

// A Step says: drop these pages, load this one, then join these entries. Its
// slices are valid until the next step.
type Step struct {
	Drop []Page
	Load Page
	Join []predmatrix.Entry
	// Visit numbers the cluster that is being read, from 0, or a finer part where the plan has such.
	Visit int
}

// A Schedule is a planned join. It never changes, so it may be replayed many
// times, also at once.
type Schedule struct {
	problem *problem
	route   itinerary
	plan    string
}

// New plans the join of the marked entries of m.
func New(m *predmatrix.Matrix, o Options) (*Schedule, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	if !m.Self() && m.Rows() > math.MaxInt32-m.Cols() {
		return nil, fmt.Errorf("%d and %d pages are too many to schedule: use larger pages", m.Rows(), m.Cols())
	}
	p, plan := newProblem(m, o), cmp.Or(o.Plan, "auto")
	if err := p.checkSizes(); err != nil {
		return nil, err
	}
	planner := planners[plan]
	if o.Route != nil {
		planner, p.evict = o.Route.plan, o.Route.Evict
	}
	route, err := p.plan(planner)
	if err != nil {
		return nil, fmt.Errorf("plan %s: %w", plan, err)
	}
	return &Schedule{problem: p, route: route, plan: plan}, nil
}

// Name returns the name of the plan, and after a colon that of its choice if it made one.
func (s *Schedule) Name() string {
	if s.route.choice == "" {
		return s.plan
	}
	return s.plan + ":" + s.route.choice
}

// Clusters returns the number of clusters, or of blocks for a nested loop.
func (s *Schedule) Clusters() int { return s.route.count() }

// Steps yields one step a page read. Every marked entry is in exactly one Join,
// the first at which both its pages are held, and no more pages than the buffer
// are ever held. Under optimal eviction a page that is not needed again is
// dropped by the very next step. No step drops what the last one leaves held.
func (s *Schedule) Steps() iter.Seq[Step] { return s.problem.steps(s.route) }

// A Cost is what a schedule reads.
type Cost struct {
	Reads, Seeks int64
	Size         int64   // of the pages loaded; without sizes it equals Reads
	Seconds      float64 // on the model disk
}

// Replay passes each drop and load to move, and adds up their cost. A load is a seek unless its page follows the one before.
func (s *Schedule) Replay(
	ctx context.Context, follows func(previous, page Page) bool, move func(page Page, drop bool) error,
) (cost Cost, err error) {
	var previous Page
	for step := range s.Steps() {
		if ctx.Err() != nil {
			return cost, context.Cause(ctx)
		}
		for _, page := range step.Drop {
			if err := move(page, true); err != nil {
				return cost, err
			}
		}
		if cost.Reads == 0 || !follows(previous, step.Load) {
			cost.Seeks++
		}
		cost.Reads++
		cost.Size += s.problem.size(step.Load)
		previous = step.Load
		if err := move(step.Load, false); err != nil {
			return cost, err
		}
	}
	if cost.Reads > 0 {
		cost.Seconds = disk.Usual.Seconds(cost.Seeks, s.problem.inMeanPages(cost.Size))
	}
	return cost, nil
}
