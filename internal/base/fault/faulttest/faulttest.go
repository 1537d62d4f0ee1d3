// Package faulttest fails each file operation of a run in turn.
package faulttest

import (
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"sync"
	"testing"

	"github.com/seqjoin/seqjoin/internal/base/fault"
)

// ErrInjected is the failure.
var ErrInjected = errors.New("injected fault")

// Sweep calls run without a fault, and then once for each operation that it made, with that one failing. Run must give
// the same result as at first, or an error that names the cause, and close all its files. Sweep returns the number of
// operations of each type.
func Sweep(t *testing.T, run func() (result string, err error)) map[fault.Op]int {
	t.Helper()
	want, counts, err := failing(run, "", 0)
	if err != nil || want == "" {
		t.Fatalf("without a fault: %d bytes, %v", len(want), err)
	}
	for op, count := range counts {
		failures := 0
		for turn := 1; turn <= count; turn++ {
			got, _, err := failing(run, op, turn)
			switch {
			case err == nil && got != want:
				t.Fatalf("%s %d of %d: a wrong result and no error", op, turn, count)
			case err != nil && !strings.Contains(err.Error(), ErrInjected.Error()):
				t.Fatalf("%s %d of %d: %v", op, turn, count, err)
			case err != nil:
				failures++
			}
		}
		if failures == 0 {
			t.Errorf("%s: none of %d faults was noticed", op, count)
		}
	}
	return counts
}

// failing calls run with the given turn of op failing, from 1.
func failing(run func() (string, error), op fault.Op, turn int) (result string, counts map[fault.Op]int, err error) {
	var mu sync.Mutex
	counts = map[fault.Op]int{}
	defer fault.Set(func(next fault.Op) error {
		mu.Lock()
		defer mu.Unlock()
		counts[next]++
		if next == op && counts[next] == turn {
			return fmt.Errorf("%w at %s", ErrInjected, op)
		}
		return nil
	})()
	defer debug.SetGCPercent(debug.SetGCPercent(400)) // a collection would close forgotten files
	before := openFiles()
	result, err = run()
	if left := openFiles() - before; left > 0 && op != "" { // the first run may start the runtime's poller
		err = fmt.Errorf("%d files are left open", left)
	}
	return result, counts, err
}

// openFiles counts the files without a name too, where the system lists them.
func openFiles() int {
	entries, _ := os.ReadDir("/proc/self/fd")
	return len(entries)
}
