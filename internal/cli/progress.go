package cli

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"golang.org/x/term"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/output"
)

const (
	firstDraw = 500 * time.Millisecond
	drawEvery = 200 * time.Millisecond
)

var stageNames = map[string]string{
	"read": "reading", "index": "indexing", "predict": "finding candidates", "plan": "planning", "join": "comparing",
	"merge": "forming regions", "write": "writing", "import": "reading parts", "export": "writing the part",
	"replay": "writing", "compare": "comparing plans",
}

// watch shows the progress on a terminal, until stop is called.
func (c *Call) watch() (stop func()) {
	if c.Quiet() || !term.IsTerminal(int(os.Stderr.Fd())) || c.readsKeyboard() {
		return func() {}
	}
	done := make(chan struct{})
	go showProgress(&c.Progress, c.start, done)
	return func() {
		close(done)
		messages.mute()
	}
}

func (c *Call) readsKeyboard() bool {
	return slices.Contains(c.Args, "-") && term.IsTerminal(int(os.Stdin.Fd()))
}

func showProgress(progress *engine.Progress, start time.Time, done <-chan struct{}) {
	for wait := firstDraw; ; wait = drawEvery {
		select {
		case <-done:
			return
		case now := <-time.After(wait):
			line := progressLine(progress.Status(), start, now)
			if width, _, err := term.GetSize(int(os.Stderr.Fd())); err == nil && width > 0 {
				line = line[:min(len(line), width-1)] // a line that wraps cannot be redrawn
			}
			messages.draw(line)
		}
	}
}

func progressLine(s engine.Status, start, now time.Time) string {
	line := "seqjoin: [" + clock(now.Sub(start).Seconds()) + "] " + cmp.Or(stageNames[s.Stage], "working")
	if s.Total == 0 {
		return line
	}
	share := min(float64(s.Done)/float64(s.Total), 1)
	line += fmt.Sprintf(" %d%%", int(100*share))
	if spent := now.Sub(s.Since); s.Done > 0 && spent >= firstDraw {
		line += ", about " + clock(spent.Seconds()*(1-share)/share+1) + " left"
	}
	return line
}

func clock(seconds float64) string {
	s := int64(seconds)
	if s < 3600 {
		return fmt.Sprintf("%d:%02d", s/60, s%60)
	}
	return fmt.Sprintf("%d:%02d:%02d", s/3600, s/60%60, s%60)
}

// ApartFromProgress returns the file, made to end the progress if it may reach the terminal, as it may through a pipe.
func (o *Output) ApartFromProgress() io.Writer {
	if destination := output.DestinationOf(o.Value); destination.Replaced || destination.Existing != nil {
		return o.File
	}
	return mutingWriter{o.File}
}
