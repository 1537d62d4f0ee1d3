package seqjoin_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/seqjoin/seqjoin"
)

func ExamplePoints() {
	buoys := seqjoin.Stream("buoys.csv", strings.NewReader("name,lat,lon\nwest,0,179.5\neast,0,-179.5\nfar,0,170\n"))
	options := seqjoin.PointOptions{Eps: new(200.0), Unit: "km", ID: "name"}
	for pair, err := range seqjoin.Points(context.Background(), options, buoys) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s %s %.1f km\n", pair.AID, pair.BID, pair.Distance)
	}
	// Output: west east 111.2 km
}

func ExampleShapes() {
	wells := seqjoin.Stream("wells.csv", strings.NewReader("name,wkt\ninside,POINT (1 1)\nborder,POINT (2 1)\n"))
	fields := seqjoin.Stream("fields.csv", strings.NewReader(`name,wkt
west,"POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0))"
east,"POLYGON ((2 0, 4 0, 4 2, 2 2, 2 0))"
`))
	for match, err := range seqjoin.Shapes(context.Background(), seqjoin.ShapeOptions{ID: "name"}, wells, fields) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(match.AID, match.BID)
	}
	// Output:
	// inside west
	// border west
	// border east
}
