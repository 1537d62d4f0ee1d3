package main

import (
	"bytes"
	"math/rand/v2"
	"strings"
)

const mutatedSuffix = "-mutated"

var repeatNames = []string{
	"satellite", "at", "poly-a", "satellite" + mutatedSuffix, "at" + mutatedSuffix, "poly-a" + mutatedSuffix,
}

// repeatFasta returns 2,000 copies of a random 171-base unit, (AT) x 100,000 or 200,000 A.
// A mutated one has 1% of the bases changed.
func repeatFasta(name string) []byte {
	const bases = "ACGT"
	random := rand.New(rand.NewPCG(1, 2))
	unit := make([]byte, 171)
	for i := range unit {
		unit[i] = bases[random.IntN(4)]
	}
	kind, mutated := strings.CutSuffix(name, mutatedSuffix)
	letters := map[string][]byte{
		"satellite": bytes.Repeat(unit, 2000), "at": bytes.Repeat([]byte("AT"), 100_000),
		"poly-a": bytes.Repeat([]byte("A"), 200_000),
	}[kind]
	for i, letter := range letters {
		if mutated && random.IntN(100) == 0 {
			letters[i] = bases[(strings.IndexByte(bases, letter)+1+random.IntN(3))%4]
		}
	}
	return append(append([]byte(">"+name+"\n"), letters...), '\n')
}
