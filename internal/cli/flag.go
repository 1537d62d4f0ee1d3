package cli

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A Section is the heading under which the help lists a flag.
type Section string

// The sections. The shards of a join may differ in the flags of Resources, and must agree in the others.
const (
	Reading    Section = "INPUT"
	Matching   Section = "MATCHING"
	Writing    Section = "OUTPUT"
	Resources  Section = "RESOURCES, which never change the result"
	Scheduling Section = "SCHEDULING"
)

// A Flag is what flags of all types have in common.
type Flag struct {
	Name string
	// Usage is its line of help, with the name of its value in backquotes. A flag without one is hidden.
	Usage string

	alias, usual string
	section      Section
	choices      []string // for completion
	isSwitch     bool
	repeats      bool
	takesMemory  bool
	reads        bool    // its values are files to read
	output       *Output // if its value is a file to write
	texts        []string
	parseText    func(text string) (stored string, err error)
	warned       bool
}

// A Typed is a flag with its value, which is the default until the flag is given.
type Typed[T any] struct {
	*Flag
	Value T
	parse func(earlier T, text string) (T, error)
	// spell, if set, gives each value one spelling, so that shards with -w 1k and -w 1000 agree.
	spell func(T) string
}

// Declare adds a flag to a call. The names are the long one and any letter, as in "window w".
// An error of parse says what to give, and follows the flag's name and text in the message.
func Declare[T any](c *Call, section Section, names, usage string, parse func(text string) (T, error)) *Typed[T] {
	name, alias, _ := strings.Cut(names, " ")
	f := &Typed[T]{Flag: &Flag{Name: name, alias: alias, Usage: usage, section: section}}
	f.parse = func(_ T, text string) (T, error) { return parse(text) }
	f.parseText = func(text string) (_ string, err error) {
		f.Value, err = f.parse(f.Value, text)
		if f.spell != nil {
			text = f.spell(f.Value)
		}
		return text, err
	}
	if findFlag(c.Flags, f.Name) != nil || findFlag(c.Flags, f.alias) != nil {
		panic("the flag " + f.Name + " is declared twice")
	}
	c.Flags = append(c.Flags, f.Flag)
	return f
}

func findFlag(flags []*Flag, name string) *Flag {
	if i := slices.IndexFunc(flags, func(f *Flag) bool { return name != "" && (f.Name == name || f.alias == name) }); i >= 0 {
		return flags[i]
	}
	return nil
}

// Default sets the value that holds until the flag is given.
func (f *Typed[T]) Default(text string) *Typed[T] {
	if _, err := f.parseText(text); err != nil {
		panic(fmt.Sprintf("the default of %s: %v", f.Name, err))
	}
	return f.Otherwise(text)
}

// Otherwise tells the help what happens without the flag. The value stays zero, for the library to choose.
func (f *Typed[T]) Otherwise(text string) *Typed[T] {
	f.usual = text
	return f
}

// Offer names the values that a shell completes. It refuses no other; see [Call.Choice].
func (f *Typed[T]) Offer(choices ...string) *Typed[T] {
	f.choices = choices
	return f
}

// NamesInput marks the values as files to read. No output may replace them, and a part stores only their base names.
func (f *Typed[T]) NamesInput() *Typed[T] {
	f.reads = true
	return f
}

// TakesMemory marks a flag to blame when the work does not fit into --memory.
func (f *Typed[T]) TakesMemory() *Typed[T] {
	f.takesMemory = true
	return f
}

// Then passes each value to use, as it is parsed.
func (f *Typed[T]) Then(use func(T)) *Typed[T] {
	return f.Require(func(value T) bool { use(value); return true }, "")
}

// Into binds the flag to a field.
func (f *Typed[T]) Into(field *T) *Typed[T] {
	*field = f.Value
	return f.Then(func(value T) { *field = value })
}

// IntoOptional binds the flag to a field that stays nil unless it is given.
func (f *Typed[T]) IntoOptional(field **T) *Typed[T] {
	return f.Then(func(value T) { *field = &value })
}

// Take returns the value, and leaves the flag as if it were not given.
func (f *Typed[T]) Take() (value T) {
	value, f.Value, f.texts = f.Value, value, nil
	return value
}

// Given reports whether the call has the flag.
func (f *Flag) Given() bool { return len(f.texts) > 0 }

// String returns the value as it was given, or "".
func (f *Flag) String() string { return strings.Join(f.texts, " ") }

// Set gives the flag a value, or one more if it may be repeated.
func (f *Flag) Set(text string) error {
	stored, err := f.parseText(text)
	if err != nil {
		return Usagef("--%s is %s; %v", f.Name, describe(text), err)
	}
	if !f.repeats {
		f.texts = nil
	}
	f.texts = append(f.texts, stored)
	return nil
}

func describe(text string) string {
	if text == "" {
		return "empty"
	}
	if _, err := strconv.Atoi(text); err == nil {
		return text
	}
	return strconv.Quote(text)
}

// IgnoredIf warns, once, if the flag is given though it can do nothing. The reason follows "has no effect".
func (f *Flag) IgnoredIf(condition bool, reason string) { Ignored(condition, reason, f) }

// Ignored is [Flag.IgnoredIf] for several flags.
func Ignored(condition bool, reason string, flags ...*Flag) {
	for _, f := range flags {
		if condition && f.Given() && !f.warned {
			f.warned = true
			warn("--%s has no effect %s", f.Name, reason)
		}
	}
}
