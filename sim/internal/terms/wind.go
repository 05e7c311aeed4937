package terms

import (
	"math"
	"slices"
	"sort"

	"backdraft/sim/internal/grid"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// Wind is a table of winds on a grid. Their shapes are products of one factor an axis, which makes summing them far cheaper than
// visiting each wind from each cell. A pass sums those on a lattice on the device, and others on the host.
type Wind struct {
	grid     grid.Operators
	table    *scene.Winds
	periodic [3]bool
	faces    lattice.Box // those that it blows on, which an open upper side adds a layer to
	// For winds on a lattice, the map from their strengths to each component of the force. Else nil.
	shapes, transposed []lattice.Separable
	onCells            []lattice.Separable // the shapes, without that layer
}

// NewWind returns a table's winds on a grid. It reads the strengths anew whenever it is asked for a force.
func NewWind(on *grid.Grid, table *scene.Winds) *Wind {
	g := grid.Operators{Grid: on}
	if g.Boundary() == nil {
		return newWind(g, table, g.Box, [3]bool{})
	}
	return newWind(g, table, g.Boundary().Faces, g.Boundary().Periodic)
}

// HostWind returns a scene's winds on its own cells, for sums on the host. It needs no device.
func HostWind(s *scene.Scene) *Wind {
	return newWind(grid.Operators{Grid: &grid.Grid{Domain: s.Domain, Box: s.Domain.Cells}}, s.Wind.Table, s.Domain.Cells, s.Boundary.Periodic(s.Domain.Dim()))
}

func newWind(g grid.Operators, table *scene.Winds, faces lattice.Box, periodic [3]bool) *Wind {
	w := &Wind{grid: g, table: table, periodic: periodic, faces: faces}
	if table.Kind() == scene.Gaussian && !onLattice(table) {
		return w
	}
	w.shapes = w.shapesOn(faces)
	w.onCells = w.shapes
	if !slices.Equal(faces, g.Box) {
		w.onCells = w.shapesOn(g.Box)
	}
	return w
}

func (w *Wind) shapesOn(box lattice.Box) (shapes []lattice.Separable) {
	g, table := w.grid, w.table
	for component := range box {
		var shape lattice.Separable
		for axis, n := range box {
			shape = append(shape, lattice.NewMatrix(n, table.Lattice[axis], func(cell, k int) float64 {
				if table.Kind() == scene.Spectral {
					return g.WaveOf(component, axis, cell, k, w.periodic[axis])
				}
				bell, _ := w.bell(k*lattice.Box(table.Lattice).Stride(axis), component, axis, cell)
				return bell
			}))
		}
		shapes = append(shapes, shape)
	}
	return shapes
}

func onLattice(table *scene.Winds) bool {
	box := lattice.Box(table.Lattice)
	if box == nil || slices.Min(table.Radii.Data) != slices.Max(table.Radii.Data) {
		return false
	}
	for wind, at := range box.All() {
		for axis := range box {
			if table.Centers.Data[wind*len(box)+axis] != table.Centers.Data[at[axis]*box.Stride(axis)*len(box)+axis] {
				return false
			}
		}
	}
	return true
}

// Shapes is the map from the winds' strengths to each component of their force, or nil unless they are on a lattice.
func (w *Wind) Shapes() []lattice.Separable { return w.onCells }

func (w *Wind) onDevice() bool {
	return w.shapes != nil && slices.Max(w.table.Lattice) < w.grid.Device.MaxSide(len(w.grid.Box))
}

// reach is how many radii away a Gaussian wind is cut off, at 5·10⁻⁶ of its strength.
const reach = 3.5

// distance is in radii, from a wind's centre to a face along one axis.
func (w *Wind) distance(wind, component, axis, cell int) float64 {
	centre := float64(w.table.Centers.Data[wind*len(w.grid.Box)+axis])
	return (grid.FacePlace(component, axis, cell)*w.grid.Domain.CellSize() - centre) / float64(w.table.Radii.Data[wind])
}

// bell is a wind's factor along one axis, and that times the distance in radii. Its periodic images add to both.
func (w *Wind) bell(wind, component, axis, cell int) (bell, slope float64) {
	nearest, period, images := w.distance(wind, component, axis, cell), 0.0, 0.0
	if w.periodic[axis] {
		period = float64(w.grid.Box[axis]) * w.grid.Domain.CellSize() / float64(w.table.Radii.Data[wind])
		if period < 0.5 {
			return math.SqrtPi / period, 0 // Images so close sum to an even force.
		}
		nearest, images = math.Remainder(nearest, period), math.Round(reach/period)
	}
	for image := -images; image <= images; image++ {
		if d := nearest + image*period; math.Abs(d) < reach {
			bell += math.Exp(-d * d)
			slope += math.Exp(-d*d) * d
		}
	}
	return bell, slope
}

// Share is the part of a step that lies in one span of the winds' time.
type Share struct {
	Span int
	Part float64
}

// Blend is all the shares of one step.
type Blend []Share

// Equal reports whether two steps have the same force.
func (b Blend) Equal(other Blend) bool { return slices.Equal(b, other) }

// Blend returns the spans that blow from a step to the next.
func (w *Wind) Blend(step int) (blend Blend) {
	times, dt := w.table.Times, w.grid.Domain.Dt
	from, to := float64(step)*dt, float64(step+1)*dt
	for span := max(sort.SearchFloat64s(times, from)-1, 0); span+1 < len(times) && times[span] < to; span++ {
		// Rounded, so that a step inside a span has all of it and none of the next.
		if part := math.Round((min(to, times[span+1])-max(from, times[span]))/dt*1e6) / 1e6; part > 0 {
			blend = append(blend, Share{span, part})
		}
	}
	return blend
}

// Gain converts a force from world units to cells a step².
func (w *Wind) Gain() float64 { return w.grid.Domain.Dt / w.grid.Speed() }

// strengths returns one component of every wind, in cells a step².
func (w *Wind) strengths(blend Blend, component int) []float32 {
	count, dim := w.table.Strengths.Shape[1], len(w.grid.Box)
	strengths := make([]float32, count)
	for _, share := range blend {
		span, scale := w.table.Strengths.Data[share.Span*count*dim:], float32(share.Part*w.Gain())
		for wind := range strengths {
			strengths[wind] += scale * span[wind*dim+component]
		}
	}
	return strengths
}

// Force returns the force during a step, in cells a step².
func (w *Wind) Force(blend Blend) lattice.Vectors {
	force := make(lattice.Vectors, len(w.grid.Box))
	for component := range force {
		strengths := w.strengths(blend, component)
		if w.shapes != nil {
			force[component] = w.shapes[component].Apply(strengths)
			continue
		}
		force[component] = make([]float32, w.faces.Count())
		for wind, strength := range strengths {
			p := w.patch(wind, component)
			p.eachRow(force[component], func(row []float32, y, z int) {
				lattice.AddScaled(row, strength*p.bells[1][y]*p.bells[2][z], p.bells[0])
			})
		}
	}
	if slices.Equal(w.faces, w.grid.Box) {
		return force
	}
	return w.grid.FromStored(force)
}

// AddGradient takes a loss's gradient by the force of a step, and adds its gradient by the table's
// strengths, and by its centres unless those are nil, to arrays laid out as they are.
func (w *Wind) AddGradient(strengths, centers []float32, blend Blend, byForce lattice.Vectors) {
	dim := len(w.grid.Box)
	if w.transposed == nil {
		w.transposed = grid.Transposes(w.shapes)
	}
	if !slices.Equal(w.faces, w.grid.Box) {
		byForce = w.grid.ToStored(byForce)
	}
	for component, field := range byForce {
		var byStrength []float32
		if w.shapes != nil && centers == nil {
			byStrength = w.transposed[component].Apply(field)
		} else {
			for wind, strength := range w.strengths(blend, component) {
				sum, moments := w.patch(wind, component).gather(field)
				byStrength = append(byStrength, float32(sum))
				for axis := 0; axis < dim && centers != nil; axis++ {
					centers[wind*dim+axis] += 2 * strength / w.table.Radii.Data[wind] * float32(moments[axis])
				}
			}
		}
		w.addToSpans(strengths, blend, component, byStrength, 1)
	}
}

// addToSpans is the adjoint of strengths, for a derivative whose values lie a stride apart.
func (w *Wind) addToSpans(strengths []float32, blend Blend, component int, byStrength []float32, stride int) {
	count, dim := w.table.Strengths.Shape[1], len(w.grid.Box)
	for _, share := range blend {
		for wind := range count {
			strengths[(share.Span*count+wind)*dim+component] += float32(share.Part*w.Gain()) * byStrength[wind*stride]
		}
	}
}
