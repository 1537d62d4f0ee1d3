package seqjoin

import "github.com/seqjoin/seqjoin/internal/engine"

// A Progress in a join's [Options] lets another goroutine see how far the join is. The zero value is ready to use.
type Progress engine.Progress

// Status returns the present stage, as Stats.Seconds names it, and how many of its steps are done.
// Total is 0 where it is not known.
func (p *Progress) Status() (stage string, done, total int64) {
	s := (*engine.Progress)(p).Status()
	return s.Stage, s.Done, s.Total
}
