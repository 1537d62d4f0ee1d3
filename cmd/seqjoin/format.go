package main

import "github.com/urfave/cli/v2"

func formattable(command *cli.Command) *cli.Command { return command }
