package cli

import (
	"cmp"
	"encoding/json"
	"io"
	"slices"

	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/storage/output"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// An Output is a flag that names a file to write. No part stores such a flag: merge takes those of every join.
type Output struct {
	*Text
	// Format is what the file is written as, by the time that it is open.
	Format string
	// Durable has the file reach the disk before it appears. Other jobs rely on it, perhaps after this machine has failed.
	Durable bool
	// File is open while [Call.WithOutputs] writes, and is nil if the flag is not given.
	File io.Writer
	// Dir takes what a writer must hold back, for as long as File is open.
	Dir *store.Dir

	formats []string
	advice  string // ends the warning of another format's suffix
}

// Output declares a file that is written in one of the formats: the one that its suffix names, or else the first.
func (c *Call) Output(names, usage string, formats ...string) *Output {
	o := &Output{Text: c.Text(Writing, names, usage), formats: formats}
	o.output = o
	return o
}

// DeclareStats declares --stats, to which [Call.WithOutputs] writes Options.Stats.
func (c *Call) DeclareStats() {
	c.stats = c.Output("stats", "write counts and times to `FILE` as JSON", "json")
}

// outputs lists --output, and then each other flag that has been given a file to write.
func (c *Call) outputs() (outputs []*Output) {
	for _, flag := range c.Flags {
		if o := flag.output; o != nil && (o == c.Out || o.Value != "") {
			outputs = append(outputs, o)
		}
	}
	return outputs
}

// WithOutputs creates the file of each Output before the work starts, so that a wrong path costs no time.
// It runs write, and puts all files in place only if that succeeds. None may replace an input.
func (c *Call) WithOutputs(inputs []string, write func() error) error {
	if err := cmp.Or(c.startShard(), c.CheckOutputs(inputs)); err != nil {
		return err
	}
	dir := store.NewDir(c.Options.TempDir)
	defer dir.Close()
	var files []*output.File // the results' first
	for _, o := range c.outputs() {
		file, err := output.Create(o.Value)
		if err != nil {
			return err
		}
		defer file.Abort()
		files, o.File, file.Durable = append(files, file), file, o.Durable
		o.Dir = dir
		o.settleFormat()
	}
	c.Split.Role().Out = c.Out.File
	stopWatching := files[0].WatchReader(endOnClosedPipe)
	err := write()
	stopWatching()
	if err == nil && c.stats != nil && c.stats.File != nil {
		encoder := json.NewEncoder(c.stats.File)
		encoder.SetIndent("", "  ")
		err = encoder.Encode(c.Options.Stats)
	}
	if err != nil {
		return err
	}
	return output.Commit(files...)
}

// BorrowOutputs gives the call the files that these commands write, for [Call.Become] to pass on.
func (c *Call) BorrowOutputs(commands []*Command) {
	for _, command := range commands {
		isOther := func(flag *Flag) bool { return flag.output == nil || findFlag(c.Flags, flag.Name) != nil }
		c.Flags = append(c.Flags, slices.DeleteFunc(command.Flags(), isOther)...)
	}
}

// A Side is a further result, which goes to the file of an [Output].
type Side[R any] struct {
	output  *Output
	newSink func(io.Writer) result.Sink[R]
	sink    result.Sink[R]
	row     R // the only one that escapes to the heap
}

// NewSide calls newSink at the first row or the end, since a header may depend on the inputs.
func NewSide[R any](output *Output, newSink func(io.Writer) result.Sink[R]) *Side[R] {
	return &Side[R]{output: output, newSink: newSink}
}

// Add drops the row if the flag is not given.
func (s *Side[R]) Add(row R) error {
	if !s.open() {
		return nil
	}
	s.row = row
	return s.sink.Add(&s.row)
}

// Close follows the last row.
func (s *Side[R]) Close() error {
	if !s.open() {
		return nil
	}
	return s.sink.Close()
}

func (s *Side[R]) open() bool {
	if s.sink == nil && s.output.File != nil {
		s.sink = s.newSink(s.output.File)
	}
	return s.sink != nil
}
