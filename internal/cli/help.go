package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"
)

// startHelp writes the part that all pages of help begin with. Tabs then separate columns.
func (a *App) startHelp(name, usage, call, description string) *tabwriter.Writer {
	w := tabwriter.NewWriter(a.Stdout, 0, 0, 2, ' ', 0)
	indented := strings.ReplaceAll(strings.ReplaceAll(description, "\n", "\n   "), "\n   \n", "\n\n")
	_, _ = fmt.Fprintf(w, "NAME:\n   %s - %s\n\nUSAGE:\n   %[1]s %[3]s\n\nDESCRIPTION:\n   %s\n", name, usage, call, indented)
	return w
}

func (a *App) writeHelp() error {
	w := a.startHelp("seqjoin", a.Usage, "COMMAND [flags] INPUT...", a.Description)
	for _, group := range a.Groups {
		_, _ = fmt.Fprintf(w, "\n%s:\n", strings.ToUpper(group.Title))
		for _, command := range group.Commands {
			_, _ = fmt.Fprintf(w, "   %-10s  %s\n", command.Name, command.Usage)
		}
	}
	_, _ = fmt.Fprintf(w, "\nOPTIONS:\n   --help, -h\tshow help\n   --version, -v\tprint the version, %s\n", a.Version)
	return w.Flush()
}

func (c *Call) writeHelp() error {
	w := c.app.startHelp("seqjoin "+c.Command.Name, c.Command.Usage, "[flags] "+c.Command.ArgsUsage, c.Command.Description)
	flags := visible(c.Flags)
	slices.SortFunc(flags, func(a, b *Flag) int { return cmp.Or(cmp.Compare(a.section, b.section), cmp.Compare(a.Name, b.Name)) })
	for i, flag := range flags {
		if i == 0 || flag.section != flags[i-1].section {
			_, _ = fmt.Fprintf(w, "\n%s:\n", flag.section)
		}
		names, usage := strings.TrimSpace("--"+flag.Name+" "+flag.placeholder()), strings.ReplaceAll(flag.Usage, "`", "")
		if flag.alias != "" {
			names += strings.TrimSpace(", -" + flag.alias + " " + flag.placeholder())
		}
		if flag.usual != "" {
			usage += " (default: " + flag.usual + ")"
		}
		_, _ = fmt.Fprintf(w, "   %s\t%s\n", names, usage)
	}
	return w.Flush()
}

// placeholder returns the word that stands for the flag's value.
func (f *Flag) placeholder() string {
	_, rest, _ := strings.Cut(f.Usage, "`")
	word, _, _ := strings.Cut(rest, "`")
	return word
}

func visible(flags []*Flag) []*Flag {
	return slices.DeleteFunc(slices.Clone(flags), func(flag *Flag) bool { return flag.Usage == "" })
}
