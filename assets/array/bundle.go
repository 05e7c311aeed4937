package array

import (
	"bytes"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// bundle is the arrays of one file, by name. Each is decoded when asked for.
type bundle struct {
	arrays map[string]decoder
	layout Layout // where the kind of file settles it
}

// decoder reads one array. With gaps, a value may be NaN.
type decoder func(gaps bool) (*Array, error)

// Holds reports whether a file is one of arrays: an .npy, an .npz or a MATLAB .mat.
func Holds(data []byte) bool {
	return bytes.HasPrefix(data, []byte(magic)) || isMAT(data) ||
		bytes.HasPrefix(data, []byte("PK\x03\x04")) && bytes.Contains(data[:min(len(data), 300)], []byte(".npy"))
}

func readBundle(data []byte) (bundle, error) {
	b := bundle{arrays: map[string]decoder{}}
	if bytes.HasPrefix(data, []byte(magic)) {
		b.arrays[""] = func(bool) (*Array, error) { return ReadNPY(data) }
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
		b.arrays[name] = func(gaps bool) (*Array, error) { return z.array(name, gaps) }
	}
	return b, nil
}

func (b bundle) names() []string { return slices.Sorted(maps.Keys(b.arrays)) }

func (b bundle) listed() string {
	const most = 12
	names := b.names()
	if len(names) > most {
		return fmt.Sprintf("%q and %d more", names[:most], len(names)-most)
	}
	return fmt.Sprintf("%q", names)
}

// holders matches what stands around an array's own name in MATLAB's structs and cells, where it is in their first entry.
var holders = regexp.MustCompile(`^(\w+(\{1\})?\.)*|\{1\}$`)

// firstOf returns the arrays of the first spelling, such as "u v w", that has its first two.
func (b bundle) firstOf(spellings ...string) []string {
	byOwnName := map[string]string{}
	for _, name := range slices.Backward(b.names()) {
		own := holders.ReplaceAllString(name, "")
		if byOwnName[own] != own {
			byOwnName[own] = name
		}
	}
	for _, spelling := range spellings {
		var found []string
		for _, own := range strings.Fields(spelling) {
			if byOwnName[own] == "" {
				break
			}
			found = append(found, byOwnName[own])
		}
		if len(found) >= 2 {
			return found
		}
	}
	return nil
}

func (b bundle) array(name string) (*Array, error) {
	if b.arrays[name] == nil {
		return nil, fmt.Errorf("there is no array named %q, only %s", name, b.listed())
	}
	return b.arrays[name](false)
}

// ReadLone reads a file that Holds just one array. It also returns the layout, if the kind of file has one.
func ReadLone(data []byte) (*Array, Layout, error) {
	b, err := readBundle(data)
	if err != nil {
		return nil, "", err
	}
	if len(b.arrays) != 1 {
		return nil, "", fmt.Errorf("it holds the arrays %s; save only the one that is wanted", b.listed())
	}
	a, err := b.array(b.names()[0])
	return a, b.layout, err
}
