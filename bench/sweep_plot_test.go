package main

import "testing"

func TestEveryAxisHasLabelledTicks(t *testing.T) {
	for low := 1000.0; low < 10_000; low += 130 {
		for _, ratio := range []float64{1.05, 1.3, 2, 5, 21, 1000} {
			labelled := 0
			for _, tick := range roundTicks(low, low*ratio) {
				if !tick.IsMinor() && low <= tick.Value && tick.Value <= low*ratio {
					labelled++
				}
			}
			if labelled < 1 {
				t.Errorf("no tick from %g to %g", low, low*ratio)
			}
		}
	}
}
