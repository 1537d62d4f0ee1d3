package cli

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

type (
	// A Switch is on or off.
	Switch = Typed[bool]
	// A Count is a whole number.
	Count = Typed[int]
	// A Text is one string.
	Text = Typed[string]
	// A List has a string for each time that it is given.
	List = Typed[[]string]
	// A Share gives a part of a whole, rounded down.
	Share = Typed[func(whole int) int]
)

// Switch declares a flag that takes no value.
func (c *Call) Switch(section Section, names, usage string) *Switch {
	f := Declare(c, section, names, usage, func(text string) (bool, error) {
		on, err := strconv.ParseBool(text)
		return on, unless(err == nil, "give it no value")
	})
	f.isSwitch, f.spell = true, strconv.FormatBool
	return f
}

// Count declares a whole number, such as 500, 1k or 2.5M.
func (c *Call) Count(section Section, names, usage string) *Count {
	f := Declare(c, section, names, usage, ParseCount)
	f.spell = strconv.Itoa
	return f
}

// Positive is Count without the zero, which the library would take for its default.
func (c *Call) Positive(section Section, names, usage string) *Count {
	return c.Count(section, names, usage).Require(func(n int) bool { return n > 0 }, "it must be positive")
}

// Range declares a count, or a range FIRST:LAST or FIRST:LAST:STEP of positive counts. What is not given stays 0.
func (c *Call) Range(section Section, names, usage string) *Typed[[3]int] {
	f := Declare(c, section, names, usage, func(text string) (r [3]int, err error) {
		parts := strings.Split(text, ":")
		if len(parts) == 1 {
			r[0], err = ParseCount(text)
			return r, err
		}
		valid := len(parts) <= len(r)
		for i := 0; valid && i < len(parts); i++ {
			r[i], err = ParseCount(parts[i])
			valid = err == nil && r[i] > 0
		}
		return r, unless(valid && r[0] <= r[1], "give a rising range such as 24:96, or with a step, 24:96:8")
	})
	f.spell = func(r [3]int) string {
		return strings.TrimSuffix(strings.TrimSuffix(fmt.Sprintf("%d:%d:%d", r[0], r[1], r[2]), ":0"), ":0")
	}
	return f
}

// Number declares a real number.
func (c *Call) Number(section Section, names, usage string) *Typed[float64] {
	return Declare(c, section, names, usage, func(text string) (float64, error) {
		number, err := strconv.ParseFloat(text, 64)
		return number, unless(err == nil, "give a number such as 0.95")
	})
}

// Text declares any text.
func (c *Call) Text(section Section, names, usage string) *Text {
	return Declare(c, section, names, usage, func(text string) (string, error) { return text, nil })
}

// Word is Text that is not empty, which the library would take for its default.
func (c *Call) Word(section Section, names, usage string) *Text {
	return c.Text(section, names, usage).Require(func(text string) bool { return text != "" }, giveValue)
}

const giveValue = "give it a value, or leave it out"

// Choice declares one of a few words.
func (c *Call) Choice(section Section, names, usage string, choices ...string) *Text {
	isChoice := func(text string) bool { return slices.Contains(choices, text) }
	return c.Text(section, names, usage).Offer(choices...).Require(isChoice, "choose "+Alternatives(choices))
}

// List declares a Word that may be given many times. Commas do not split it, since names may hold them.
func (c *Call) List(section Section, names, usage string) *List {
	f := Declare[[]string](c, section, names, usage, nil)
	f.repeats = true
	f.parse = func(earlier []string, text string) ([]string, error) {
		return append(earlier, text), unless(text != "", giveValue)
	}
	return f
}

// Rate declares a share such as 0.01 or 1%.
func (c *Call) Rate(section Section, names, usage string) *Share {
	return Declare(c, section, names, usage, parseRate)
}

// Portion declares a count, or a percentage of a whole.
func (c *Call) Portion(section Section, names, usage string) *Share {
	return Declare(c, section, names, usage, func(text string) (func(int) int, error) {
		n, err := ParseCount(text)
		share := func(int) int { return n }
		if strings.HasSuffix(text, "%") {
			share, err = parseRate(text)
		}
		return share, unless(err == nil && n >= 0, "give a count such as 10, or a percentage up to 100% such as 5%")
	})
}

// Require refuses, with the advice, a value that is not valid.
func (f *Typed[T]) Require(valid func(T) bool, advice string) *Typed[T] {
	parse := f.parse
	f.parse = func(earlier T, text string) (T, error) {
		value, err := parse(earlier, text)
		if err != nil {
			return value, err
		}
		return value, unless(valid(value), advice)
	}
	return f
}

func unless(valid bool, advice string) error {
	if valid {
		return nil
	}
	return errors.New(advice)
}

// ParseCount reads a whole number, which k, M or G may multiply by a power of 1,000. It is decimal, so that 0100 is not 64.
func ParseCount(text string) (int, error) {
	digits := strings.TrimRight(text, "kKMG")
	exponent := map[string]string{"k": "e3", "K": "e3", "M": "e6", "G": "e9"}[text[len(digits):]]
	if exponent != "" && strings.Trim(digits, "+-.0123456789") == "" {
		if n, ok := new(big.Rat).SetString(digits + exponent); ok {
			text = n.RatString()
		}
	}
	n, err := strconv.Atoi(text)
	return n, unless(err == nil, "give a whole number such as 500, 1k or 2.5M")
}

// ParseSize reads bytes, which K, M, G or T may multiply by a power of 1,024.
func ParseSize(text string) (int64, error) {
	text = strings.TrimSuffix(strings.ToUpper(text), "B")
	unit := 1.0
	for i, suffix := range []string{"K", "M", "G", "T"} {
		if number, found := strings.CutSuffix(strings.TrimSuffix(text, "I"), suffix); found {
			text, unit = number, float64(int64(1024)<<(10*i))
			break
		}
	}
	number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	bytes := number * unit
	return int64(bytes), unless(err == nil && bytes >= 1 && bytes < 1<<62, "give a size such as 4096, 512M or 8G")
}

// parseRate uses exact arithmetic: in floating point, 0.29 * 100 is below 29.
func parseRate(text string) (func(whole int) int, error) {
	text, isPercentage := strings.CutSuffix(text, "%")
	rate, ok := new(big.Rat).SetString(text)
	if ok && isPercentage {
		rate.Quo(rate, big.NewRat(100, 1))
	}
	return func(whole int) int {
		product := new(big.Int).Mul(rate.Num(), big.NewInt(int64(whole)))
		return int(product.Quo(product, rate.Denom()).Int64())
	}, unless(ok && rate.Sign() >= 0 && rate.Cmp(big.NewRat(1, 1)) <= 0, "give a rate below 0.5, such as 0.01")
}
