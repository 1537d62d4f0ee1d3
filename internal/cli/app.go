package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"syscall"
	"time"

	"github.com/seqjoin/seqjoin"
)

const (
	exitFailure = 1
	exitUsage   = 2
	// exitSignal plus a signal's number is what a shell reports for a process that it killed.
	exitSignal = 128
)

// A UsageError is a wrong call.
type UsageError string

func (e UsageError) Error() string { return string(e) }

// Usagef formats a UsageError.
func Usagef(format string, values ...any) error { return UsageError(fmt.Sprintf(format, values...)) }

// An App is the program.
type App struct {
	Usage, Description, Version string
	Groups                      []Group
	// Stdout receives the help and the scripts of completion.
	Stdout io.Writer
}

// A Group is the commands that the help lists under one title.
type Group struct {
	Title    string
	Commands []*Command
}

// Commands returns those of all groups.
func (a *App) Commands() (commands []*Command) {
	for _, group := range a.Groups {
		commands = append(commands, group.Commands...)
	}
	return commands
}

// Find returns the command of that name, or nil.
func Find(commands []*Command, name string) *Command {
	if i := slices.IndexFunc(commands, func(command *Command) bool { return command.Name == name }); i >= 0 {
		return commands[i]
	}
	return nil
}

// Run runs a command line, whose first word is the program.
func (a *App) Run(ctx context.Context, args []string) error {
	if len(args) < 2 {
		return UsageError("name a command, such as: seqjoin dna a.fa b.fa")
	}
	word, rest := args[1], args[2:]
	switch {
	case word == "--version" || word == "-version" || word == "-v":
		_, err := fmt.Fprintln(a.Stdout, "seqjoin version", a.Version)
		return err
	case word != "help" && word != "h" && !asksForHelp(word):
	case len(rest) == 0 || rest[0] == "help" || asksForHelp(rest[0]):
		return a.writeHelp()
	default:
		word, rest = rest[0], []string{"--help"}
	}
	command := Find(a.Commands(), word)
	if command == nil {
		return a.unknownCommand(word)
	}
	c := &Call{Context: ctx, app: a, start: time.Now()}
	run := c.declare(command)
	switch wantsHelp, err := c.parse(rest); {
	case wantsHelp:
		return c.writeHelp()
	case err != nil:
		return err
	}
	defer c.watch()()
	return run()
}

// Main is Run for a whole process. It reports any error, and returns the exit code.
func (a *App) Main(args []string) int {
	endOnSignal()
	err := a.Run(context.Background(), args)
	switch {
	case err == nil:
		return 0
	case errors.Is(err, syscall.EPIPE): // the reader has seen enough
		return exitSignal + int(syscall.SIGPIPE)
	}
	say("%v", err)
	if _, ok := errors.AsType[UsageError](err); !ok && !errors.Is(err, seqjoin.ErrInvalidOption) {
		return exitFailure
	}
	help := "seqjoin --help"
	if len(args) > 1 && Find(a.Commands(), args[1]) != nil {
		help = "seqjoin " + args[1] + " --help"
	}
	fmt.Fprintf(os.Stderr, "See '%s'.\n", help)
	return exitUsage
}
