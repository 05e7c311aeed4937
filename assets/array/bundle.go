package array

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
)

// bundle is the arrays of one file, by name. Each is decoded when asked for.
type bundle struct {
	arrays map[string]func() (*Array, error)
	layout Layout // where the kind of file settles it
}

// Holds reports whether a file is one of arrays: an .npy, an .npz or a MATLAB .mat.
func Holds(data []byte) bool {
	return bytes.HasPrefix(data, []byte(magic)) || isMAT(data) ||
		bytes.HasPrefix(data, []byte("PK\x03\x04")) && bytes.Contains(data[:min(len(data), 300)], []byte(".npy"))
}

func readBundle(data []byte) (bundle, error) {
	b := bundle{arrays: map[string]func() (*Array, error){}}
	if bytes.HasPrefix(data, []byte(magic)) {
		b.arrays[""] = func() (*Array, error) { return ReadNPY(data) }
		return b, nil
	}
	if isMAT(data) {
		return b, readMAT(data, b.arrays)
	}
	z, err := ReadNPZ(data)
	if err != nil {
		return b, err
	}
	names := slices.Collect(maps.Keys(z.members))
	if z.Has("field_type") && z.Has("dim_names") && z.Has("data") { // from PhiFlow's field.write
		names, b.layout = []string{"data"}, XY
	}
	for _, name := range names {
		b.arrays[name] = func() (*Array, error) { return z.Array(name) }
	}
	return b, nil
}

func (b bundle) names() []string { return slices.Sorted(maps.Keys(b.arrays)) }

func (b bundle) array(name string) (*Array, error) {
	if b.arrays[name] == nil {
		return nil, fmt.Errorf("there is no array named %q, only %q", name, b.names())
	}
	return b.arrays[name]()
}

// ReadLone reads a file that Holds just one array. It also returns the layout, if the kind of file has one.
func ReadLone(data []byte) (*Array, Layout, error) {
	b, err := readBundle(data)
	if err != nil {
		return nil, "", err
	}
	if len(b.arrays) != 1 {
		return nil, "", fmt.Errorf("it holds the arrays %q; save only the one that is wanted", b.names())
	}
	a, err := b.array(b.names()[0])
	return a, b.layout, err
}
