package seqio_test

import (
	"errors"
	"fmt"
	"io"
	"log"
	"strings"
	"time"

	"github.com/seqjoin/seqjoin/seqio"
)

func ExampleSeriesReader() {
	prices := "Date,Open,Close,Ticker\n2024-01-02,$9.50,$10.25,ABC\n2024-01-03,$10.25,null,ABC\n"
	r, err := seqio.NewSeriesReader(strings.NewReader(prices), seqio.SeriesOptions{})
	if err != nil {
		log.Fatal(err)
	}
	samples := make([]seqio.Sample, 1024)
	for {
		n, err := r.Read(samples)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			log.Fatal(err)
		}
		for _, s := range samples[:n] {
			fmt.Println(r.Series()[s.Series].Name, time.UnixMicro(s.Time).UTC().Format(time.DateOnly), s.Value)
		}
	}
	if err := r.Close(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// ABC 2024-01-02 10.25
	// ABC 2024-01-03 NaN
}
