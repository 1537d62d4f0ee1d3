package machine

import (
	"slices"
	"testing"
)

func TestOnlyUnchangedPagesOfTheProgramAreReleased(t *testing.T) {
	entry := func(header, anonymous, swap string) string {
		return header + "\nRss: 8 kB\nAnonymous: " + anonymous + " kB\nSwap: " + swap + " kB\nVmFlags: rd mr mw me\n"
	}
	smaps := entry("1000-2000 r--p 00000000 fe:00 7 /bin/a program", "0", "0") +
		entry("2000-3000 r-xp 00001000 fe:00 7 /bin/a program", "0", "0") +
		entry("3000-4000 r--p 00002000 fe:00 7 /bin/a program", "4", "0") + // relocated
		entry("4000-5000 r--p 00003000 fe:00 7 /bin/a program", "0", "4") + // relocated, and swapped out
		entry("5000-6000 rw-p 00004000 fe:00 7 /bin/a program", "0", "0") +
		entry("6000-7000 r--p 00000000 00:00 0", "0", "0") +
		entry("7000-8000 r-xp 00000000 fe:00 8 /lib/other", "0", "0")
	want := []mapping{{0x1000, 0x2000, "fe:00 7"}, {0x2000, 0x3000, "fe:00 7"}}
	if got := unchangedMappings(smaps, 0x2500); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTheProgramGoesOnAfterItsRelease(t *testing.T) {
	ReleaseProgram()
	if all, program := Resident(); program <= 0 || all <= program {
		t.Errorf("%d bytes are resident, and %d of them the program's", all, program)
	}
}
