package cli

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/storage/part"
)

// A sample is a command with a flag of each shape.
type sample struct {
	*Call
	window  int
	exclude *int
	cigar   *Switch
	masks   *List
	id      func(input int) string
}

func (s *sample) command() *Command {
	return &Command{Name: "join", Usage: "join some files", Declare: func(c *Call) func() error {
		s.Call = c
		c.Positive(Matching, "window w", "compare `W` letters").Default("500").Into(&s.window)
		c.Count(Matching, "exclude", "leave out `N`").IntoOptional(&s.exclude)
		s.cigar, s.masks = c.Switch(Writing, "cigar c", "add it"), c.List(Matching, "mask", "").NamesInput()
		s.id = c.Word(Writing, "id", "name rows by `COLUMN`").PerInput(c, 2, 1)
		c.DeclareShard()
		return func() error { return nil }
	}}
}

// run returns what a line of the sample command parsed, and what it wrote to both streams.
func run(t *testing.T, line string) (s *sample, said string, err error) {
	t.Helper()
	var out strings.Builder
	messages.out, s = &out, new(sample)
	defer func() { messages.out = os.Stderr }()
	app := App{Groups: []Group{{Title: "joins", Commands: []*Command{s.command()}}}, Stdout: &out}
	err = app.Run(t.Context(), strings.Fields("seqjoin "+line))
	return s, out.String(), err
}

func TestFlagsStandAnywhere(t *testing.T) {
	for line, want := range map[string]string{
		"":                              "500 false [] []",
		"a -w 1k b":                     "1000 false [] [a b]",
		"-cw7 -":                        "7 true [] [-]",
		"-cw 7 a":                       "7 true [] [a]",
		"--window=7 --cigar=false a":    "7 false [] [a]",
		"-window 7 -- -c --help":        "7 false [] [-c --help]",
		"--mask a,b --mask=c=d help":    "500 false [a,b c=d] [help]",
		"--mask --help --mask -- -w=8 ": "8 false [--help --] []",
	} {
		s, said, err := run(t, "join "+line)
		if got := fmt.Sprint(s.window, s.cigar.Value, s.masks.Value, s.Args); err != nil || said != "" || got != want {
			t.Errorf("%q: got %s, %q and %v; want %s", line, got, said, err, want)
		}
	}
}

func TestWrongCallsNameTheirCause(t *testing.T) {
	for line, want := range map[string]string{
		"join -w":           "flag needs an argument: -w",
		"join -w 0":         "--window is 0; it must be positive",
		"join -w ten":       `--window is "ten"; give a whole number`,
		"join --id=":        "--id is empty",
		"join --cigar=much": "give it no value",
		"join --windwo=3":   "unknown flag --windwo; did you mean --window?",
		"join -cx":          "unknown flag --cx",
		"join a --b-id x":   "--b-id is for input B, which was not given",
		"--cigar join":      "unknown flag --cigar; it goes after join",
		"help jion":         `unknown command "jion"; did you mean join?`,
	} {
		_, _, err := run(t, line)
		if _, isUsage := errors.AsType[UsageError](err); !isUsage || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", line, err, want)
		}
	}
}

func TestHelpComesBeforeErrors(t *testing.T) {
	for _, line := range []string{"join --frob -w 0 -h", "help join"} {
		_, said, err := run(t, line)
		words := strings.Join(strings.Fields(said), " ")
		if err != nil || !strings.Contains(words, "--window W, -w W compare W letters (default: 500)") {
			t.Errorf("%q: got %v and\n%s", line, err, said)
		}
		if strings.Contains(said, "--mask") {
			t.Errorf("%q shows a hidden flag", line)
		}
	}
}

func TestZeroDiffersFromNotGiven(t *testing.T) {
	without, _, _ := run(t, "join")
	with, _, _ := run(t, "join --exclude 0")
	if without.exclude != nil || with.exclude == nil || *with.exclude != 0 {
		t.Errorf("got %v and %v", without.exclude, with.exclude)
	}
}

func TestAnInputsOwnFlagComesFirst(t *testing.T) {
	s, said, err := run(t, "join a b --b-id code --id name")
	got := []string{s.id(0), s.id(1), s.id(2)}
	if err != nil || said != "" || !slices.Equal(got, []string{"name", "code", "name"}) {
		t.Errorf("got %q, %q and %v", got, said, err)
	}
}

func TestAMergeBecomesItsShardsCall(t *testing.T) {
	shard, _, err := run(t, "join a -q -t 1 -c -w 9 -w 1k --mask dir/m.bed --shard 2/3 -o x")
	if err := errors.Join(err, shard.startShard()); err != nil {
		t.Fatal(err)
	}
	stored := *shard.Split.Role().Call
	if want := []string{"--window=1000", "--cigar=true", "--mask=m.bed"}; !slices.Equal(stored.Flags, want) {
		t.Fatalf("the part stores %q, want %q", stored.Flags, want)
	}
	become := func(stored part.Call) (*sample, error) {
		merge, _, _ := run(t, "join 1.part -o out")
		joined := new(sample)
		_, err := merge.Become([]*Command{joined.command()}, stored)
		return joined, err
	}
	if s, err := become(stored); err != nil || s.window != 1000 || !s.cigar.Value || s.Out.Value != "out" {
		t.Errorf("got %+v and %v", s, err)
	}
	for _, word := range strings.Fields("--output=x --tmp=x --quiet=true --w=5 window=5 --window --window=0 --frob=1") {
		if _, err := become(part.Call{Kind: "join", Flags: []string{word}}); err == nil || !strings.Contains(err.Error(), word) {
			t.Errorf("%s: got %v", word, err)
		}
	}
}
