//go:build !noasm

package simd

// Go runs on no arm64 processor that lacks NEON.
func detect() level { return neon }

func init() {
	byNorm[neon] = [...]normRoutines{
		L2: {
			nearBoxes: nearBoxesL2NEON, nearBoxesEach: nearBoxesEachL2NEON,
			nearPoints: nearPointsL2NEON, nearPointsEach: nearPointsEachL2NEON,
		},
		L1: {
			nearBoxes: nearBoxesL1NEON, nearBoxesEach: nearBoxesEachL1NEON,
			nearPoints: nearPointsL1NEON, nearPointsEach: nearPointsEachL1NEON,
		},
		LInf: {
			nearBoxes: nearBoxesLInfNEON, nearBoxesEach: nearBoxesEachLInfNEON,
			nearPoints: nearPointsLInfNEON, nearPointsEach: nearPointsEachLInfNEON,
		},
	}
	byLevel[neon] = levelRoutines{
		moments: momentsNEON, project1: project1NEON, project8: project8NEON,
		walkCovariance: walkCovarianceNEON, walkToCutoffs: walkToCutoffsNEON,
		gapsOutside: gapsOutsideNEON, gapsAround: gapsAroundNEON, warpRows: warpRowsNEON,
	}
}
