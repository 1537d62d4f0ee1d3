package seqio

import (
	"fmt"
	"testing"
)

func TestNameCounter(t *testing.T) {
	const names = 1_000_000 // one in 17 of them meets a set bit
	counter, count := new(nameCounter), 0
	var name []byte
	for i := range names + names/10 {
		name = fmt.Append(name[:0], "T", i%names)
		count += counter.add(name)
	}
	if count < names-2000 || count > names+2000 {
		t.Errorf("counted %d of %d", count, names)
	}
}
