package array

import (
	"fmt"
	"io"
	"slices"
	"strings"
)

var components = [...]string{"u", "v", "w"}

// ReadFaces reads an .npz file with the arrays u, v and in 3D w, which must share one grid.
func ReadFaces(data []byte) (Faces, error) {
	if _, err := ReadNPZ(data); err != nil {
		return nil, err
	}
	b, _ := readBundle(data) // It has just been opened.
	faces, err := b.components(components[:])
	if err != nil {
		return nil, err
	}
	if _, err := faces.Cells(); err != nil {
		return nil, err
	}
	return faces, nil
}

// WriteFaces writes an .npz file with the arrays u, v and in 3D w.
func WriteFaces(w io.Writer, f Faces) error {
	z := NewNPZWriter(w)
	for axis, component := range f {
		z.Array(components[axis], component)
	}
	return z.Close()
}

// Cells returns the counts along x, y(, z) of the grid that the components share, or an error if they share none.
func (f Faces) Cells() ([]int, error) {
	if len(f) != 2 && len(f) != 3 {
		return nil, fmt.Errorf("a velocity has 2 or 3 components, not %d", len(f))
	}
	var cells []int
	for axis, component := range f {
		if len(component.Shape) != len(f) {
			return nil, f.misshapen()
		}
		counts := slices.Clone(component.Shape)
		slices.Reverse(counts)
		counts[axis]--
		if slices.Min(counts) < 1 || axis > 0 && !slices.Equal(counts, cells) {
			return nil, f.misshapen()
		}
		cells = counts
	}
	return cells, nil
}

func (f Faces) misshapen() error {
	shapes := make([]string, len(f))
	for axis, component := range f {
		shapes[axis] = components[axis] + " is " + list(component.Shape)
	}
	layout := "u [ny, nx+1] and v [ny+1, nx]"
	if len(f) == 3 || len(f[0].Shape) == 3 {
		layout = "u [nz, ny, nx+1], v [nz, ny+1, nx] and w [nz+1, ny, nx]"
	}
	return fmt.Errorf("%s, but a velocity is given on the cells' faces: %s", strings.Join(shapes, ", "), layout)
}
