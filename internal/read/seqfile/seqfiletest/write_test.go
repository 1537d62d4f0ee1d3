package seqfiletest

import (
	"encoding/binary"
	"testing"
)

// The tests of the reader trust this writer, so its bytes are checked against the format's description.
func TestTwoBitLayout(t *testing.T) {
	got := TwoBit(binary.BigEndian, 0).Text(func(yield func(string, []byte) bool) { yield("r", []byte("TCagN")) })
	const zero, one = "\x00\x00\x00\x00", "\x00\x00\x00\x01"
	want := "\x1a\x41\x27\x43" + zero + one + zero + // signature, version, records, reserved
		"\x01r\x00\x00\x00\x16" + "\x00\x00\x00\x05" + // name and offset; letters
		one + "\x00\x00\x00\x04" + one + // one N at 4
		one + "\x00\x00\x00\x02" + "\x00\x00\x00\x02" + // two lower-case letters at 2
		zero + "\x1b\x00"
	if got != want {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}
