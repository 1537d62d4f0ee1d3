package stream

import "slices"

// A Format is an entry in the table of one family of inputs. Open is the type of that family's open function.
type Format[Open any] struct {
	Name string
	// Sniff tells the format by the first bytes of its data. It is nil in a table's last entry, which takes all that is left.
	Sniff func(head []byte) bool
	Open  Open
}

// Recognise returns the first of formats that takes head.
func Recognise[Open any](formats []Format[Open], head []byte) Format[Open] {
	return formats[slices.IndexFunc(formats, func(f Format[Open]) bool { return f.Sniff == nil || f.Sniff(head) })]
}

// Magic returns the Sniff of a format that starts with one of prefixes.
func Magic(prefixes ...string) func(head []byte) bool {
	return func(head []byte) bool {
		return slices.ContainsFunc(prefixes, func(prefix string) bool { return hasPrefix(head, prefix) })
	}
}
