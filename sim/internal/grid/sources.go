package grid

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/boundary"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// Emitter is one source on the device.
type Emitter struct {
	grid  *Grid
	scene *scene.Scene
	index int
	field *gpu.Field
	peaks [4]float64
	step  int // that the field is for, if the source moves
}

// NewEmitters returns one for each source of the scene that the grid last followed. Their fields belong to a scope.
func (g *Grid) NewEmitters(s *scene.Scene, own *gpu.Scope) (emitters []*Emitter) {
	for i, drawn := range g.setup.Emissions {
		emitters = append(emitters, &Emitter{g, s, i, own.Keep(g.UploadCells(drawn)), peaksOf(drawn, s.Channels()), -1})
	}
	return emitters
}

// At returns the smoke that the source adds in a second at a rate of 1, from a step to the next. The field stays the emitter's.
func (e *Emitter) At(step int) *gpu.Field {
	if e.scene.Sources[e.index].Moves() && e.step != step {
		_, drawn := e.grid.SourceAt(e.scene, e.index, step)
		e.field.Become(e.grid.UploadCells(drawn))
		e.peaks, e.step = peaksOf(drawn, e.scene.Channels()), step
	}
	return e.field
}

// SourceAt is [scene.Scene.SourceOn] from a step to the next. A shape that can no longer be drawn fails the device.
func (g *Grid) SourceAt(s *scene.Scene, index, step int) (cover, emission *array.Array) {
	from, to := g.Seconds(step)
	cover, emission, err := s.SourceOn(index, from, to, g.Box)
	if err != nil {
		g.Device.Abort(err)
		return array.OnCells(g.Box, 1), array.OnCells(g.Box, s.Channels())
	}
	return cover, emission
}

// SecondsOn is how long a source is on, from a step to the next.
func (g *Grid) SecondsOn(source scene.Source, step int) float64 {
	return source.Seconds(g.Seconds(step))
}

// SourceVelocity is what one of a scene's sources drives the fluid toward from a step to the next, in cells a step.
func (g *Grid) SourceVelocity(s *scene.Scene, index, step int) lattice.Vectors {
	from, to := g.Seconds(step)
	flow, err := s.Sources[index].Blowing(s.Domain, from, to)
	if err != nil {
		g.Device.Abort(err)
	}
	velocity, center := g.Vectors(), []float64{flow.Center.X, flow.Center.Y, flow.Center.Z}
	g.EachFace(func(axis, face int, place [3]float64) {
		v := flow.Velocity
		if flow.Spin != (r3.Vec{}) {
			away := g.Offset(place, center)
			v = r3.Add(v, r3.Cross(flow.Spin, r3.Vec{X: away[0], Y: away[1], Z: away[2] * float64(len(g.Box)-2)}))
		}
		velocity[axis][face] = float32([3]float64{v.X, v.Y, v.Z}[axis] / g.Speed())
	})
	return velocity
}

// CoverOnFaces returns how much of each face a shape covers, given its values on the cells. A colour counts by its brightest part.
func (g *Grid) CoverOnFaces(shape *array.Array) lattice.Vectors {
	faces, channels := g.Vectors(), len(shape.Data)/g.Box.Count()
	cover := func(cell int) float32 { return min(slices.Max(shape.Data[cell*channels:][:channels]), 1) }
	for cell, at := range g.Box.All() {
		for axis := range faces {
			below := cell - min(at[axis], 1)*g.Box.Stride(axis)
			if at[axis] == 0 && g.boundary.Periodic[axis] {
				below += (g.Box[axis] - 1) * g.Box.Stride(axis)
			}
			faces[axis][cell] = (cover(cell) + cover(below)) / 2
			if n, stride := g.Box[axis], g.Box.Stride(axis); at[axis] == n-1 && g.boundary.Faces[axis] > n {
				faces[axis][g.Box.Count()+cell/(n*stride)*stride+cell%stride] = cover(cell)
			}
		}
	}
	return faces
}

// Peaks is the most of each colour in the field that At last returned.
func (e *Emitter) Peaks() [4]float64 { return e.peaks }

func peaksOf(smoke *array.Array, channels int) (peaks [4]float64) {
	for i, v := range smoke.Data {
		peaks[i%channels] = max(peaks[i%channels], float64(v))
	}
	return peaks
}

// Cover returns the fraction of each cell that a scene's obstacles cover at a step.
func (g *Grid) Cover(s *scene.Scene, step int) (*array.Array, error) {
	cover, err := boundary.SteppedCover(s, g.Box)
	if cover == nil {
		cover = array.OnCells(g.Box, 1)
	}
	if b := g.boundary; len(b.Obstacles) > 0 {
		b.MoveTo(float64(step))
		for cell, depth := range b.Cut.Depths() {
			cover.Data[cell] = min(cover.Data[cell]+max(depth+0.5, 0), 1)
		}
	}
	return cover, err
}
