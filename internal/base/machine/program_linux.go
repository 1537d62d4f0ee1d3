package machine

import (
	"fmt"
	"os"
	"reflect"
	"strings"
	"sync"

	"golang.org/x/sys/unix"
)

var statm = sync.OnceValues(func() (*os.File, error) { return os.Open("/proc/self/statm") })

// Resident returns the bytes that are resident now, and those of them that are pages of the program. Both are 0 if unknown.
func Resident() (all, program int64) {
	file, err := statm()
	if err != nil {
		return 0, 0
	}
	var line [128]byte
	n, _ := file.ReadAt(line[:], 0) // the line is shorter, so this always ends with io.EOF
	var size int64
	if _, err := fmt.Sscan(string(line[:n]), &size, &all, &program); err != nil {
		return 0, 0
	}
	return all * int64(os.Getpagesize()), program * int64(os.Getpagesize())
}

var programMappings = sync.OnceValue(func() []mapping {
	smaps, _ := os.ReadFile("/proc/self/smaps") // without it nothing is released
	return unchangedMappings(string(smaps), reflect.ValueOf(Resident).Pointer())
})

// ReleaseProgram takes the program's code and constants out of the resident memory. Those that are used again come
// back from the system's cache. The kernel maps many pages around each that is touched, so most have never been used.
func ReleaseProgram() {
	for _, m := range programMappings() {
		_, _, _ = unix.Syscall(unix.SYS_MADVISE, m.start, m.end-m.start, unix.MADV_DONTNEED) // only a saving
	}
}

type mapping struct {
	start, end uintptr
	file       string // its device and inode
}

// unchangedMappings returns those of the file that holds an address which are read-only, and equal the file. One that a
// loader or a debugger has written to holds anonymous pages, which would be lost.
func unchangedMappings(smaps string, address uintptr) (unchanged []mapping) {
	var clean []mapping
	var open mapping
	program, isClean := "", false
	for line := range strings.Lines(smaps) {
		fields := strings.Fields(line)
		switch {
		case len(fields) >= 5 && !strings.HasSuffix(fields[0], ":"):
			_, err := fmt.Sscanf(fields[0], "%x-%x", &open.start, &open.end)
			open.file = fields[3] + " " + fields[4]
			isClean = err == nil && !strings.Contains(fields[1], "w") && fields[4] != "0"
			if open.start <= address && address < open.end {
				program = open.file
			}
		case len(fields) < 2:
		case fields[0] == "Anonymous:":
			isClean = isClean && fields[1] == "0"
		case fields[0] == "Swap:" && fields[1] == "0" && isClean: // this line comes after the other
			clean = append(clean, open)
		}
	}
	for _, m := range clean {
		if m.file == program {
			unchanged = append(unchanged, m)
		}
	}
	return unchanged
}
