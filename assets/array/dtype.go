package array

import (
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// dtype is one of NumPy's real types.
type dtype struct {
	size  int
	value func([]byte) float64
}

// parseDtype reads a description such as "<f4".
func parseDtype(descr string) (dtype, error) {
	var order binary.ByteOrder = binary.LittleEndian
	if strings.HasPrefix(descr, ">") {
		order = binary.BigEndian
	}
	code := strings.TrimLeft(descr, "<>|=")
	value, known := map[string]func([]byte) float64{
		"b1":  func(b []byte) float64 { return float64(min(b[0], 1)) },
		"u1":  func(b []byte) float64 { return float64(b[0]) },
		"u2":  func(b []byte) float64 { return float64(order.Uint16(b)) },
		"u4":  func(b []byte) float64 { return float64(order.Uint32(b)) },
		"u8":  func(b []byte) float64 { return float64(order.Uint64(b)) },
		"i1":  func(b []byte) float64 { return float64(int8(b[0])) },
		"i2":  func(b []byte) float64 { return float64(int16(order.Uint16(b))) },
		"i4":  func(b []byte) float64 { return float64(int32(order.Uint32(b))) },
		"i8":  func(b []byte) float64 { return float64(int64(order.Uint64(b))) },
		"f2":  func(b []byte) float64 { return half(order.Uint16(b)) },
		"f4":  func(b []byte) float64 { return float64(math.Float32frombits(order.Uint32(b))) },
		"f8":  func(b []byte) float64 { return math.Float64frombits(order.Uint64(b)) },
		"f16": func(b []byte) float64 { return extended(b, order) },
	}[code]
	if !known {
		return dtype{}, fmt.Errorf("the array holds %s, not real numbers; convert it with .astype(\"float32\")", describeDtype(code))
	}
	size, err := strconv.Atoi(code[1:])
	return dtype{size, value}, err
}

func describeDtype(code string) string {
	if code == "" {
		return "records"
	}
	switch code[0] {
	case 'c':
		return "complex numbers"
	case 'O':
		return "Python objects"
	case 'S', 'U':
		return "text"
	case 'M', 'm':
		return "dates or times"
	}
	return fmt.Sprintf("values of type %q", code)
}

// half decodes an IEEE 754 binary16.
func half(bits uint16) float64 {
	exponent, fraction := int(bits>>10&0x1f), float64(bits&0x3ff)
	value := math.Ldexp(1024+fraction, exponent-25)
	switch {
	case exponent == 0:
		value = math.Ldexp(fraction, -24)
	case exponent == 0x1f && fraction == 0:
		value = math.Inf(1)
	case exponent == 0x1f:
		value = math.NaN()
	}
	if bits>>15 == 1 {
		return -value
	}
	return value
}

// extended decodes numpy.longdouble as x86-64 stores it: 80 bits padded to 16 bytes. The header
// does not tell this from other machines' long doubles, most of which come out as NaN and are refused.
func extended(b []byte, order binary.ByteOrder) float64 {
	significand, top := order.Uint64(b), order.Uint16(b[8:])
	if order == binary.BigEndian {
		significand, top = order.Uint64(b[8:]), order.Uint16(b[6:])
	}
	exponent := int(top & 0x7fff)
	if exponent != 0 && significand>>63 == 0 {
		return math.NaN()
	}
	value := math.Ldexp(float64(significand), exponent-16383-63)
	if top>>15 == 1 {
		return -value
	}
	return value
}
