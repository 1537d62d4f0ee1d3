package table

import (
	"bytes"
	"slices"
)

// unread lists the formats that are known and not read, by how they start in any letter case.
var unread = []struct {
	starts []string
	what   string
}{
	{[]string{"<!doctype", "<html", "<?xml"}, "HTML or XML; check whether a download saved a web page in place of the file"},
	{[]string{"version https://git-lfs"}, `a Git LFS pointer; fetch the file with "git lfs pull"`},
	{[]string{"\xd0\xcf\x11\xe0"}, "an old (.xls) or encrypted workbook; save it as .xlsx without a password, or as CSV"},
	{[]string{"fea1\x00"}, "Feather of version 1; save it as version 2, Parquet or CSV"},
	{[]string{"\x89hdf\r\n", "cdf\x01", "cdf\x02"}, "HDF5 or NetCDF; save the values as .npy, Parquet or CSV"},
	{[]string{"matlab 5.0 mat", "matlab 7.3 mat"}, "a MATLAB file; save it as CSV with writematrix"},
	{[]string{"\x80\x02", "\x80\x03", "\x80\x04", "\x80\x05"}, "a Python pickle; save it as Parquet, .npy or CSV"},
	{[]string{"x\n\x00\x00", "rdx2\n", "rdx3\n"}, "R's own format; save it as CSV with write.csv"},
	{[]string{"sqlite format 3\x00"}, `an SQLite database; save a table with "sqlite3 -csv -header"`},
}

// refuseUnread names the format of text that is no table.
func refuseUnread(head []byte) error {
	lower := bytes.Clone(head[:min(len(head), 32)])
	for i, c := range lower {
		if 'A' <= c && c <= 'Z' {
			lower[i] += 'a' - 'A'
		}
	}
	for _, format := range unread {
		if slices.ContainsFunc(format.starts, func(start string) bool { return bytes.HasPrefix(lower, []byte(start)) }) {
			return lineError(1, "this is no table that can be read, but %s", format.what)
		}
	}
	return nil
}

func refuseBinary(head []byte) error {
	if err := refuseUnread(head); err != nil || bytes.IndexByte(head[:min(len(head), 512)], 0) < 0 {
		return err
	}
	return lineError(1, "this is no table but binary data; save it as CSV in UTF-8, or give --encoding")
}
