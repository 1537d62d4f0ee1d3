package cli

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/seqjoin/seqjoin/internal/storage/part"
)

// DeclareShard declares --shard.
func (c *Call) DeclareShard() {
	usage := "do part `I/N` of the work, from 1, and write it to -o for seqjoin merge"
	Declare(c, Resources, "shard", usage, part.ParseShard).IntoOptional(&c.Shard)
}

// startShard has the join of a shard write a part, which stores the flags as the checks have left them.
func (c *Call) startShard() error {
	if c.Shard == nil {
		return nil
	}
	if !c.Out.Given() {
		return UsageError("--shard needs -o FILE for its partial result")
	}
	for _, o := range c.outputs()[1:] {
		if o != c.stats {
			return Usagef("a shard has no result to write to --%s; give --%[1]s to seqjoin merge", o.Name)
		}
	}
	call := &part.Call{Kind: c.Command.Name}
	for _, flag := range c.Flags {
		for _, value := range flag.texts {
			if flag.reads { // the part holds the content, and paths may differ
				value = filepath.Base(value)
			}
			if c.bearsOnResult(flag) {
				call.Add(flag.Name, value)
			}
		}
	}
	*c.Split.Role() = part.Role{Shard: c.Shard, Call: call}
	c.Out.Format, c.Out.advice, c.Out.Durable = "a partial result", "; seqjoin merge writes the result", true
	return nil
}

// bearsOnResult reports whether all shards of a join must agree on a flag.
func (c *Call) bearsOnResult(flag *Flag) bool {
	return flag.section != Resources && flag.output == nil && flag != c.quiet.Flag
}

// Become turns the call of merge into the one, among the joins, that a part stores. The call's own flags still hold,
// and replace the part's. A part may choose the result, and nothing else: no file, above all.
func (c *Call) Become(joins []*Command, stored part.Call) (run func() error, err error) {
	own, firstPart := c.Flags, c.Args[0]
	unknown := func(what, name string) error {
		return fmt.Errorf("%s: this part %s %q; use the seqjoin that wrote it, or a newer one", firstPart, what, name)
	}
	join := Find(joins, stored.Kind)
	if join == nil {
		return nil, unknown("is of the unknown kind", stored.Kind)
	}
	run, c.Args = c.declare(join), stored.Labels
	for _, word := range stored.Flags {
		name, value, hasValue := strings.Cut(word, "=")
		flag := findFlag(c.Flags, strings.TrimPrefix(name, "--"))
		if flag == nil || name != "--"+flag.Name || !hasValue || !c.bearsOnResult(flag) || flag.Set(value) != nil {
			return nil, unknown("holds the unknown flag", word)
		}
	}
	for _, given := range own {
		for _, value := range given.texts {
			flag := findFlag(c.Flags, given.Name)
			if flag == nil {
				return nil, Usagef("these parts are of seqjoin %s, which has no --%s", join.Name, given.Name)
			}
			if err := flag.Set(value); err != nil {
				return nil, err
			}
		}
	}
	return run, nil
}
