package array

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"
	"time"
)

// bestDeflate is the most that deflate can shrink anything, which bounds an honest member's size.
const bestDeflate = 1032

// NPZ is an .npz file of named arrays, stored or compressed. Each is decoded when asked for.
type NPZ struct {
	members map[string]*zip.File
	size    uint64
}

// ReadNPZ opens an .npz file.
func ReadNPZ(data []byte) (*NPZ, error) {
	if bytes.HasPrefix(data, []byte(magic)) {
		return nil, errors.New("this is a single .npy array, not an .npz of named arrays; save it with numpy.savez")
	}
	if isHDF(data) {
		return nil, errHDF
	}
	if isMAT(data) {
		return nil, errors.New("it is a MATLAB .mat file; convert it with scipy.io.loadmat and numpy.savez")
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, errors.New("not a NumPy .npz file, or one that is cut short; save it with numpy.savez")
	}
	z := &NPZ{members: map[string]*zip.File{}, size: uint64(len(data))}
	for _, member := range archive.File {
		z.members[strings.TrimSuffix(member.Name, ".npy")] = member
	}
	return z, nil
}

// Has reports whether there is an array of this name.
func (z *NPZ) Has(name string) bool { return z.members[name] != nil }

// Array reads one array as ReadNPY does.
func (z *NPZ) Array(name string) (*Array, error) { return z.array(name, false) }

func (z *NPZ) array(name string, gaps bool) (*Array, error) {
	shape, values, err := readMember[float32](z, name, gaps)
	if err != nil {
		return nil, err
	}
	return &Array{Shape: shape, Data: values}, nil
}

// Floats reads one array's values in double precision, whatever its shape.
func (z *NPZ) Floats(name string) ([]float64, error) {
	_, values, err := readMember[float64](z, name, false)
	return values, err
}

// Ints reads one array of whole numbers, whatever its shape and type.
func (z *NPZ) Ints(name string) ([]int, error) {
	values, err := z.Floats(name)
	if err != nil {
		return nil, err
	}
	whole := make([]int, len(values))
	for i, v := range values {
		if v != math.Trunc(v) || math.Abs(v) > 1<<53 {
			return nil, fmt.Errorf("array %q must hold whole numbers, not %g", name, v)
		}
		whole[i] = int(v)
	}
	return whole, nil
}

func readMember[T float32 | float64](z *NPZ, name string, gaps bool) (shape []int, values []T, err error) {
	member := z.members[name]
	if member == nil {
		return nil, nil, fmt.Errorf("there is no array named %q, only %q", name, slices.Sorted(maps.Keys(z.members)))
	}
	most := min(member.CompressedSize64, z.size)
	if member.Method != zip.Store {
		most *= bestDeflate
	}
	r, err := member.Open()
	if err == nil {
		defer func() { _ = r.Close() }()
		shape, values, err = readValues[T](r, int64(min(member.UncompressedSize64, most)), gaps)
	}
	if err == nil {
		// The checksum is compared only at the member's end.
		if _, err = io.CopyN(io.Discard, r, 1); err == io.EOF {
			err = nil
		}
	}
	if err != nil {
		return nil, nil, fmt.Errorf("array %q: %w", name, err)
	}
	return shape, values, nil
}

// NPZWriter writes named arrays, uncompressed. The same arrays always give the same bytes.
// After an error it writes nothing more, and Close returns that error.
type NPZWriter struct {
	archive *zip.Writer
	err     error
}

// NewNPZWriter starts an .npz file.
func NewNPZWriter(w io.Writer) *NPZWriter { return &NPZWriter{archive: zip.NewWriter(w)} }

// Array adds a float32 array.
func (z *NPZWriter) Array(name string, a *Array) { addMember(z, name, "<f4", a.Shape, a.Data) }

// Floats adds a list of float64.
func (z *NPZWriter) Floats(name string, values []float64) {
	addMember(z, name, "<f8", []int{len(values)}, values)
}

// Ints adds a list of int64.
func (z *NPZWriter) Ints(name string, values ...int) {
	wide := make([]int64, len(values))
	for i, v := range values {
		wide[i] = int64(v)
	}
	addMember(z, name, "<i8", []int{len(wide)}, wide)
}

// Close finishes the file, and leaves the underlying writer open.
func (z *NPZWriter) Close() error {
	if z.err != nil {
		return z.err
	}
	return z.archive.Close()
}

func addMember[T float32 | float64 | int64](z *NPZWriter, name, descr string, shape []int, values []T) {
	if z.err != nil {
		return
	}
	zipEpoch := time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)
	w, err := z.archive.CreateHeader(&zip.FileHeader{Name: name + ".npy", Method: zip.Store, Modified: zipEpoch})
	if err == nil {
		err = writeValues(w, descr, shape, values)
	}
	z.err = err
}
