package seqjoin_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/seqjoin/seqjoin"
)

func ExampleSchedule() {
	edges := seqjoin.Stream("edges", strings.NewReader("0\t10\n0\t11\n1\t11\n"))
	options := seqjoin.ScheduleOptions{Options: seqjoin.Options{Buffer: 2, Plan: "pm-nlj"}}
	for step, err := range seqjoin.Schedule(context.Background(), options, edges) {
		if err != nil {
			log.Fatal(err)
		}
		if step.Drop {
			fmt.Println("drop", step.Side, step.Page)
		} else {
			fmt.Println("load", step.Side, step.Page)
		}
	}
	// Output:
	// load r 0
	// load s 10
	// drop s 10
	// load s 11
	// drop r 0
	// load r 1
}

func ExampleComparePlans() {
	edges := seqjoin.Stream("edges", strings.NewReader("0\t0\n1\t1\n2\t2\n3\t3\n"))
	options := seqjoin.ScheduleOptions{Options: seqjoin.Options{Buffer: 2}}
	for cost, err := range seqjoin.ComparePlans(context.Background(), options, edges) {
		if err != nil {
			log.Fatal(err)
		}
		if cost.Plan == "auto" || cost.Plan == "nlj" {
			fmt.Println(cost.Plan, cost.Reads)
		}
	}
	// Output:
	// auto 8
	// nlj 20
}
