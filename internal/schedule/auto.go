package schedule

func init() { planners["auto"] = planAuto }

// planAuto plans nothing when all marked pages fit. Otherwise it counts the
// reads of several plans and takes the cheapest, stopping at one that reads
// each page once.
func planAuto(p *problem) (itinerary, error) {
	marked := rowByRow(p)
	if len(marked) == 0 {
		return itinerary{}, nil
	}
	if len(marked) <= p.buffer {
		return itinerary{visits: []visit{{hold: marked}}}, nil
	}
	candidates := []planner{
		func(p *problem) (itinerary, error) { return keepResident(p, p.rows), nil },
		func(p *problem) (itinerary, error) { return keepResident(p, p.cols), nil },
		planSquare,
	}
	var best itinerary
	fewest := 0
	for i, plan := range candidates {
		route, err := plan(p)
		if err != nil {
			return itinerary{}, err
		}
		if reads := p.reads(route); i == 0 || reads < fewest {
			best, fewest = route, reads
		}
		if fewest == len(marked) {
			break
		}
	}
	return best, nil
}

// rowByRow lists the marked pages, each row before its new columns. Read in
// this order, the joins start at once and a row is finished by its last column.
func rowByRow(p *problem) []Page {
	set := p.newPageSet()
	for _, row := range p.rows.marked() {
		set.add(row)
		set.addAll(p.cols.first, p.matrix.Row(int(row)))
	}
	return set.take()
}
