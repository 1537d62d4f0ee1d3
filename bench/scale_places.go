package main

import (
	"bufio"
	"fmt"
	"math"
	"math/rand/v2"
)

// townPlaces returns a source of longitudes and latitudes, which crowd around towns of very different sizes.
func townPlaces(random *rand.Rand) func() (lon, lat float64) {
	towns := make([][2]float64, 2000)
	for i := range towns {
		towns[i] = [2]float64{340*random.Float64() - 170, 120*random.Float64() - 60}
	}
	return func() (lon, lat float64) {
		town := towns[int(float64(len(towns))*random.Float64()*random.Float64())]
		return town[0] + 0.5*random.NormFloat64(), town[1] + 0.5*random.NormFloat64()
	}
}

func writePlaces(path string, rows int) error {
	next := townPlaces(rand.New(rand.NewPCG(1, 2)))
	return writeBuffered(path, func(out *bufio.Writer) {
		_, _ = fmt.Fprintln(out, "lon,lat")
		for range rows {
			lon, lat := next()
			_, _ = fmt.Fprintf(out, "%.6f,%.6f\n", lon, lat)
		}
	})
}

// writeParcels writes small polygons as WKT.
func writeParcels(path string, rows int) error {
	const corners = 12
	random := rand.New(rand.NewPCG(1, 2))
	next := townPlaces(random)
	return writeBuffered(path, func(out *bufio.Writer) {
		_, _ = fmt.Fprintln(out, "wkt")
		for range rows {
			lon, lat := next()
			_, _ = fmt.Fprintf(out, `"POLYGON((%.5f %.5f`, lon+0.02, lat)
			for i := 1; i < corners; i++ {
				sin, cos := math.Sincos(2 * math.Pi * float64(i) / corners)
				radius := 0.01 + 0.02*random.Float64()
				_, _ = fmt.Fprintf(out, ",%.5f %.5f", lon+radius*cos, lat+radius*sin)
			}
			_, _ = fmt.Fprintf(out, ",%.5f %.5f))\"\n", lon+0.02, lat)
		}
	})
}
