//go:build !unix

package main

import "runtime/metrics"

// peakMemory returns the bytes that the runtime has ever mapped, which is near the most that were resident.
func peakMemory() int64 {
	mapped := []metrics.Sample{{Name: "/memory/classes/total:bytes"}}
	metrics.Read(mapped)
	return int64(mapped[0].Value.Uint64())
}
