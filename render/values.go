package render

import (
	"math"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/sim/scene"
)

// grid is an array seen as values at cell centres. A 2D one has one layer.
type grid struct {
	cells    [3]int
	channels int
	data     []float32
}

func gridOf(a *array.Array, dim int) grid {
	g := grid{cells: [3]int{1, 1, 1}, channels: 1, data: a.Data}
	for axis := range dim {
		g.cells[axis] = a.Shape[dim-1-axis]
	}
	if len(a.Shape) > dim {
		g.channels = a.Shape[dim]
	}
	return g
}

func (g grid) count() int { return g.cells[0] * g.cells[1] * g.cells[2] }

// like returns zeros on the same cells.
func (g grid) like(channels int) grid {
	return grid{g.cells, channels, make([]float32, g.count()*channels)}
}

// at interpolates one channel linearly. Whole coordinates are samples, and the edges extend.
func (g grid) at(place [3]float64, channel int) float64 {
	var stride [3]int
	var share [3]float64
	first, step := channel, g.channels
	for axis, n := range g.cells {
		if x := place[axis]; x >= float64(n-1) {
			first += (n - 1) * step
		} else if x > 0 {
			first += int(x) * step
			stride[axis], share[axis] = step, x-float64(int(x))
		}
		step *= n
	}
	row := func(i int) float64 { return lerp(float64(g.data[i]), float64(g.data[i+stride[0]]), share[0]) }
	value := lerp(row(first), row(first+stride[1]), share[1])
	if stride[2] > 0 {
		first += stride[2]
		value = lerp(value, lerp(row(first), row(first+stride[1]), share[1]), share[2])
	}
	return value
}

func lerp(a, b, t float64) float64 { return a + (b-a)*t }

// Centered returns a frame's values at the cell centres, with a vector's components as the last
// axis. It is the frame's own Cells where it has them, and nil for an empty frame.
func Centered(f solve.Frame) *array.Array {
	dim := len(f.Faces)
	if dim == 0 {
		return f.Cells
	}
	cells := gridOf(f.Faces[0], dim).cells
	cells[0]--
	out := array.OnCells(cells[:dim], dim)
	for axis, component := range f.Faces {
		faces := gridOf(component, dim)
		next := [3]int{1, faces.cells[0], faces.cells[0] * faces.cells[1]}[axis]
		for row := range cells[1] * cells[2] {
			from := faces.data[(row/cells[1]*faces.cells[1]+row%cells[1])*faces.cells[0]:]
			to := out.Data[row*cells[0]*dim+axis:]
			for x := range cells[0] {
				to[x*dim] = from[x]/2 + from[x+next]/2
			}
		}
	}
	return out
}

// Probe interpolates each of a frame's components at a point of the world.
// It returns nil outside the domain, and for an empty frame.
func Probe(d scene.Domain, f solve.Frame, point []float64) []float64 {
	extent := d.Extent()
	if len(point) < len(extent) {
		return nil
	}
	for axis, side := range extent {
		if inside := point[axis] >= 0 && point[axis] <= side; !inside {
			return nil
		}
	}
	var values []float64
	read := func(a *array.Array, faceAxis int) {
		g := gridOf(a, d.Dim())
		var place [3]float64
		for axis, side := range extent {
			place[axis] = point[axis]/side*float64(g.cells[axis]) - 0.5
			if axis == faceAxis {
				place[axis] = point[axis] / side * float64(g.cells[axis]-1)
			}
		}
		for channel := range g.channels {
			values = append(values, g.at(place, channel))
		}
	}
	for axis, component := range f.Faces {
		read(component, axis)
	}
	if f.Cells != nil {
		read(f.Cells, -1)
	}
	return values
}

// scalars reduces each cell to the one number that its colour stands for.
func scalars(g grid, kind Kind, extent []float64) grid {
	if g.channels == 1 {
		return g
	}
	if kind == Position {
		g = displacements(g, extent)
	}
	out := g.like(1)
	for i := range out.data {
		cell := g.data[i*g.channels:][:g.channels]
		total := 0.0
		switch kind {
		case Density:
			total = float64(max(cell[0], cell[1], cell[len(cell)-1]))
		case Signed:
			for _, v := range cell {
				total += float64(v) / float64(len(cell))
			}
		default:
			for _, v := range cell {
				total += float64(v) * float64(v)
			}
			total = math.Sqrt(total)
		}
		out.data[i] = float32(total)
	}
	return out
}

// displacements turns a map of positions into the way from each cell's centre to them.
func displacements(g grid, extent []float64) grid {
	out := g.like(g.channels)
	stride := 1
	for axis, side := range extent[:min(len(extent), g.channels)] {
		n := g.cells[axis]
		for i := range g.count() {
			center := (float64(i/stride%n) + 0.5) * side / float64(n)
			out.data[i*g.channels+axis] = g.data[i*g.channels+axis] - float32(center)
		}
		stride *= n
	}
	return out
}
