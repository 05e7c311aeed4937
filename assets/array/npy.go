package array

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
)

// chunk is how many values are converted at a time, so that no second copy of an array is held.
const chunk = 1 << 13

// ReadNPY reads a .npy file of any real type, byte order and memory order. It refuses a value
// that is NaN, infinite or too large for float32, and says where it is.
func ReadNPY(data []byte) (*Array, error) {
	shape, values, err := readValues[float32](bytes.NewReader(data), int64(len(data)), false)
	if err != nil {
		return nil, err
	}
	return &Array{Shape: shape, Data: values}, nil
}

// WriteNPY writes little-endian float32 in C order.
func WriteNPY(w io.Writer, a *Array) error {
	return writeValues(w, "<f4", a.Shape, a.Data)
}

func readValues[T float32 | float64](r io.Reader, size int64, gaps bool) (shape []int, values []T, err error) {
	h, err := readHeader(r, size)
	if err != nil {
		return nil, nil, err
	}
	values, err = readBody[T](r, h, gaps)
	return h.shape, values, err
}

// readBody returns the values that follow a header, in C order. With gaps, they may be NaN.
func readBody[T float32 | float64](r io.Reader, h header, gaps bool) ([]T, error) {
	values := make([]T, h.count)
	buffer := make([]byte, min(h.count, chunk)*h.dtype.size)
	for start := 0; start < h.count; start += chunk {
		n := min(chunk, h.count-start)
		if _, err := io.ReadFull(r, buffer[:n*h.dtype.size]); err != nil {
			return nil, fmt.Errorf("the array is damaged: %w", err)
		}
		for i := range n {
			value, at := h.dtype.value(buffer[i*h.dtype.size:]), h.place(start+i)
			values[at] = T(value)
			if kept := float64(values[at]); math.IsNaN(kept) && !gaps || math.IsInf(kept, 0) {
				return nil, notFinite(value, index(at, h.shape))
			}
		}
	}
	return values, nil
}

// place turns a position in the file into one in C order.
func (h header) place(position int) int {
	if !h.fortran {
		return position
	}
	at := 0
	for _, n := range h.shape {
		at = at*n + position%n
		position /= n
	}
	return at
}

func index(at int, shape []int) []int {
	place := make([]int, len(shape))
	for axis, n := range slices.Backward(shape) {
		place[axis] = at % n
		at /= n
	}
	return place
}

func notFinite(value float64, place []int) error {
	what := fmt.Sprintf("%g, too large for float32", value)
	if math.IsNaN(value) {
		what = "NaN"
	} else if math.IsInf(value, 0) {
		what = "infinite"
	}
	return fmt.Errorf("the value at %s is %s; every value must be finite", list(place), what)
}

// Finite returns an error that names the first value that is NaN or infinite, if there is one.
func (a *Array) Finite() error {
	for at, v := range a.Data {
		if value := float64(v); math.IsNaN(value) || math.IsInf(value, 0) {
			return notFinite(value, index(at, a.Shape))
		}
	}
	return nil
}

func writeValues[T float32 | float64 | int64](w io.Writer, descr string, shape []int, values []T) error {
	count := 1
	for _, n := range shape {
		count *= n
	}
	if count != len(values) {
		return fmt.Errorf("an array of shape %s cannot hold %d values", list(shape), len(values))
	}
	err := writeHeader(w, descr, shape)
	var buffer []byte
	for part := range slices.Chunk(values, chunk) {
		if err == nil {
			buffer, err = binary.Append(buffer[:0], binary.LittleEndian, part)
		}
		if err == nil {
			_, err = w.Write(buffer)
		}
	}
	return err
}
