//go:build !linux

package machine

// Resident returns zeros, since this system does not tell.
func Resident() (all, program int64) { return 0, 0 }

// ReleaseProgram does nothing on this system.
func ReleaseProgram() {}
