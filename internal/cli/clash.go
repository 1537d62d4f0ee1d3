package cli

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/seqjoin/seqjoin/internal/storage/output"
)

// CheckOutputs refuses outputs that would replace each other, an input, or a file that a flag names for reading.
// It compares files, not their spellings.
func (c *Call) CheckOutputs(inputs []string) error {
	for _, flag := range c.Flags {
		if flag.reads {
			inputs = slices.Concat(inputs, flag.texts)
		}
	}
	var earlier []output.Destination
	var names []string
	for _, o := range c.outputs() {
		destination, name, label := output.DestinationOf(o.Value), "--"+o.Name, o.Value
		if o.Value == "" || o.Value == "-" {
			label = "the file of standard output"
			if o == c.Out {
				name = "standard output"
			}
		}
		if i := slices.IndexFunc(earlier, destination.Clashes); i >= 0 {
			return Usagef("%s and %s name the same file", names[i], name)
		}
		earlier, names = append(earlier, destination), append(names, name)
		if slices.ContainsFunc(inputs, func(input string) bool { return overwrites(destination, input) }) {
			return Usagef("%s is an input, and would be overwritten; choose another place for the output", label)
		}
	}
	return nil
}

// overwrites reports whether out is the file of an input, or one at any depth in its folder.
func overwrites(out output.Destination, input string) bool {
	if out.Existing == nil {
		return false
	}
	info, err := os.Stat(input)
	if input == "-" {
		info, err = os.Stdin.Stat()
	}
	if err != nil || !info.IsDir() || input == "-" {
		return err == nil && os.SameFile(out.Existing, info)
	}
	if !out.Replaced && out.Existing.Size() == 0 { // the shell has just made it, and it is read as an empty file
		return false
	}
	return holds(input, out.Existing, map[string]bool{})
}

// holds reports whether a file can be reached from a folder, through links too.
func holds(folder string, file fs.FileInfo, seen map[string]bool) bool {
	folder, err := filepath.EvalSymlinks(folder)
	if err != nil || seen[folder] {
		return false
	}
	seen[folder] = true
	entries, _ := os.ReadDir(folder) // its reader reports what is wrong with it
	return slices.ContainsFunc(entries, func(entry fs.DirEntry) bool {
		path := filepath.Join(folder, entry.Name())
		info, err := os.Stat(path)
		return err == nil && (os.SameFile(info, file) || info.IsDir() && holds(path, file, seen))
	})
}
