package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

const maxHeaderBytes = 1 << 20

var errHeader = errors.New("the .npy header is damaged or cut short; copy the file again, or save it with numpy.save")

// entry matches one key with its value: a string, a tuple, a truth value, or the start of a list of fields.
var entry = regexp.MustCompile(`^\s*['"](\w+)['"]\s*:\s*('[^']*'|"[^"]*"|\([^()]*\)|True|False|\[)\s*,?`)

type header struct {
	dtype       dtype
	columnMajor bool
	shape       []int64
}

// readHeader returns the Python dictionary that describes the array.
func readHeader(r io.Reader) (string, error) {
	lead, err := take(r, len(Magic)+2)
	if err != nil {
		return "", err
	}
	if string(lead[:len(Magic)]) != Magic {
		return "", errors.New("not a .npy file; save the array with numpy.save")
	}
	major, minor := lead[len(Magic)], lead[len(Magic)+1]
	if major < 1 || major > 3 || minor != 0 {
		return "", fmt.Errorf("the .npy format version is %d.%d; save the array in version 1.0, 2.0 or 3.0", major, minor)
	}
	field, err := take(r, min(2*int(major), 4))
	if err != nil {
		return "", err
	}
	size := binary.LittleEndian.Uint32(append(field, 0, 0))
	if size > maxHeaderBytes {
		return "", errHeader
	}
	text, err := take(r, int(size))
	return string(text), err
}

func take(r io.Reader, n int) ([]byte, error) {
	data := make([]byte, n)
	_, err := io.ReadFull(r, data)
	if stream.IsShort(err) {
		err = errHeader
	}
	return data, err
}

func parseHeader(text string) (h header, err error) {
	rest, opened := strings.CutPrefix(strings.TrimSpace(text), "{")
	entries := map[string]string{}
	for m := entry.FindStringSubmatch(rest); m != nil; m = entry.FindStringSubmatch(rest) {
		if m[2] == "[" {
			return h, errors.New("the .npy array has named fields; save a plain array of numbers")
		}
		if entries[m[1]] != "" {
			return h, errHeader
		}
		entries[m[1]], rest = m[2], rest[len(m[0]):]
	}
	descr, order, shape := entries["descr"], entries["fortran_order"], entries["shape"]
	if !opened || strings.TrimSpace(rest) != "}" || len(entries) != 3 ||
		descr == "" || !strings.HasPrefix(shape, "(") || order != "True" && order != "False" {
		return h, errHeader
	}
	h.columnMajor = order == "True"
	h.dtype, err = parseDtype(strings.Trim(descr, `'"`))
	if err != nil {
		return h, err
	}
	h.shape, err = parseShape(shape)
	return h, err
}

func parseShape(tuple string) ([]int64, error) {
	var shape []int64
	for field := range strings.FieldsFuncSeq(tuple, func(r rune) bool { return strings.ContainsRune("(), ", r) }) {
		// Python 2 wrote an L after long integers.
		n, err := strconv.ParseInt(strings.TrimSuffix(field, "L"), 10, 64)
		if err != nil || n < 0 {
			return nil, errHeader
		}
		shape = append(shape, n)
	}
	// An axis of length 1 changes neither order of storage. Libraries for series add one for the channel.
	for len(shape) > 2 && slices.Contains(shape[1:], 1) {
		at := 1 + slices.Index(shape[1:], 1)
		shape = slices.Delete(shape, at, at+1)
	}
	if len(shape) == 3 && shape[0] == 1 {
		shape = shape[1:]
	}
	if len(shape) == 0 {
		return nil, fmt.Errorf("%w, but has 0 dimensions; reshape it to one or two", ErrNoNumbers)
	}
	if len(shape) > 2 {
		return nil, fmt.Errorf("the .npy array has %d dimensions; reshape it to one or two", len(shape))
	}
	if len(shape) == 2 && shape[1] > 0 && shape[0] > math.MaxInt64/shape[1] {
		return nil, errHeader
	}
	return shape, nil
}
