package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

// A console keeps messages apart from the line of progress, which is redrawn in place.
type console struct {
	mu    sync.Mutex
	out   io.Writer
	drawn int // columns that the progress takes
	muted bool
}

// messages is standard error. All that is said while a join runs goes through it.
var messages = console{out: os.Stderr}

// say writes a line that stays.
func say(format string, values ...any) { messages.say(fmt.Sprintf(format, values...)) }

func warn(format string, values ...any) { say("warning: "+format, values...) }

func (c *console) say(message string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.replace("")
	_, _ = io.WriteString(c.out, "seqjoin: "+withoutControls(message)+"\n")
}

// withoutControls escapes what a terminal would obey, since a message may hold names from the input.
func withoutControls(message string) string {
	var text []byte
	for _, c := range message {
		if unicode.IsControl(c) && c != '\n' && c != '\t' {
			text = fmt.Appendf(text, `\x%02x`, c)
		} else {
			text = utf8.AppendRune(text, c)
		}
	}
	return string(text)
}

// draw shows a line of progress, in ASCII.
func (c *console) draw(line string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.muted {
		c.replace(line)
	}
}

// mute wipes the progress, and draws no more.
func (c *console) mute() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.muted = true
	c.replace("")
}

// replace overwrites with blanks, which every terminal understands, and leaves the cursor at the left.
func (c *console) replace(line string) {
	if line != "" || c.drawn > 0 {
		_, _ = io.WriteString(c.out, "\r"+line+strings.Repeat(" ", max(c.drawn-len(line), 0))+"\r")
	}
	c.drawn = len(line)
}

// A mutingWriter ends the progress before its first byte.
type mutingWriter struct{ io.Writer }

func (w mutingWriter) Write(p []byte) (int, error) {
	messages.mute()
	return w.Writer.Write(p)
}
