//go:build !unix

package main

import "os"

// peakBytes returns 0: these systems report no resident size for a process that has ended.
func peakBytes(*os.ProcessState) int64 { return 0 }
