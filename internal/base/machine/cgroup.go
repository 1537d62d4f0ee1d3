package machine

import (
	"io/fs"
	"iter"
	"path"
	"slices"
	"strconv"
	"strings"
)

// A controlGroup is the folder of a Linux control group, of version 1 or 2.
type controlGroup struct {
	root fs.FS
	path string
}

// controlGroups yields the process's group for a controller, and each group above it.
func controlGroups(root fs.FS, controller string) iter.Seq[controlGroup] {
	return func(yield func(controlGroup) bool) {
		lines, _ := fs.ReadFile(root, "proc/self/cgroup") // without it there are none
		for line := range strings.Lines(string(lines)) {
			fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
			if len(fields) < 3 || fields[1] != "" && !slices.Contains(strings.Split(fields[1], ","), controller) {
				continue
			}
			for group := path.Join("/", fields[2]); ; group = path.Dir(group) {
				if !yield(controlGroup{root, path.Join("sys/fs/cgroup", fields[1], group)}) {
					return
				}
				if group == "/" {
					break
				}
			}
		}
	}
}

// numbers returns the positive numbers in some of the group's files. A missing file, "max" and -1 all mean no limit.
func (g controlGroup) numbers(files ...string) (numbers []int64) {
	for _, file := range files {
		text, _ := fs.ReadFile(g.root, path.Join(g.path, file))
		for word := range strings.FieldsSeq(string(text)) {
			if n, err := strconv.ParseInt(word, 10, 64); err == nil && n > 0 {
				numbers = append(numbers, n)
			}
		}
	}
	return numbers
}
