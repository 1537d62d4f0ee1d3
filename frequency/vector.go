// Package frequency bounds the edit distance of two strings from below by
// counting their letters, after Kahveci and Singh's frequency distance.
//
// The letters of an alphabet of size n are the codes 0 to n-1. Any other code
// is unknown: it matches nothing, not even itself.
package frequency

// Vector holds how often each letter of an alphabet occurs in a string.
// Unknown letters are not counted.
type Vector []int

// Count returns the vector of letters over an alphabet of the given size.
func Count(letters []byte, alphabet int) Vector {
	v := make(Vector, alphabet)
	for _, letter := range letters {
		if int(letter) < len(v) {
			v[letter]++
		}
	}
	return v
}

// Slide moves the window that v counts by one letter: out leaves and in enters.
func (v Vector) Slide(out, in byte) {
	if int(out) < len(v) {
		v[out]--
	}
	if int(in) < len(v) {
		v[in]++
	}
}
