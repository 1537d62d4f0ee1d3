package simd

// byNorm holds the assembly that depends on a norm. It is empty in a portable build.
var byNorm [avx512 + 1][LInf + 1]normRoutines

type normRoutines struct {
	nearBoxes  func(lo, hi, otherLo, otherHi *float32, dims int, limit float32) uint64
	nearPoints func(partners *[Block]uint64, a, b *float32, chosen uint64, dims int, limit float32) uint64
	walkTerms  func(sums *[Diagonals]float64, rowOut, rowIn, colOut, colIn *float64, rows int, scale, maxSum, ceiling float64) int

	nearBoxesEach  func(lo, hi, otherLo, otherHi *float32, dims int, limits *[Block]float32) uint64
	nearPointsEach func(partners *[Block]uint64, a, b *float32, chosen uint64, dims int, limits *[Block]float32) uint64
	tileTerms      func(
		tile, sums *[Diagonals]float64, rowOut, rowIn, colOut, colIn *float64, rows int, scale, ceiling float64,
	) int
}

// byLevel holds the other assembly that comes in both widths.
var byLevel [avx512 + 1]levelRoutines

type levelRoutines struct {
	moments            func(means, squares, values *float64, window int, length float64)
	project1, project8 func(dst, values, origins, basis *float64, window, stride int)
	walkCovariance     func(
		sums *[Diagonals]float64, rowF, rowG, rowNorm, colF, colG, colScale *float64, rows int, minScore float64,
	) int

	walkToCutoffs func(
		sums *[Diagonals]float64, rowF, rowG, rowScale, colF, colG, colScale, rowCutoffs, colCutoffs *float64, rows int,
	) int
	tileCovariance func(tile, sums *[Diagonals]float64, rowF, rowG, rowScale, colF, colG, colScale *float64, rows int) int
	firstAtCutoffs func(tile *[Diagonals]float64, rowCutoffs, colCutoffs *float64, rows int) int

	gapsOutside, gapsAround func(
		sums *[WarpLanes]float32, lo, hi, scales, shifts *float32, offsets *int32, ownLo, ownHi *float32, n int, limit float32,
	) uint64
	warpRows func(
		cells, rest *[WarpLanes]float32, values, scales, shifts, query, lo, hi *float32,
		n, width int, limit float32, alive uint64,
	) uint64
	// groupsWithin may be missing.
	groupsWithin func(
		within *uint16, groups int, values, scales, shifts *float32, offsets *int32, ownLo, ownHi *float32, n int, limit float32,
	)
}

// doubles returns how many float64 a vector holds.
func (l level) doubles() int { return 1 << l }

// byStride holds the assembly that depends on a stride: 8, 16 or 32.
var byStride [avx512 + 1][3]strideRoutines

type strideRoutines struct {
	screenCores func(
		ring *int32, found *uint64, rows, couples *int16, scale, shift, sine, slack, reach *float32,
		block, tested, end, blocks, lastSlot int,
	)
	refineGroups func(
		hits *float32, survivors *int32, n, window int,
		rowCouples *int16, rowScale, rowShift, rowSlack, rowReach *float32,
		colCouples *int16, colScale, colShift, colSlack, colReach *float32,
	) int
	tightenReaches func(hits *float32, n int, rowSlack, rowReach, colSlack, colReach *float32) int
}
