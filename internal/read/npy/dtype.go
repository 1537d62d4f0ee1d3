package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// ErrNoNumbers is in the chain of the error for an array of text, times or objects, and for a lone value.
var ErrNoNumbers = errors.New("the .npy array holds no rows of numbers")

// A dtype is the way that one value is stored.
type dtype struct {
	class     byte // 'f', 'i', 'u' or 'b'
	size      int
	bigEndian bool
}

func parseDtype(descr string) (dtype, error) {
	known := []string{"f2", "f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "b1"}
	code := strings.TrimLeft(descr, "<>|=")
	if code != "" && strings.ContainsAny(code[:1], "USOMm") {
		return dtype{}, fmt.Errorf("%w, but has dtype %.40q; save it with .astype(float)", ErrNoNumbers, descr)
	}
	if !slices.Contains(known, code) {
		return dtype{}, fmt.Errorf("the .npy array has dtype %.40q; "+
			"only floats of up to 8 bytes, integers and bools are read, so save it with .astype(float)", descr)
	}
	d := dtype{class: code[0], size: int(code[1] - '0'), bigEndian: descr == ">"+code}
	if d.size > 1 && !d.bigEndian && descr != "<"+code {
		return dtype{}, fmt.Errorf("the .npy dtype %.40q does not give its byte order; save the array with numpy.save", descr)
	}
	return d, nil
}

// decode fills dst from raw, which it may change.
func (d dtype) decode(dst []float64, raw []byte) {
	if d.class == 'f' && d.size == 8 && !d.bigEndian { // by far the most common
		for i := range dst {
			dst[i] = math.Float64frombits(binary.LittleEndian.Uint64(raw[8*i:]))
		}
		return
	}
	for i := range dst {
		bytes := raw[i*d.size:][:d.size]
		if d.bigEndian {
			slices.Reverse(bytes)
		}
		dst[i] = d.value(littleEndian(bytes))
	}
}

func littleEndian(bytes []byte) uint64 {
	switch len(bytes) {
	case 8:
		return binary.LittleEndian.Uint64(bytes)
	case 4:
		return uint64(binary.LittleEndian.Uint32(bytes))
	case 2:
		return uint64(binary.LittleEndian.Uint16(bytes))
	}
	return uint64(bytes[0])
}

func (d dtype) value(bits uint64) float64 {
	switch {
	case d.class == 'i':
		unused := 64 - 8*d.size
		return float64(int64(bits<<unused) >> unused)
	case d.class == 'u':
		return float64(bits)
	case d.class == 'b':
		return float64(min(bits, 1))
	case d.size == 8:
		return math.Float64frombits(bits)
	case d.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return HalfFloat(uint16(bits))
}

// HalfFloat decodes IEEE 754 binary16: a sign, 5 bits of exponent and 10 of fraction.
func HalfFloat(bits uint16) float64 {
	sign, exponent, fraction := 1-2*int(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return float64(sign) * math.Ldexp(fraction, -24)
	case exponent < 31:
		return float64(sign) * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(sign)
	}
	return math.NaN()
}
