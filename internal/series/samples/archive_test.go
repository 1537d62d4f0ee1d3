package samples

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/seqio"
)

func TestArchivesAreFolders(t *testing.T) {
	array := func(dtype, data string) string {
		header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (2,), }\n", dtype)
		return "\x93NUMPY\x01\x00" + string(rune(len(header))) + "\x00" + header + data
	}
	tables := [][2]string{{"d/b.csv", "3\n4\n"}, {"README", "prose"}, {"d/a.csv", "1\n2\n"}}
	arrays := [][2]string{
		{"b.npy", array("|u1", "\x03\x04")}, {"labels.npy", array("|S1", "xy")}, {"a.npy", array("|u1", "\x01\x02")},
	}
	for name, members := range map[string][][2]string{"in.zip": tables, "in.tar": tables, "in.npz": arrays} {
		var data bytes.Buffer
		zipped, tarred := zip.NewWriter(&data), tar.NewWriter(&data)
		closer := io.Closer(zipped)
		for _, m := range members {
			var w io.Writer = tarred
			var err error
			if name == "in.tar" {
				closer, err = tarred, tarred.WriteHeader(&tar.Header{Name: m[0], Size: int64(len(m[1]))})
			} else {
				w, err = zipped.Create(m[0])
			}
			if _, errWrite := io.WriteString(w, m[1]); cmp.Or(err, errWrite) != nil {
				t.Fatal(err, errWrite)
			}
		}
		var warnings []string
		errClose := closer.Close()
		set, err := Read(t.Context(), newJob(t, &warnings), seqio.SeriesOptions{}, archive.Source{Name: name, Data: &data})
		if cmp.Or(errClose, err) != nil {
			t.Fatal(errClose, err)
		}
		values := make([]float64, 5)
		if err := set.Values(values, 0); err != nil || fmt.Sprint(values) != "[1 2 NaN 3 4]" ||
			set.Series[0].Name != "a" || set.Series[1].Name != "b" {
			t.Errorf("%s: got %v in %v, %v", name, values, set.Series, err)
		}
		if !slices.ContainsFunc(warnings, func(w string) bool { return strings.Contains(w, "passed over") }) {
			t.Errorf("%s: warnings %q", name, warnings)
		}
	}
}
