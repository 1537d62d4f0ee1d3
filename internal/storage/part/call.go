package part

import (
	"cmp"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Call is what all shards of a join have in common, spelt as a command line whether the command or the library made it.
type Call struct {
	// Kind is the name of the command.
	Kind string
	// Flags are those that bear on the result, each as --name=value.
	Flags []string
	// Labels are what messages call the inputs. They may differ from shard to shard.
	Labels []string
}

// Add appends one value of a flag.
func (c *Call) Add(name, value string) { c.Flags = append(c.Flags, "--"+name+"="+value) }

// SameFlags reports whether two calls give each flag the same values. The order of different flags means nothing.
func (c *Call) SameFlags(other Call) bool {
	name := func(flag string) string { return strings.SplitN(flag, "=", 2)[0] }
	byName := func(a, b string) int { return strings.Compare(name(a), name(b)) }
	sorted := func(flags []string) []string { return slices.SortedStableFunc(slices.Values(flags), byName) }
	return slices.Equal(sorted(c.Flags), sorted(other.Flags))
}

// CallOf spells a call of the library. The question tells apart those of one kind, as "regions" and "top 5" do.
func CallOf(kind, question string, options reflect.Value) Call {
	c := callOf(kind, question)
	c.addOptions("", options)
	return c
}

// noEdits is spelt out, since it is the library's default but not the command's.
const noEdits = "--edits=0"

func callOf(kind, question string) Call {
	c := Call{Kind: kind}
	switch name, count, _ := strings.Cut(question, " "); {
	case name == "regions" || kind == "points" || kind == "shapes":
	case name == "pairs" || name == "per-pair" && count == "0":
		c.Add(name, "true")
	case name == "per-pair":
		c.Flags = []string{"--per-pair=true", "--top=" + count}
	case name == "top":
		c.Add(name, count)
	default:
		c.Kind = name
	}
	if c.Kind == "dna" || c.Kind == "protein" {
		c.Flags = append(c.Flags, noEdits)
	}
	return c
}

// addOptions adds each field that is set and bears on the result. Reflection sees to it that no
// new option is forgotten, and leaving out zero values that none changes what older calls store.
func (c *Call) addOptions(prefix string, options reflect.Value) {
	for about, field := range options.Fields() {
		path, value := prefix+about.Name, reflect.Indirect(field)
		switch {
		case field.IsZero(), field.Kind() == reflect.Func, about.Name == "Options", path == "Method", about.Name == "Predictor":
		case value.Kind() == reflect.Struct:
			if field.Kind() == reflect.Pointer { // that it is set matters, even if it is empty
				c.addOption(path, "true")
			}
			c.addOptions(path+".", value)
		case value.Type() == reflect.TypeFor[[]string]():
			c.addList(path, value.Interface().([]string))
		case value.Kind() == reflect.Slice: // of inputs, whose content the part holds
			c.addList(path, slices.Repeat([]string{"attached"}, value.Len()))
		default:
			c.addOption(path, fmt.Sprint(value))
		}
	}
}

var (
	// ownerPrefix matches the structs that only group options, and wordBreak where a flag's name has a dash.
	ownerPrefix = regexp.MustCompile(`^(SeriesOptions\.)?(Read\.|Reading\.)?`)
	wordBreak   = regexp.MustCompile(`([a-z])([A-Z])|\.`)
	quoted      = regexp.MustCompile(`"(?:[^"\\]|\\.)*"`)
)

// flagName returns that of the option at a path such as Reading.TargetRanges or A.ID. An option must mean the same as the
// flag of its name, since the command merges the library's parts too.
func flagName(path string) string {
	return strings.ToLower(wordBreak.ReplaceAllString(ownerPrefix.ReplaceAllString(path, ""), "$1-$2"))
}

func (c *Call) addOption(path, value string) {
	switch name, last := flagName(path), len(c.Flags)-1; {
	case name == "forward-only":
		c.Add("strand", "forward")
	case name == "exact3prime" || name == "pambefore":
		c.Add(strings.NewReplacer("3", "-3", "before", "-before").Replace(name), value)
	case name == "drop-missing":
		c.Add("missing", "drop")
	case name == "cigar":
		c.Add(map[string]string{"1": "cigar", "2": "eqx"}[value], "true")
	case name == "edits" && slices.Contains(c.Flags, noEdits):
		c.Flags[slices.Index(c.Flags, noEdits)] = "--edits=" + value
	case name == "lengths-max" || name == "lengths-step":
		if i := slices.IndexFunc(c.Flags, func(flag string) bool { return strings.HasPrefix(flag, "--window=") }); i >= 0 {
			c.Flags[i] += ":" + value
		}
	case name == "lengths-band-percent":
		c.Add("band", value+"%")
	case name == "unit" && last >= 0 && strings.HasPrefix(c.Flags[last], "--eps="):
		c.Flags[last] += value
	default:
		c.Add(name, value)
	}
}

// pluralFlags name files of many things.
var pluralFlags = map[string]string{"PatternFiles": "patterns", "Primers": "primers"}

// addList repeats a flag in the singular, as the command does for all but --carry.
func (c *Call) addList(path string, values []string) {
	if strings.HasSuffix(path, "Carry") {
		values = []string{strings.Join(values, ",")}
	}
	for _, value := range values {
		c.Add(cmp.Or(pluralFlags[path], strings.TrimSuffix(flagName(path), "s")), value)
	}
}

// upgrade respells an early part of the library, which has --library=QUESTION and then each --Path=VALUE in Go's syntax.
func (c *Call) upgrade() {
	if len(c.Flags) == 0 || !strings.HasPrefix(c.Flags[0], "--library=") {
		return
	}
	spelt := callOf(c.Kind, strings.TrimPrefix(c.Flags[0], "--library="))
	for _, flag := range c.Flags[1:] {
		path, text, _ := strings.Cut(strings.TrimPrefix(flag, "--"), "=")
		values := quoted.FindAllString(text, -1)
		for i := range values {
			values[i], _ = strconv.Unquote(values[i]) // a damaged value matches no call
		}
		switch files, err := strconv.ParseUint(text, 10, 16); {
		case strings.HasPrefix(path, "Reading.") && err == nil:
			spelt.addList(path, slices.Repeat([]string{"attached"}, int(files)))
		case strings.HasPrefix(text, "[]"):
			spelt.addList(path, values)
		default:
			spelt.addOption(path, cmp.Or(append(values, text, "true")...))
		}
	}
	c.Kind, c.Flags = spelt.Kind, spelt.Flags
}
