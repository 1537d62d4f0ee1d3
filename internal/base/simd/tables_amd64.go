//go:build !noasm

package simd

import "golang.org/x/sys/cpu"

func init() {
	byNorm[avx2] = [...]normRoutines{
		L2: {nearBoxesL2AVX2, nearPointsL2AVX2, walkTermsL2AVX2, nearBoxesEachL2AVX2, nearPointsEachL2AVX2, tileTermsL2AVX2},
		L1: {nearBoxesL1AVX2, nearPointsL1AVX2, walkTermsL1AVX2, nearBoxesEachL1AVX2, nearPointsEachL1AVX2, tileTermsL1AVX2},
		LInf: {
			nearBoxesLInfAVX2, nearPointsLInfAVX2, walkTermsLInfAVX2,
			nearBoxesEachLInfAVX2, nearPointsEachLInfAVX2, tileTermsLInfAVX2,
		},
	}
	byNorm[avx512] = [...]normRoutines{
		L2: {
			nearBoxesL2AVX512, nearPointsL2AVX512, walkTermsL2AVX512,
			nearBoxesEachL2AVX512, nearPointsEachL2AVX512, tileTermsL2AVX512,
		},
		L1: {
			nearBoxesL1AVX512, nearPointsL1AVX512, walkTermsL1AVX512,
			nearBoxesEachL1AVX512, nearPointsEachL1AVX512, tileTermsL1AVX512,
		},
		LInf: {
			nearBoxesLInfAVX512, nearPointsLInfAVX512, walkTermsLInfAVX512,
			nearBoxesEachLInfAVX512, nearPointsEachLInfAVX512, tileTermsLInfAVX512,
		},
	}
	byLevel[avx2] = levelRoutines{
		momentsAVX2, project1AVX2, project8AVX2, walkCovarianceAVX2,
		walkToCutoffsAVX2, tileCovarianceAVX2, firstAtCutoffsAVX2, gapsOutsideAVX2, gapsAroundAVX2, warpRowsAVX2,
		groupsWithinAVX2,
	}
	byLevel[avx512] = levelRoutines{
		momentsAVX512, project1AVX512, project8AVX512, walkCovarianceAVX512,
		walkToCutoffsAVX512, tileCovarianceAVX512, firstAtCutoffsAVX512, gapsOutsideAVX512, gapsAroundAVX512, warpRowsAVX512,
		groupsWithinAVX512,
	}
	byStride[avx2] = [...]strideRoutines{
		{screenCores8AVX2, refineGroups8AVX2, tightenReaches8AVX2},
		{screenCores16AVX2, refineGroups16AVX2, tightenReaches16AVX2},
		{screenCores32AVX2, refineGroups32AVX2, tightenReaches32AVX2},
	}
	byStride[avx512] = byStride[avx2]
	if cpu.X86.HasAVX512VNNI {
		byStride[avx512] = [...]strideRoutines{
			{screenCores8AVX512, refineGroups8AVX2, tightenReaches8AVX2},
			{screenCores16AVX512, refineGroups16AVX512, tightenReaches16AVX512},
			{screenCores32AVX512, refineGroups32AVX512, tightenReaches32AVX512},
		}
	}
}
