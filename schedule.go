package seqjoin

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/pagegraph"
	"github.com/seqjoin/seqjoin/internal/schedule"
)

// ScheduleOptions say how to schedule a page connectivity graph. Here Buffer is
// required, and the result depends on it, on Plan and on Evict.
type ScheduleOptions struct {
	Options
	// Sizes, if set, has lines of r or s, a page and its size. Buffer is then in the same unit.
	Sizes *Input
}

// A Step loads a page into the buffer, or drops one.
type Step struct {
	Drop bool
	Side string // "r" or "s"
	Page string // as the graph writes it
}

// A PlanCost is what one plan's schedule costs.
type PlanCost struct {
	Plan string
	// Reads counts the pages loaded, and Seeks those whose number does not follow the one before on the same side.
	Reads, Seeks int64
	// Size is the total size of the pages loaded. Without sizes it equals Reads.
	Size int64
	// Seconds is the time of a model disk, and not a measurement.
	Seconds float64
}

// Schedule says which page to load and drop when, so that the two pages of every
// edge are held together at some time. The input has one edge a line: the number
// or name of a page of R, a tab, and that of a page of S. Matrix Market is read too.
func Schedule(ctx context.Context, options ScheduleOptions, edges Input) iter.Seq2[Step, error] {
	return overGraph(ctx, options, edges, []string{cmp.Or(options.Plan, "auto")},
		func(ctx context.Context, s *scheduling, emit func(Step) error) error {
			plan, err := engine.InStage(s.job, "plan", func() (*schedule.Schedule, error) { return s.plan(s.job.Schedule.Plan) })
			if err != nil {
				return err
			}
			return s.job.Stage("replay", func() error {
				cost, err := plan.Replay(ctx, s.graph.Follows, func(page schedule.Page, drop bool) error {
					side, number := s.graph.Name(page)
					return emit(Step{Drop: drop, Side: side, Page: number})
				})
				s.job.Stats.Plan.Add(plan.Name())
				s.record(plan.Clusters(), cost)
				return err
			})
		})
}

// ComparePlans yields the cost of every plan, by name, for the input of [Schedule].
// Plan must be empty, and Stats tell of the default plan. No plan can read fewer
// pages than their PagesA and PagesB together.
func ComparePlans(ctx context.Context, options ScheduleOptions, edges Input) iter.Seq2[PlanCost, error] {
	if options.Plan != "" {
		return func(yield func(PlanCost, error) bool) {
			yield(PlanCost{}, invalid("a comparison runs all plans; leave out the plan"))
		}
	}
	names := schedule.Plans()
	return overGraph(ctx, options, edges, names, func(ctx context.Context, s *scheduling, emit func(PlanCost) error) error {
		costs, clusters := make([]schedule.Cost, len(names)), make([]int, len(names))
		fitting := s.job.Memory / needOf(names)(int64(s.graph.Matrix.Len()), int64(s.graph.Pages()))
		err := s.job.Stage("compare", func() error {
			return parallel.For(ctx, int(max(1, min(int64(s.job.Threads), fitting))), len(names), func(_, i int) error {
				plan, err := s.plan(names[i])
				if err != nil {
					return err
				}
				costs[i], err = plan.Replay(ctx, s.graph.Follows, func(schedule.Page, bool) error { return nil })
				clusters[i] = plan.Clusters()
				return err
			})
		})
		auto := slices.Index(names, "auto")
		s.record(clusters[auto], costs[auto])
		for i := 0; err == nil && i < len(costs); i++ {
			c := costs[i]
			err = emit(PlanCost{Plan: names[i], Reads: c.Reads, Seeks: c.Seeks, Size: c.Size, Seconds: c.Seconds})
		}
		return err
	})
}

// A scheduling is a graph that has been read, and that fits the buffer.
type scheduling struct {
	job   *engine.Job
	graph *pagegraph.Graph
}

func overGraph[Result comparable](
	ctx context.Context, o ScheduleOptions, edges Input, plans []string,
	produce func(context.Context, *scheduling, func(Result) error) error,
) iter.Seq2[Result, error] {
	resources := o.Options
	resources.Buffer = max(o.Buffer, 2) // a smaller one is refused with the edge that it cannot hold
	return iterate(ctx, resources, func(ctx context.Context, job *engine.Job, emit func(Result) error) error {
		graph, err := engine.InStage(job, "read", func() (*pagegraph.Graph, error) { return o.readGraph(ctx, job, edges, plans) })
		if err != nil {
			return err
		}
		m := graph.Matrix
		job.Stats.PagesA, job.Stats.PagesB, job.Stats.Marked, job.Stats.Buffer = m.Rows(), m.Cols(), m.Len(), o.Buffer
		return produce(ctx, &scheduling{job, graph}, emit)
	})
}

// needOf returns the memory that a process needs to make any one of plans.
func needOf(plans []string) func(edges, pages int64) int64 {
	return func(edges, pages int64) int64 {
		return engine.ProgramBytes + 2*engine.ThreadBytes + schedule.Footprint(edges, pages, plans...)
	}
}

func (o ScheduleOptions) readGraph(
	ctx context.Context, job *engine.Job, edges Input, plans []string,
) (g *pagegraph.Graph, err error) {
	if o.Buffer < 1 {
		return nil, invalid("a schedule needs a buffer: the pages held at once, or their total size")
	}
	if o.Sizes != nil && o.Sizes.isStandard() && edges.isStandard() {
		return nil, invalid("standard input can be the graph or the sizes, not both")
	}
	reading := pagegraph.Options{Warn: func(message string) { job.Warn(edges.label() + ": " + message) }, Memory: job.Memory}
	if o.StrictMemory {
		reading.Need = needOf(plans)
	}
	err = edges.read(job, func(r io.Reader) (err error) {
		g, err = pagegraph.Read(ctx, r, reading)
		return err
	})
	if err == nil && o.Sizes != nil {
		err = o.Sizes.read(job, func(r io.Reader) error { return g.ReadSizes(ctx, r) })
	}
	if err != nil {
		return nil, err
	}
	err = g.Fits(int64(o.Buffer))
	if err == nil {
		return g, nil
	}
	if o.Buffer < 2 { // too small for any edge, so the call is to blame
		return nil, invalid("%v", err)
	}
	return nil, fmt.Errorf("%s: %w", edges.label(), err)
}

func (s *scheduling) plan(name string) (*schedule.Schedule, error) {
	options := s.job.Schedule
	options.Plan, options.Sizes = name, s.graph.Sizes
	return schedule.New(s.graph.Matrix, options)
}

func (s *scheduling) record(clusters int, cost schedule.Cost) {
	s.job.Stats.Clusters, s.job.Stats.PageReads, s.job.Stats.Seeks = clusters, cost.Reads, cost.Seeks
}
