package correlate

import (
	"context"
	"fmt"
	"strings"

	"github.com/seqjoin/seqjoin/internal/series/samples"
)

// warnOfUnpaired names the series that are in no pair, so that none vanishes silently.
func (j *Joiner) warnOfUnpaired() {
	const maxNamed = 5
	var names []string
	for i, s := range j.sides {
		for k, paired := range j.collector.paired[i] {
			if !paired && (i == 0 || !j.isSelfJoin()) {
				names = append(names, s.Series[k].Name)
			}
		}
	}
	listed := strings.Join(names[:min(len(names), maxNamed)], ", ")
	if len(names) > maxNamed {
		listed += fmt.Sprintf(" and %d more", len(names)-maxNamed)
	}
	switch {
	case len(names) == 0:
	case j.isSelfJoin() && len(j.sides[0].Series) == 1:
		j.job.Warn(fmt.Sprintf("%s is the only series; give a second input, or a folder or a table of several", listed))
	case j.windows() == 0:
		j.job.Warn(fmt.Sprintf("the series have %d times together, which is too few for a window", j.times))
	case j.Window == 0:
		j.job.Warn(fmt.Sprintf("in no pair: %s. Two series must both vary, over at least %d of the %d times; "+
			"--min-overlap lowers that", listed, j.minOverlap, j.times))
	default:
		j.job.Warn(fmt.Sprintf("in no pair: %s. Two series must share at least %d of the %d windows, with no gap and not flat; "+
			"--min-overlap lowers that, and --calendar shared or fill closes gaps", listed, j.minOverlap, j.windows()))
	}
}

// warnOfLengths warns if rows may not belong together: the series have no times, and differ in length.
func (j *Joiner) warnOfLengths() {
	for _, s := range j.sides {
		for _, series := range s.Series {
			if !series.Timed && series.Len < j.times {
				j.job.Warn(fmt.Sprintf("the series have no times, and are lined up by their first rows, though %s has %d and "+
					"the longest %d; a column of dates lines them up by time", series.Name, series.Len, j.times))
				return
			}
		}
	}
}

// watchSteps returns a check of each reported pair, which warns once if its windows or returns span a night or an outage.
// The sides share their times, so it looks only at the rows of A that meet B.
func (j *Joiner) watchSteps(ctx context.Context) func(Pair) error {
	a, b := j.sides[0], j.sides[1]
	times := samples.NewTimeCache(a.Set, 0)
	check := samples.NewStepWarning(j.job).Watch(ctx, times)
	return func(p Pair) error {
		if j.Window > 0 || a.Returns {
			start := b.offsets[p.B] - p.Lag - a.offsets[p.A]
			check(int(p.A), max(start, 0), min(start+b.Series[p.B].Len, a.Series[p.A].Len))
		}
		return times.Err
	}
}
