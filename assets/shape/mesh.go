package shape

import (
	"errors"

	"backdraft/assets/array"
	"backdraft/assets/internal/mesh"
)

// model is a mesh. In 2D it is its silhouette, and one that lies flat is extruded like an image.
type model struct{ solid *mesh.Solid }

func (m model) rest(g Grid) (bounds, error) {
	size := m.solid.Size
	at := bounds{{0, size[0]}, {0, size[1]}, {0, size[2]}}
	switch flat := len(g.Cells) == 2 || size[2] == 0; {
	case flat && size[0]*size[1] == 0:
		return nil, errors.New("the mesh has no area when seen along z")
	case flat:
		at = at[:2]
	case !m.solid.HasVolume():
		return nil, errors.New("the mesh is a sheet that encloses no volume; give it some thickness")
	}
	return at.centered(g), nil
}

func (m model) own() bounds {
	at := make(bounds, 3)
	for axis, low := range m.solid.Corner {
		at[axis] = span{low, low + m.solid.Length*m.solid.Size[axis]}
	}
	return at
}

// Opening is the width of the widest hole that was closed to make a mesh solid, as a share of its longest side.
func Opening(s Source) float64 {
	p, _ := s.(placeable)
	if m, ok := unfilled(p.form).(model); ok {
		return m.solid.Opening
	}
	return 0
}

// HasCoordinates reports whether a source can be kept where its file has it, by Placement.Scale.
func HasCoordinates(s Source) bool {
	p, _ := s.(placeable)
	_, ok := unfilled(p.form).(located)
	return ok
}

func (m model) draw(cells []int, at bounds) *array.Array {
	corner, longest := make([]float64, len(at)), 0.0
	for axis, side := range at {
		corner[axis], longest = side.low, max(longest, m.solid.Size[axis])
	}
	return m.solid.Cover(cells, corner, at.longest()/longest)
}

// Embed returns a shape's file with what it keeps in other files inside it, as a glTF keeps its
// buffers. It calls read with each file's path from the folder of this one.
func Embed(name string, data []byte, read func(path string) ([]byte, error)) ([]byte, error) {
	data, err := mesh.Embed(data, read)
	return data, inFile(name, err)
}
