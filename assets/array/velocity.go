package array

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"backdraft/assets/internal/vdb"
)

// clearly is how much less divergence one order of the axes must give, for the values alone to choose it.
const clearly = 0.3

// ReadVelocity reads a velocity for a grid of these cells, as other programs save one too. Each
// component may be at the cells' centres, on all their faces or on the inner ones, with extra axes
// of length 1. Where the layout is unsaid and has to be guessed, note says what was guessed.
func ReadVelocity(data []byte, cells []int, layout Layout) (faces Faces, note string, err error) {
	return Box{Cells: cells}.ReadVelocity(data, layout)
}

// ReadVelocity is the function of that name for a domain whose place is known. A table of vectors, or arrays
// with their x and y beside them, lie where those say if they span the domain, and may have gaps.
func (box Box) ReadVelocity(data []byte, layout Layout) (faces Faces, note string, err error) {
	dim := len(box.Cells)
	if vdb.Holds(data) {
		return box.readVolume(data)
	}
	if !Holds(data) && !bytes.HasPrefix(data, []byte("PK")) {
		v, err := readTable(data, dim)
		if err != nil {
			return nil, "", err
		}
		return v.onFaces(box)
	}
	b, err := readBundle(data)
	if err != nil {
		return nil, "", err
	}
	v, placed, err := b.vectors(dim, layout)
	if err != nil {
		return nil, "", err
	}
	if placed {
		return v.onFaces(box)
	}
	given, err := b.velocity(dim)
	if err != nil {
		return nil, "", err
	}
	faces, note, err = bestReading(given, box.Cells, cmp.Or(layout, b.layout))
	_, choice := b.componentNames()
	if choice != "" && note != "" {
		choice += ", and "
	}
	return faces, choice + note, err
}

func bestReading(given Faces, cells []int, layout Layout) (faces Faces, note string, err error) {
	var readings []reading
	for _, xFirst := range []bool{false, true} {
		if r, ok := interpret(given, xFirst); ok && (layout == "" || layout.XFirst() == xFirst) {
			readings = append(readings, r)
		}
	}
	if len(readings) == 0 {
		return nil, "", fmt.Errorf(`%w; each may instead be at the cells' centres or lack the walls' faces, and layout = "xy" puts x first`, given.misshapen())
	}
	best, sure := readings[0], len(readings) == 1
	if !sure {
		best, sure = choose(readings[0], readings[1], cells)
	}
	switch {
	case layout != "", !best.xFirst && sure && slices.Min(best.extra) == 1:
	case !best.xFirst && sure:
		note = fmt.Sprintf(`is read with its axes in [y, x] order, %s; set layout = "yx" to confirm that`, best)
	case best.xFirst:
		note = fmt.Sprintf(`is read with its axes in [x, y] order, %s; set layout = "xy" to confirm that, or "yx" for the other order`, best)
	default:
		note = fmt.Sprintf(`is read with its axes in [y, x] order, %s, though either order would fit; set layout = "yx" to confirm that, or "xy" if x comes first`, best)
	}
	return best.faces, note, nil
}

// componentNames finds u, v and perhaps w under their usual names. The note says which were taken, if there was a choice.
func (b bundle) componentNames() (names []string, note string) {
	pivlab := []string{"u_smoothed v_smoothed", "u_filtered v_filtered", "u_original v_original", "u_component v_component"}
	names = b.firstOf("u v w", "U V W", "vx vy vz", "ux uy uz", "Vx Vy Vz", "Ux Uy Uz", "u_x u_y u_z", "v_x v_y v_z")
	chosen := names == nil
	if chosen {
		names = b.firstOf(pivlab...)
	}
	switch {
	case names == nil:
	case strings.Contains(names[0], "{1}"):
		note = fmt.Sprintf("holds several fields, of which the first is read: %s and %s", names[0], names[1])
	case chosen:
		note = fmt.Sprintf("is read from its %s and %s, with y and v taken to point up", names[0], names[1])
	}
	return names, note
}

// velocity finds u, v and perhaps w under their usual names, or along an axis of a lone array.
func (b bundle) velocity(dim int) (Faces, error) {
	if names, _ := b.componentNames(); names != nil {
		return b.components(names)
	}
	if len(b.arrays) != 1 {
		return b.components(components[:2])
	}
	all, err := b.array(b.names()[0])
	if err != nil {
		return nil, err
	}
	if all = all.Squeezed(dim + 1); len(all.Shape) == dim+1 && all.Shape[dim] == dim {
		all = all.Permuted(append([]int{dim}, []int{0, 1, 2}[:dim]...)...)
	}
	if len(all.Shape) != dim+1 || all.Shape[0] != dim || len(all.Data) == 0 {
		return nil, fmt.Errorf("it is one array of size %s, with no first or last axis of %d components; save u and v with numpy.savez", list(all.Shape), dim)
	}
	var given Faces
	for values := range slices.Chunk(all.Data, len(all.Data)/dim) {
		given = append(given, &Array{Shape: all.Shape[1:], Data: values})
	}
	return given, nil
}

func (b bundle) components(names []string) (given Faces, err error) {
	if len(names) > 2 && b.arrays[names[2]] == nil {
		names = names[:2]
	}
	for _, name := range names {
		component, err := b.array(name)
		if err != nil {
			return nil, err
		}
		given = append(given, component.Squeezed(len(names)))
	}
	return given, nil
}

// reading is one way to take some components for a velocity.
type reading struct {
	faces  Faces
	cells  []int
	xFirst bool
	extra  []int // how many more values than cells each component had along its own axis
}

func (r reading) String() string {
	where := []string{"without the walls' faces", "at the centres", "on the faces"}[r.extra[0]+1]
	return fmt.Sprintf("%s of %s cells", where, strings.ReplaceAll(strings.Trim(list(r.cells), "[]"), ", ", "×"))
}

func interpret(given Faces, xFirst bool) (r reading, ok bool) {
	dim := len(given)
	r = reading{faces: slices.Clone(given), cells: make([]int, dim), xFirst: xFirst}
	for axis, component := range given {
		if len(component.Shape) != dim || len(component.Data) == 0 {
			return r, false
		}
		if xFirst {
			r.faces[axis] = component.Reversed(dim)
		}
	}
	r.faces = unpadded(r.faces)
	for axis := range r.cells {
		r.cells[axis] = r.faces[(axis+1)%dim].Shape[dim-1-axis]
	}
	for axis, component := range r.faces {
		extra := component.Shape[dim-1-axis] - r.cells[axis]
		if r.extra = append(r.extra, extra); extra < -1 || extra > 1 {
			return r, false
		} else if extra < 1 {
			r.faces[axis] = mix(component, dim-1-axis, ontoFaces(r.cells[axis], extra))
		}
	}
	_, err := r.faces.Cells()
	return r, err == nil
}

// unpadded undoes PhiFlow's staggered_tensor, which gives the components one shape: past the end of each
// axis but its own, a component has a layer of zeros or a copy of its last. Others come back as they are.
func unpadded(given Faces) Faces {
	dim, trimmed, padded := len(given), slices.Clone(given), false
	for axis, component := range given {
		for along, n := range component.Shape {
			if n < 3 || !slices.Equal(component.Shape, given[0].Shape) {
				return given
			}
			if along == dim-1-axis {
				continue
			}
			layer := func(taps ...tap) bool { // reports whether their sum is zero throughout
				return !slices.ContainsFunc(mix(component, along, [][]tap{taps}).Data, func(v float32) bool { return v != 0 })
			}
			last, before, earlier := tap{n - 1, 1}, tap{n - 2, -1}, tap{n - 3, 1}
			if !layer(last) && !layer(last, before) {
				return given
			}
			// A flow that is at rest near the side, or does not vary across it, only looks padded.
			padded = padded || !layer(before, earlier) && !layer(before)
			kept := make([][]tap, n-1)
			for i := range kept {
				kept[i] = []tap{{i, 1}}
			}
			trimmed[axis] = mix(trimmed[axis], along, kept)
		}
	}
	if !padded {
		return given
	}
	return trimmed
}

// ontoFaces takes the values at so many cells' centres, or with an extra of -1 at their inner faces, to all their faces.
func ontoFaces(cells, extra int) [][]tap {
	if extra < 0 {
		taps := make([][]tap, cells+1)
		for face := 1; face < cells; face++ {
			taps[face] = []tap{{face - 1, 1}}
		}
		return taps
	}
	centres, faces := make([]float64, cells), make([]float64, cells+1)
	for i := range cells {
		centres[i], faces[i+1] = float64(i)+0.5, float64(i+1)
	}
	return interpolating(centres, faces)
}

// choose decides between the two orders of the axes: by the values where they are clear, and otherwise by the grid.
func choose(yx, xy reading, cells []int) (best reading, sure bool) {
	native := slices.Min(yx.extra) == 1
	if native && slices.Equal(yx.cells, cells) {
		return yx, true
	}
	switch a, b := yx.divergence(), xy.divergence(); {
	case a < clearly*b:
		return yx, true
	case b < clearly*a && (!native || slices.Equal(xy.cells, cells) || b < clearly*clearly*a):
		return xy, true
	}
	switch a, b := yx.misfit(cells), xy.misfit(cells); {
	case b < a && (!native || b == 0):
		return xy, true
	default:
		return yx, native || a < b
	}
}

// misfit is 0 for the grid's own cells, and otherwise grows as the proportions differ.
func (r reading) misfit(cells []int) float64 {
	if slices.Equal(r.cells, cells) {
		return 0
	}
	misfit := 1.0
	for axis := range min(len(cells), len(r.cells)) {
		misfit += math.Abs(math.Log(float64(r.cells[axis]*cells[0]) / float64(r.cells[0]*cells[axis])))
	}
	return misfit
}

// divergence is the root mean square outflow of a cell, with rounding's share of the speed as its floor.
func (r reading) divergence() float64 {
	outflow, floor := OnCells(r.cells, 1).Data, 0.0
	for axis, stride := 0, 1; axis < len(r.cells); axis, stride = axis+1, stride*r.cells[axis] {
		values := r.faces[axis].Data
		for cell := range outflow {
			lower := cell + cell/(stride*r.cells[axis])*stride
			outflow[cell] += values[lower+stride] - values[lower]
			floor = max(floor, 1e-5*math.Abs(float64(values[lower])))
		}
	}
	sum := 0.0
	for _, v := range outflow {
		sum += float64(v) * float64(v)
	}
	return math.Sqrt(sum/float64(len(outflow))) + floor
}
