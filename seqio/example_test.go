package seqio_test

import (
	"errors"
	"fmt"
	"io"
	"log"
	"strings"

	"github.com/seqjoin/seqjoin/seqio"
)

func Example() {
	reader, err := seqio.NewReader(strings.NewReader(">chr1 a description\nACGT\nacgtNN\n>chr2\nTTGA\n"))
	if err != nil {
		log.Fatal(err)
	}
	for {
		header, err := reader.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			log.Fatal(err)
		}
		letters, err := io.ReadAll(reader)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s (line %d): %s\n", header.Name, header.Line, letters)
	}
	if err := reader.Close(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// chr1 (line 1): ACGTacgtNN
	// chr2 (line 4): TTGA
}
