// Package cli is the framework of the command line: typed flags, help, completion, signals, progress and outputs.
// It knows no kind of data.
//
// A command declares each flag once, and binds it to a typed field, most often one of the library's options:
//
//	c.Positive(cli.Matching, "knn", "give the `K` nearest neighbours").Otherwise("1").Into(&options.KNN)
//
// Flags that commands share are declared by one function, which adds with [Call.Check] what must follow their parsing.
package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/base/machine"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/part"
)

// A Command is one entry of the table of commands.
type Command struct {
	Name, Usage, Description, ArgsUsage string
	// FirstWords are what the command takes before any file.
	FirstWords []string
	// Declare adds the command's flags to a call. It returns the command itself, which runs once they are parsed.
	// Every command has --output, --quiet, --threads, --memory and --tmp already.
	Declare func(*Call) (run func() error)

	bare bool // without those shared flags
}

// Flags returns all that the command takes.
func (command *Command) Flags() []*Flag {
	var c Call
	c.declare(command)
	return c.Flags
}

// A Call is one run of a command: its flags and arguments, and the state of its work.
type Call struct {
	Context context.Context
	Command *Command
	Args    []string
	// Flags are in the order of their declaration.
	Flags []*Flag
	// Out is --output.
	Out *Output
	// Options are the library's, from the flags that no kind owns. They are complete once the checks have run.
	Options seqjoin.Options
	// Split makes a join a merge, or a shard if Shard is set.
	Split part.Split
	Shard *engine.Shard
	// Progress follows the library's work.
	Progress engine.Progress

	app    *App
	checks []func() error
	quiet  *Switch
	stats  *Output
	start  time.Time
}

// declare makes c a call of command, with no flag given yet.
func (c *Call) declare(command *Command) (run func() error) {
	c.Command, c.Flags, c.checks = command, nil, nil
	if !command.bare {
		c.Out = c.Output("output o", "write to `FILE`, compressed by its suffix; it appears only when complete")
		c.quiet = c.Switch(Writing, "quiet q", "print only warnings and errors")
		c.declareLimits()
	}
	work := command.Declare(c)
	return func() error {
		for _, check := range c.checks {
			if err := check(); err != nil {
				return err
			}
		}
		return work()
	}
}

// Check adds a step between the parsing and the command. The steps run in order, and an error ends the call.
func (c *Call) Check(step func() error) { c.checks = append(c.checks, step) }

// Quiet reports whether only warnings and errors are wanted.
func (c *Call) Quiet() bool { return c.quiet == nil || c.quiet.Value }

// Say writes a line to standard error, unless the call is quiet.
func (c *Call) Say(format string, values ...any) {
	if !c.Quiet() {
		say(format, values...)
	}
}

// SayDone closes a command with what it made, the time, any details, and the memory.
func (c *Call) SayDone(made string, details ...string) {
	details = append(details, fmt.Sprintf("peak memory %dM", machine.PeakMemory()>>20))
	details = slices.DeleteFunc(details, func(detail string) bool { return detail == "" })
	messages.mute()
	c.Say("%s in %.2f s; %s", made, time.Since(c.start).Seconds(), strings.Join(details, "; "))
}
