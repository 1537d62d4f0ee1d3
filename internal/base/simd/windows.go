package simd

import "math"

// Moments describes each window of values, of which there are len(means). With
// y its values less its first, means gets the mean of y, and squares the sum of
// (y - mean)². Sums run left to right and nothing is fused, so every machine gets the same bits.
func Moments(means, squares, values []float64, window int) {
	if len(means) == 0 {
		return
	}
	squares, values = squares[:len(means)], values[:len(means)+window-1]
	step := 4 * active.doubles()
	if active > portable && len(means) >= step {
		for i := 0; i < len(means); i += step {
			at := min(i, len(means)-step)
			byLevel[active].moments(&means[at], &squares[at], &values[at], window, float64(window))
		}
		return
	}
	for i := range means {
		var mean, sum float64
		first, own := values[i], values[i:i+window]
		for _, x := range own {
			mean += x - first
		}
		mean /= float64(window)
		for _, x := range own {
			y := x - first - mean
			sum += float64(y * y)
		}
		means[i], squares[i] = mean, sum
	}
}

// ProjectedAtOnce returns how many windows fill the vectors of a Project of 8 features.
func ProjectedAtOnce() int { return max(active.doubles()*active.doubles()/4, 4) }

// Project sets dst[f*n+i], for each of the n = len(origins) windows of values, to the sum over
// t of basis[t*features+f] * (values[i+t] - origins[i]). Features is 1 or 8.
func Project(dst, values, origins, basis []float64, features int) {
	n, window := len(origins), len(basis)/features
	if n == 0 {
		return
	}
	dst, values = dst[:features*n], values[:n+window-1]
	routine, step := byLevel[active].project1, 4*active.doubles()
	if features == 8 {
		routine, step = byLevel[active].project8, ProjectedAtOnce()
	}
	if active > portable && n >= step {
		for i := 0; i < n; i += step {
			at := min(i, n-step)
			routine(&dst[at], &values[at], &origins[at], &basis[0], window, n)
		}
		return
	}
	for i, origin := range origins {
		own := values[i : i+window]
		if features == 1 {
			var sum float64
			for t, x := range own {
				sum += basis[t] * (x - origin)
			}
			dst[i] = sum
			continue
		}
		var a, b, c, d, e, f, g, h float64
		for t, x := range own {
			y, w := x-origin, (*[8]float64)(basis[8*t:])
			a, b, c, d, e, f, g, h = a+w[0]*y, b+w[1]*y, c+w[2]*y, d+w[3]*y, e+w[4]*y, f+w[5]*y, g+w[6]*y, h+w[7]*y
		}
		for feature, sum := range [8]float64{a, b, c, d, e, f, g, h} {
			dst[feature*n+i] = sum
		}
	}
}

// sumLanes partial sums make the order of additions the same at every vector width.
const sumLanes = 16

// NormalDistance returns the Euclidean distance of two windows, after each value
// x has become (x - first - mean) * scale. Every machine gets the same bits.
func NormalDistance(a, b []float64, aMean, aScale, bMean, bScale float64) float64 {
	var sums [sumLanes]float64
	b = b[:len(a)]
	done := whole(len(a), sumLanes)
	switch {
	case done == 0:
	case active == avx512: // called directly, so that sums stays on the stack
		normalDistanceAVX512(&sums, &a[0], &b[0], done, aMean, aScale, bMean, bScale)
	default:
		normalDistanceAVX2(&sums, &a[0], &b[0], done, aMean, aScale, bMean, bScale)
	}
	for i := done; i < len(a); i++ {
		gap := float64((a[i]-a[0]-aMean)*aScale) - float64((b[i]-b[0]-bMean)*bScale)
		sums[i%sumLanes] += float64(gap * gap)
	}
	quarter := func(i int) float64 { return (sums[i] + sums[i+1]) + (sums[i+2] + sums[i+3]) }
	return math.Sqrt((quarter(0) + quarter(4)) + (quarter(8) + quarter(12)))
}
