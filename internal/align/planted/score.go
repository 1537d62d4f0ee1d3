package planted

import "fmt"

// A Call is a structural variant that an aligner reports. Its spans count from 0, and exclude their ends.
type Call struct {
	Type                                         string
	TargetStart, TargetEnd, QueryStart, QueryEnd int64
}

// A Score counts what was planted, and what an aligner made of it.
type Score struct {
	// Right of the Events were called once, with their type and length.
	Events, Right int
	// Found of the SNPs were called. False counts the distinct small variants that were called but not planted.
	SNPs, Found, False int
}

func (s Score) String() string {
	return fmt.Sprintf("%d of %d events right, %d of %d SNPs found, %d false", s.Right, s.Events, s.Found, s.SNPs, s.False)
}

// Score compares an aligner's answer with the truth. small holds the variants under 50 letters that pass its filters.
func (c *Case) Score(small []Variant, calls []Call) Score {
	s := Score{Events: len(c.Events), SNPs: len(c.SNPs)}
	for _, event := range c.Events {
		if event.IsCalled(calls) {
			s.Right++
		}
	}
	called := make(map[Variant]bool, len(small))
	for _, v := range small {
		called[v] = true
	}
	for _, snp := range c.SNPs {
		if called[snp] {
			s.Found++
		}
	}
	s.False = len(called) - s.Found
	return s
}

// IsCalled reports whether exactly one call starts near the event, and has its type and its length. The length may be
// off by 50 letters and 2%, since a breakpoint inside a repeat has no single place.
func (e Event) IsCalled(calls []Call) bool {
	var near []Call
	for _, call := range calls {
		if e.From < call.QueryStart && call.QueryStart < e.To {
			near = append(near, call)
		}
	}
	if len(near) != 1 || near[0].Type != e.Type {
		return false
	}
	length := max(near[0].TargetEnd-near[0].TargetStart, near[0].QueryEnd-near[0].QueryStart)
	return max(length-e.Length, e.Length-length) <= 50+e.Length/50
}
