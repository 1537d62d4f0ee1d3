// Command bench times seqjoin beside other tools on real data and prints the results as Markdown.
//
//	go run ./bench SUITE [flags]
package main

import (
	"fmt"
	"log"
	"maps"
	"os"
	"slices"
	"strings"
)

// suites maps a suite's name to the function that runs it on the arguments after the name.
var suites = map[string]func(args []string) error{
	"align":     runAlign,
	"compare":   runCompare,
	"distant":   runDistant,
	"profiles":  runProfiles,
	"curves":    runCurves,
	"correlate": runCorrelate,
	"questions": runQuestions,
	"graphs":    runGraphs,
	"genomes":   runGenomes,
	"inputs":    runInputs,
	"methods":   runMethods,
	"spatial":   runSpatial,
	"plans":     runPlans,
	"series":    runSeries,
	"search":    runSearch,
	"speed":     runSpeed,
	"scale":     runScale,
}

func main() {
	log.SetFlags(0)
	launchIfAsked()
	if len(os.Args) < 2 || suites[os.Args[1]] == nil {
		names := slices.Sorted(maps.Keys(suites))
		fmt.Fprintf(os.Stderr, "usage: go run ./bench SUITE [flags]\nsuites: %s\n", strings.Join(names, ", "))
		os.Exit(2)
	}
	if err := suites[os.Args[1]](os.Args[2:]); err != nil {
		log.Fatalf("bench: %v", err)
	}
}
