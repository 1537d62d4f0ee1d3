package main

import "github.com/urfave/cli/v2"

func plottable(command *cli.Command) *cli.Command { return command }
