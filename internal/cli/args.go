package cli

import (
	"cmp"
	"strings"
)

func asksForHelp(arg string) bool { return arg == "-h" || arg == "--help" || arg == "-help" }

// parse takes in a command's flags and arguments, in any order. It goes on after an error, since help may be asked for later.
func (c *Call) parse(args []string) (wantsHelp bool, err error) {
	for len(args) > 0 {
		arg := args[0]
		args = args[1:]
		switch {
		case arg == "--":
			c.Args = append(c.Args, args...)
			return false, err
		case asksForHelp(arg):
			return true, nil
		case arg == "-" || !strings.HasPrefix(arg, "-"):
			c.Args = append(c.Args, arg)
			continue
		}
		flags, value, hasValue := c.unbundle(arg)
		if flags == nil {
			err = cmp.Or(err, c.app.unknownFlag(arg, c.Flags))
		}
		for i, flag := range flags {
			switch {
			case hasValue && i == len(flags)-1:
				err = cmp.Or(err, flag.give(value))
			case flag.isSwitch:
				err = cmp.Or(err, flag.give("true"))
			case len(args) == 0:
				err = cmp.Or(err, Usagef("flag needs an argument: %s", arg))
			default:
				err, args = cmp.Or(err, flag.give(args[0])), args[1:]
			}
		}
	}
	return false, err
}

// unbundle finds the flags in one argument, such as --window=500 or -ct2, and any value that it holds for the last of them.
// It returns none if one is unknown.
func (c *Call) unbundle(arg string) (flags []*Flag, value string, hasValue bool) {
	name, value, hasValue := strings.Cut(strings.TrimLeft(arg, "-"), "=")
	if flag := findFlag(c.Flags, name); flag != nil {
		return []*Flag{flag}, value, hasValue
	}
	for i := 1; i < len(arg); i++ {
		flag := findFlag(c.Flags, arg[i:i+1])
		if flag == nil {
			return nil, "", false
		}
		flags = append(flags, flag)
		if !flag.isSwitch {
			return flags, arg[i+1:], i+1 < len(arg)
		}
	}
	return flags, "", false
}

// give is Set for the command line, where a value that replaces another is likely a mistake.
func (f *Flag) give(text string) error {
	if f.Given() && !f.repeats {
		warn("--%s is given twice; the last one counts", f.Name)
	}
	return f.Set(text)
}
