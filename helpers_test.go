package seqjoin_test

import (
	"iter"
	"math/rand/v2"
	"strings"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin"
	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
	"github.com/seqjoin/seqjoin/internal/schedule"
)

// drawRandom returns a generator whose seed rapid draws and reports.
func drawRandom(t *rapid.T) *rand.Rand {
	seed := rapid.Uint64().Draw(t, "seed")
	return rand.New(rand.NewPCG(seed, rapid.Uint64().Draw(t, "stream")))
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// randomOptions returns settings that must not change a result, with pages of at least the given bytes.
func randomOptions(random *rand.Rand, minPageSize int) seqjoin.Options {
	return seqjoin.Options{
		Threads:  1 + random.IntN(4),
		Memory:   pick[int64](random, 0, 1, 1<<16),
		Buffer:   pick(random, 0, 2, 3, 2+random.IntN(20)),
		PageSize: pick(random, 0, minPageSize+random.IntN(minPageSize), minPageSize+random.IntN(20*minPageSize)),
		Plan:     pick(random, schedule.Plans()...),
		Evict:    pick(random, "optimal", "lru"),
	}
}

type fataler interface {
	Helper()
	Fatalf(format string, args ...any)
}

func collect[T any](t fataler, results iter.Seq2[T, error]) (all []T) {
	t.Helper()
	for result, err := range results {
		if err != nil {
			t.Fatalf("the join failed: %v", err)
		}
		all = append(all, result)
	}
	return all
}

func requireSame[T comparable](t fataler, what string, got, want []T) {
	t.Helper()
	for i := range max(len(got), len(want)) {
		if i >= len(got) || i >= len(want) || got[i] != want[i] {
			t.Fatalf("%s: got %d, want %d; from number %d on got %+v, want %+v",
				what, len(got), len(want), i, got[i:min(i+3, len(got))], want[i:min(i+3, len(want))])
		}
	}
}

func streams(texts ...string) (inputs []seqjoin.Input) {
	for i, text := range texts {
		inputs = append(inputs, seqjoin.Stream(string(rune('a'+i)), strings.NewReader(text)))
	}
	return inputs
}

func failure[T any](results iter.Seq2[T, error]) error {
	for _, err := range results {
		if err != nil {
			return err
		}
	}
	return nil
}
