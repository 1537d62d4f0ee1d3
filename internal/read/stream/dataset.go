package stream

import (
	"cmp"
	"errors"
	"net/url"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// A Part is one file of a dataset: a table that Spark, Hive, pyarrow, polars, DuckDB or Dask has written as many files.
type Part struct {
	File
	// Keys come from folders with names such as year=2020.
	Keys []Key
}

// A Key is a column that has one value throughout a part. A null is "".
type Key struct{ Name, Value string }

var (
	// partName matches what only the writers of datasets call their files, and so marks their folder.
	partName = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^(part[-.](0[-.]|\d{5}|\d.*\.parquet$)|\d+\.part|[0-9a-f]{32}-\d)`)
	})
	// numberedName matches what people may call their files too, and counts only in a folder that is marked as a dataset.
	numberedName = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^((data|part|chunk)[-_.]?\d|(\d+_\d+|0{4}[0-9a-f]{4}|\d{1,3})(\.|$))`)
	})
)

// isMarker recognises the files that the writers of datasets leave beside the data.
func isMarker(name string) bool {
	base := path.Base(name)
	return slices.Contains([]string{"_SUCCESS", "_metadata", "_common_metadata"}, base) || path.Ext(base) == ".crc" ||
		strings.HasPrefix(base, "_started_") || strings.HasPrefix(base, "_committed_")
}

// isLogged recognises a table of Delta Lake or Hudi, whose folder also holds the files of rows that have been deleted.
func isLogged(name string) bool {
	return slices.ContainsFunc(strings.Split(name, "/"), func(s string) bool { return s == "_delta_log" || s == ".hoodie" })
}

// JoinDatasets puts one file in place of the parts of each dataset, and drops the markers. Opened and decompressed,
// such a file gives its first part's bytes, and lists all in Data.Parts.
func (files *Files) JoinDatasets() error {
	if files.Container == "" {
		return nil
	}
	names := slices.Clone(files.Passed)
	for _, f := range files.List {
		names = append(names, f.Name)
	}
	if slices.ContainsFunc(names, isLogged) {
		return errors.New("this is a table of Delta Lake or Hudi, whose log is not read; save its current rows as Parquet")
	}
	marked := map[string]bool{}
	for _, name := range names {
		marked[path.Dir(name)] = marked[path.Dir(name)] || isMarker(name) || partName().MatchString(path.Base(name))
	}
	files.Passed = slices.DeleteFunc(files.Passed, isMarker)
	var list []File
	places := map[string]int{}
	for _, f := range files.List {
		root, keys, name := splitPartName(f.Name)
		folder := cmp.Or(strings.TrimSuffix(f.Label, filepath.FromSlash(strings.TrimPrefix(f.Name, root))), ".")
		folder = filepath.Clean(folder)
		isMarked := marked[path.Clean(root)] || slices.Contains([]string{".parquet", ".pq"}, filepath.Ext(folder))
		switch {
		case isMarker(name):
			continue
		case slices.Contains(strings.Split(f.Name, "/"), "_temporary"): // the attempts of a job that failed or still runs
			files.Passed = append(files.Passed, f.Name)
			continue
		case keys == nil && !partName().MatchString(name) && (!isMarked || !numberedName().MatchString(name)):
			list = append(list, f)
			continue
		}
		// Files such as year=2020/AAPL.csv and year=2020/MSFT.csv hold different tables.
		id := path.Clean(root)
		if stem, _, _ := strings.Cut(name, "."); !strings.ContainsAny(name, "0123456789") && stem != "data" && stem != "part" {
			id = path.Join(root, name)
		}
		if _, known := places[id]; !known {
			places[id] = len(list)
			list = append(list, newDataset(id, folder, f.input))
		}
		list[places[id]].parts = append(list[places[id]].parts, Part{f, keys})
	}
	for _, place := range places {
		list[place].orderParts()
	}
	files.List = list
	return nil
}

// newDataset names the dataset that is the whole input after its folder.
func newDataset(name, label string, input *Input) File {
	if absolute, err := filepath.Abs(label); name == "." && err == nil {
		name = filepath.Base(absolute)
	}
	return File{Name: name, Label: label, input: input}
}

// orderParts also lets a sole part without keys stand for itself.
func (f *File) orderParts() {
	slices.SortStableFunc(f.parts, func(a, b Part) int { return compareNumbered(a.Name, b.Name) })
	first := f.parts[0]
	f.open = first.open
	if len(f.parts) == 1 && first.Keys == nil {
		f.parts, f.Label, f.onDisk = nil, first.Label, first.onDisk
	}
}

// IsDataset tells whether the file stands for several parts, or for one with keys.
func (f File) IsDataset() bool { return f.parts != nil }

// splitPartName cuts a path into the folders before the first key, with their last slash, the keys, and the file's name.
func splitPartName(name string) (root string, keys []Key, base string) {
	folders, base := path.Split(name)
	for folder := range strings.SplitAfterSeq(folders, "/") {
		key, value, isKey := strings.Cut(strings.TrimSuffix(folder, "/"), "=")
		if value == "__HIVE_DEFAULT_PARTITION__" || value == "NULL" {
			value = ""
		}
		if isKey && key != "" {
			keys = append(keys, Key{unescape(key), unescape(value)})
		} else if keys == nil {
			root += folder
		}
	}
	return root, keys, base
}

func unescape(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		return plain
	}
	return text
}

// compareNumbered orders runs of digits by their value, so that part-2 and month=2 come before part-10 and month=10.
func compareNumbered(a, b string) int {
	const digits = "0123456789"
	for a != "" && b != "" {
		restA, restB := strings.TrimLeft(a, digits), strings.TrimLeft(b, digits)
		numberA, numberB := strings.TrimLeft(a[:len(a)-len(restA)], "0"), strings.TrimLeft(b[:len(b)-len(restB)], "0")
		if restA == a || restB == b {
			numberA, numberB, restA, restB = a[:1], b[:1], a[1:], b[1:]
		}
		if order := cmp.Or(cmp.Compare(len(numberA), len(numberB)), cmp.Compare(numberA, numberB)); order != 0 {
			return order
		}
		a, b = restA, restB
	}
	return cmp.Compare(a, b)
}
