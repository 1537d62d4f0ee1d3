package machine

import (
	"math"
	"os"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/sys/unix"
)

// addressRoom returns the bytes that ulimit -v and -d left to map when it was first asked, or math.MaxInt64.
var addressRoom = sync.OnceValue(func() int64 {
	room := int64(math.MaxInt64)
	for resource, used := range map[int]string{unix.RLIMIT_AS: "VmSize:", unix.RLIMIT_DATA: "VmData:"} {
		var limit unix.Rlimit
		if unix.Getrlimit(resource, &limit) == nil && limit.Cur < math.MaxInt64 {
			room = min(room, max(int64(limit.Cur)-statusBytes(used), 0))
		}
	}
	return room
})

// statusBytes returns a size from the process's status, or 0.
func statusBytes(name string) int64 {
	status, _ := os.ReadFile("/proc/self/status")
	_, rest, _ := strings.Cut(string(status), name)
	number, _, _ := strings.Cut(rest, "kB")
	kilobytes, _ := strconv.ParseInt(strings.TrimSpace(number), 10, 64)
	return kilobytes << 10
}

// IsInMemory reports whether a folder's files take memory, as on tmpfs.
func IsInMemory(folder string) bool {
	var system unix.Statfs_t
	return unix.Statfs(folder, &system) == nil &&
		(uint32(system.Type) == unix.TMPFS_MAGIC || uint32(system.Type) == unix.RAMFS_MAGIC)
}

// TempDir returns the system's folder for temporary files, unless that is in memory and another usual one is on a disk.
func TempDir() string {
	if !IsInMemory(os.TempDir()) {
		return os.TempDir()
	}
	cache, _ := os.UserCacheDir() // an empty path cannot be written
	for _, folder := range []string{"/var/tmp", "/tmp", cache} {
		if !IsInMemory(folder) && unix.Access(folder, unix.W_OK|unix.X_OK) == nil {
			return folder
		}
	}
	return os.TempDir()
}
