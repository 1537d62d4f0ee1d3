package main

const (
	blockVectors = 16 // one coordinate of a block
	// exitEvery is how many coordinates are added between looks at whether any point is still near.
	exitEvery = 8
)

// A routine has one limit, or one for each member of a block.
var (
	limitSuffix    = map[bool]string{true: "Each"}
	limitParameter = map[bool]string{false: "limit float32", true: "limits *[64]float32"}
)

func blockRoutines() {
	for _, norm := range []string{"L2", "L1", "LInf"} {
		for _, each := range []bool{false, true} {
			nearBoxes(norm, each)
			nearPoints(norm, each)
		}
	}
}

// accumulate adds to sum a gap that is not negative.
func accumulate(norm string, sum, gap vector) {
	switch norm {
	case "L2":
		singles.do(addProduct, sum, gap, gap)
	case "L1":
		singles.do(add, sum, sum, gap)
	default:
		singles.do(greater, sum, sum, gap)
	}
}

func allAtMost(sums []vector, limit vector) {
	for _, sum := range sums {
		singles.do(atLeast, sum, limit, sum)
	}
}

func nearBoxes(norm string, each bool) {
	const from, to, none, limit, loads vector = 16, 17, 18, 19, 20
	f := routine("nearBoxes"+limitSuffix[each]+norm,
		"lo, hi, otherLo, otherHi *float32, dims int, "+limitParameter[each], "uint64")
	own, others, sums := f.pointers("lo", "hi"), f.pointers("otherLo", "otherHi"), vectors(0, blockVectors)
	zero(append(sums, none)...)
	repeat("coordinate", f.integer("dims"), func() {
		singles.spread(from, own[0])
		singles.spread(to, own[1])
		inPairs(len(sums), others, loads, func(i int, loaded []vector) {
			above, below := loaded[0], loaded[1]
			singles.do(subtract, above, above, to)
			singles.do(subtract, below, from, below)
			singles.do(greater, above, above, below)
			singles.do(greater, above, above, none)
			accumulate(norm, sums[i], above)
		})
		advance(blockVectors*vectorBytes, append(own, others...)...)
	})
	if each {
		inPairs(len(sums), f.pointers("limits"), loads, func(i int, loaded []vector) { allAtMost(sums[i:i+1], loaded[0]) })
	} else {
		f.float(singles, limit, "limit")
		allAtMost(sums, limit)
	}
	prepareMasks()
	mask(sums, scratch)
	f.finish(scratch)
}

func nearPoints(norm string, each bool) {
	const coordinate, limit, near, comparison, loads vector = 16, 17, 18, 19, 20
	f := routine("nearPoints"+limitSuffix[each]+norm,
		"partners *[64]uint64, a, b *float32, chosen uint64, dims int, "+limitParameter[each], "uint64")
	partners, a, b, chosen, dims := f.integer("partners"), f.integer("a"), f.integer("b"), f.integer("chosen"), f.integer("dims")
	found := f.counter()
	point, bit, own, others, done := f.newRegister(), f.newRegister(), f.newRegister(), f.newRegister(), f.newRegister()
	sums := vectors(0, blockVectors)
	if !each {
		f.float(singles, limit, "limit")
	}
	prepareMasks()

	label("point")
	emit("CBZ %v, done", chosen)
	emit("NEG %v, %v", chosen, bit)
	emit("AND %v, %v", chosen, bit)
	emit("EOR %v, %v", bit, chosen)
	emit("RBIT %v, %v", bit, point)
	emit("CLZ %v, %[1]v", point)
	if each {
		limits := f.integer("limits")
		emit("ADD %v<<2, %v", point, limits)
		singles.spread(limit, limits)
	}
	emit("ADD %v<<2, %v, %v", point, a, own)
	emit("MOVD %v, %v", b, others)
	emit("MOVD ZR, %v", done)
	zero(sums...)

	label("coordinate")
	singles.spread(coordinate, own)
	inPairs(len(sums), []register{others}, loads, func(i int, loaded []vector) {
		singles.do(distance, loaded[0], loaded[0], coordinate)
		accumulate(norm, sums[i], loaded[0])
	})
	advance(blockVectors*vectorBytes, own, others)
	advance(1, done)
	emit("CMP %v, %v", dims, done)
	emit("BGE decide")
	emit("TST $%d, %v", exitEvery-1, done)
	emit("BNE coordinate")
	for i, sum := range sums {
		singles.do(atLeast, comparison, limit, sum)
		gather(near, comparison, i)
	}
	emit("CBNZ %v, coordinate", anyLane(near))
	emit("B point")

	label("decide")
	allAtMost(sums, limit)
	mask(sums, scratch)
	emit("CBZ %v, point", scratch)
	emit("MOVD %v, (%v)(%v<<3)", scratch, partners, point)
	emit("ORR %v, %v", bit, found)
	emit("B point")

	label("done")
	f.finish(found)
}
