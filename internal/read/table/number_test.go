package table

import (
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestLeadingNumberRoundsAsStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	texts := []string{
		"9007199254740993", "9007199254740995", "4503599627370496.5", "4503599627370497.5",
		"9007199254740993.001", "9999999999999999999", ".9999999999999999999",
	}
	for range 300_000 {
		digits := strconv.FormatUint(random.Uint64()>>random.IntN(16), 10)
		point := random.IntN(len(digits))
		texts = append(texts, "-"+digits[:point]+"."+digits[point:])
	}
	for _, text := range texts {
		want, _ := strconv.ParseFloat(text, 64)
		if got, n := LeadingNumber([]byte(text)); got != want || n != len(text) {
			t.Fatalf("%s: got %v in %d bytes, want %v", text, got, n, want)
		}
	}
}
