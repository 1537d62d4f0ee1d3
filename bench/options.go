package main

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"
)

// options are the flags that every suite takes.
type options struct {
	joins, tools []string
	runs         int
	limit        time.Duration
}

// parseOptions adds the shared flags to a suite's own and parses args. A wrong call exits with status 2.
func parseOptions(flags *flag.FlagSet, args, joins, tools []string) options {
	opts := options{joins: joins, tools: tools}
	flags.Func("joins", "comma-separated `list` of joins (default "+strings.Join(joins, ",")+")", pick(&opts.joins))
	flags.Func("tools", "comma-separated `list` of tools (default "+strings.Join(tools, ",")+")", pick(&opts.tools))
	flags.IntVar(&opts.runs, "runs", 5, "runs of each tool; one that takes over "+slowRun.String()+" is not repeated")
	flags.DurationVar(&opts.limit, "limit", 100*time.Second, "time limit of one run")
	if err := flags.Parse(args); err != nil {
		os.Exit(2)
	}
	if flags.NArg() > 0 || opts.runs < 1 || opts.limit <= 0 {
		fmt.Fprintln(os.Stderr, "a suite takes flags only, and -runs and -limit must be positive")
		flags.Usage()
		os.Exit(2)
	}
	return opts
}

// pick returns a flag parser that narrows *names to a comma-separated choice among them.
func pick(names *[]string) func(string) error {
	known := *names
	return func(list string) error {
		*names = strings.Split(list, ",")
		for _, name := range *names {
			if !slices.Contains(known, name) {
				return fmt.Errorf("%q is not one of %s", name, strings.Join(known, ", "))
			}
		}
		return nil
	}
}
