//go:build unix

package main

import (
	"os"
	"runtime"
	"syscall"
)

// peakBytes returns the greatest resident size of a process that has ended.
func peakBytes(state *os.ProcessState) int64 {
	peak := int64(state.SysUsage().(*syscall.Rusage).Maxrss) //nolint:unconvert // int32 on 32-bit systems
	if runtime.GOOS == "darwin" {
		return peak
	}
	return peak * 1024
}
