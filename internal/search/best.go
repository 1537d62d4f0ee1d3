package search

import "slices"

// A chooser drops each hit of which half lies under a better one. Hits come by record and start.
type chooser struct {
	visit func(*aligned) error
	// open has the hits that a later one may still drop, and those that wait behind them.
	open []aligned
	// covers has the hits that may still drop a later one, whether or not they are dropped themselves.
	covers []aligned
}

// isBetter goes by equal letters less edits, and then by the earlier pattern.
func (a *aligned) isBetter(other *aligned) bool {
	own, theirs := a.matches-int(a.Edits), other.matches-int(other.Edits)
	return own > theirs || own == theirs && a.Pattern < other.Pattern
}

func (a *aligned) drops(other *aligned) bool {
	return a.isBetter(other) && 2*(min(a.End, other.End)-max(a.Start, other.Start)) >= other.End-other.Start
}

func (c *chooser) add(next *aligned) error {
	isBehind := func(a *aligned) bool { return !a.sharesRecord(&next.finding) || a.End <= next.Start }
	done := 0
	for done < len(c.open) && isBehind(&c.open[done]) {
		done++
	}
	if err := c.release(done); err != nil {
		return err
	}
	c.covers = slices.DeleteFunc(c.covers, func(a aligned) bool { return isBehind(&a) })
	isDropped := next.Kind == lap
	for i := range c.covers {
		cover := &c.covers[i]
		if cover.isBetter(next) && cover.End >= next.End {
			return nil // the cover drops it, and all that it could drop
		}
		isDropped = isDropped || cover.drops(next)
	}
	c.open = slices.DeleteFunc(c.open, func(a aligned) bool { return next.drops(&a) })
	c.covers = append(c.covers, *next)
	if !isDropped {
		c.open = append(c.open, *next)
	}
	return nil
}

// release visits the first open hits.
func (c *chooser) release(count int) error {
	for i := range count {
		if err := c.visit(&c.open[i]); err != nil {
			return err
		}
	}
	c.open = c.open[count:]
	return nil
}
