package cli

import "testing"

func TestCountsAreDecimal(t *testing.T) {
	for text, want := range map[string]int{"0100": 100, "-3": -3, "1k": 1000, "2.5M": 2_500_000, "1G": 1e9} {
		if got, err := ParseCount(text); err != nil || got != want {
			t.Errorf("%s: got %d and %v, want %d", text, got, err, want)
		}
	}
	for _, text := range []string{"", "k", "1.5", "0.0001k", "1kk", "1e3", "1/2k", "99999999999G"} {
		if got, err := ParseCount(text); err == nil {
			t.Errorf("%q is taken for %d", text, got)
		}
	}
}

func TestSizesAreBinary(t *testing.T) {
	for text, want := range map[string]int64{"4096": 4096, "64k": 64 << 10, "4Gi": 4 << 30, "1.5GiB": 3 << 29, "2 MB": 2 << 20} {
		if got, err := ParseSize(text); err != nil || got != want {
			t.Errorf("%s: got %d and %v, want %d", text, got, err, want)
		}
	}
	for _, text := range []string{"", "0", "-1M", "lots", "NaN", "1e9T"} {
		if got, err := ParseSize(text); err == nil {
			t.Errorf("%q is taken for %d", text, got)
		}
	}
}

func TestSharesAreExactAndRoundDown(t *testing.T) {
	c := new(Call)
	rate, portion := c.Rate(Matching, "error", "rate"), c.Portion(Matching, "band", "portion")
	const refused = -1
	for _, test := range []struct {
		flag *Share
		text string
		want int
	}{
		{rate, "0.29", 29}, {rate, "2.9%", 2}, {rate, "1.1", refused}, {rate, "-1%", refused}, {rate, "some", refused},
		{portion, "7", 7}, {portion, "1k", 1000}, {portion, "5%", 5}, {portion, "0.5", refused}, {portion, "-1", refused},
		{portion, "101%", refused},
	} {
		got := refused
		if test.flag.Set(test.text) == nil {
			got = test.flag.Value(100)
		}
		if got != test.want {
			t.Errorf("--%s %s of 100 is %d, want %d", test.flag.Name, test.text, got, test.want)
		}
	}
}
