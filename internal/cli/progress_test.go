package cli

import (
	"strings"
	"testing"
	"time"

	"github.com/seqjoin/seqjoin/internal/engine"
)

func TestProgressLine(t *testing.T) {
	start := time.Unix(0, 0)
	now := start.Add(70 * time.Second)
	for want, status := range map[string]engine.Status{
		"reading":                          {Stage: "read"},
		"comparing 0%":                     {Stage: "join", Total: 8, Since: start},
		"comparing 25%, about 0:31 left":   {Stage: "join", Done: 2, Total: 8, Since: start.Add(time.Minute)},
		"comparing 1%, about 1:55:30 left": {Stage: "join", Done: 1001, Total: 100_099, Since: start},
	} {
		if got := progressLine(status, start, now); got != "seqjoin: [1:10] "+want {
			t.Errorf("got %q, want it to end in %q", got, want)
		}
	}
}

// screen returns what a terminal shows of text.
func screen(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		shown := ""
		for part := range strings.SplitSeq(line, "\r") {
			shown = part + shown[min(len(part), len(shown)):]
		}
		lines[i] = strings.TrimRight(shown, " ")
	}
	return strings.Join(lines, "\n")
}

func TestConsoleKeepsProgressApart(t *testing.T) {
	var out strings.Builder
	c := console{out: &out}
	for _, step := range []struct {
		do   func()
		want string
	}{
		{func() { c.draw("a very long line of progress") }, "a very long line of progress"},
		{func() { c.draw("a shorter line of it") }, "a shorter line of it"},
		{func() { c.say("hm") }, "seqjoin: hm\n"},
		{func() { c.draw("again") }, "seqjoin: hm\nagain"},
		{c.mute, "seqjoin: hm\n"},
		{func() { c.draw("too late") }, "seqjoin: hm\n"},
	} {
		step.do()
		if screen(out.String()) != step.want {
			t.Fatalf("the screen shows %q, want %q", screen(out.String()), step.want)
		}
	}
}
