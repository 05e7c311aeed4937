package control

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint"
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// dropSolids zeroes, in place, a derivative by smoke that never reaches the flow.
func dropSolids(g *sim.Grid, by *array.Array) *array.Array {
	channels := len(by.Data) / g.Box.Count()
	for cell, solid := range g.Solid {
		if solid {
			clear(by.Data[cell*channels:][:channels])
		}
	}
	return by
}

func withoutSources(s *scene.Scene) string {
	if len(s.Sources) == 0 {
		return "there is no source; add a [[source]]"
	}
	return ""
}

// sourceRateKind varies each source's rate. Its gradient is ξ* under the source.
func sourceRateKind() kind {
	return quantityKind{
		unknown: scene.VarySourceRate, keys: "source.*.rate", gather: gatherRates, idle: withoutSources,
		// Half the present rate, or else half of one that fills the source by the last goal.
		stride: func(s Setting, q scene.Quantity) float64 { return max(math.Abs(q.Value[0]), 1/s.duration()) / 2 },
	}.kind()
}

func gatherRates(setting Setting, s *scene.Scene, by []derivative) Gatherer {
	g, own := setting.Grid, setting.Grid.Device.Scope()
	emitters := g.NewEmitters(s, own)
	var back *adjoint.Backward
	sums := products{grid: g}
	return Gatherer{
		Visit: func(pass *adjoint.Backward) { back = pass },
		Step: func(step int, _, _ *gpu.Field) {
			_, half := back.Midpoint()
			for i, source := range s.Sources {
				if start, stop := source.On(g.Seconds(step)); stop > start {
					sums.send(emitters[i].At(step), half.Smoke, func(sum float64) { by[i].add(start, stop, 0, sum*(stop-start)) })
				}
			}
		},
		Gradient: func(lattice.Vectors) []float64 {
			sums.queue.Flush()
			own.Close()
			return nil
		},
	}
}

// sourceCenter moves each source. Its gradient is the derivative by the source's cover, times the cover's by the place.
type sourceCenter struct{ Setting }

func sourceCenterKind() kind {
	return kind{
		control: func(s Setting) Control { return sourceCenter{s} },
		idle:    withoutSources,
		keep: func(s *scene.Scene, v *Values) {
			for _, source := range s.Sources {
				v.Numbers[scene.VarySourceCenter] = append(v.Numbers[scene.VarySourceCenter], centerOf(s, source.Shape)...)
			}
		},
		restore: func(s *scene.Scene, v *Values) {
			for i, center := range slices.Collect(slices.Chunk(v.Numbers[scene.VarySourceCenter], s.Domain.Dim())) {
				moveSource(s, i, floats.SubTo(make([]float64, len(center)), center, centerOf(s, s.Sources[i].Shape)))
			}
		},
	}
}

func centerOf(s *scene.Scene, shape *scene.Shape) []float64 {
	center := make([]float64, s.Domain.Dim())
	if low, high, err := shape.Bounds(s.Domain); err == nil { // The scene's check has found its bounds.
		floats.AddScaled(center, 0.5, floats.AddTo(low, low, high))
	}
	return center
}

// moveSource moves a ball or a box by its own keys, so that the solved scene reads as it was written.
func moveSource(s *scene.Scene, source int, offset []float64) {
	shape := *s.Sources[source].Shape
	moved := func(point []float64) []float64 { return floats.AddTo(make([]float64, len(point)), point, offset) }
	switch placed := shape.Center != nil || shape.Size != 0; {
	case shape.Ball != nil && !placed:
		shape.Ball = &scene.Ball{Center: moved(shape.Ball.Center), Radius: shape.Ball.Radius}
	case shape.Box != nil && !placed:
		shape.Box = &scene.Box{Min: moved(shape.Box.Min), Max: moved(shape.Box.Max)}
	default:
		_ = shape.Move(s.Domain, offset) // The scene's check has found its bounds.
	}
	s.Sources[source].Shape = &shape
}

func (c sourceCenter) Len() int { return len(c.Base.Sources) * len(c.Grid.Box) }

func (c sourceCenter) stride() float64 { return 0.1 * slices.Min(c.Grid.Domain.Extent()) }

func (c sourceCenter) Ways() (ways []float64) {
	const rounding = 1e-9 // of a side, in a shape's bounds
	for _, source := range c.Base.Sources {
		center := centerOf(c.Base, source.Shape)
		for axis, side := range c.Base.Domain.Extent() {
			ends := !c.Base.Boundary.Periodic(len(center))[axis]
			ways = append(ways, way(ends && center[axis]/side <= rounding, ends && center[axis]/side >= 1-rounding))
		}
	}
	return ways
}

// Set keeps each source's middle in the domain, unless it would come in again at the opposite side.
func (c sourceCenter) Set(s *scene.Scene, x []float64) {
	for i := range s.Sources {
		offset := centerOf(s, s.Sources[i].Shape)
		for axis, side := range s.Domain.Extent() {
			at := offset[axis]
			offset[axis] = c.stride() * x[i*len(offset)+axis]
			if !s.Boundary.Periodic(len(offset))[axis] {
				offset[axis] = min(max(at+offset[axis], min(at, 0)), max(at, side)) - at
			}
		}
		moveSource(s, i, offset)
	}
}

// sourceSlopes is how a source's emission and its cover of the faces change as it is moved along each axis.
type sourceSlopes struct {
	emission [][]float32
	cover    []lattice.Vectors
}

func (c sourceCenter) slopes(s *scene.Scene, source, step int) (slopes *sourceSlopes) {
	g, nudge := c.Grid, c.Grid.Domain.CellSize()/4
	slopes = &sourceSlopes{}
	for axis := range g.Box {
		byEmission, byCover := make([]float32, g.Box.Count()*s.Channels()), g.Vectors()
		for _, sign := range []float64{1, -1} {
			nudged, offset := s.Clone(), make([]float64, len(g.Box))
			offset[axis] = sign * nudge
			moveSource(nudged, source, offset)
			cover, emission := g.SourceAt(nudged, source, step)
			lattice.AddScaled(byEmission, float32(sign/(2*nudge)), dropSolids(g, emission).Data)
			byCover.Add(sign/(2*nudge), g.CoverOnFaces(cover))
		}
		slopes.emission, slopes.cover = append(slopes.emission, byEmission), append(slopes.cover, byCover)
	}
	return slopes
}

func (c sourceCenter) Gather(s *scene.Scene) Gatherer {
	g, gradient, slopes := c.Grid, make([]float64, c.Len()), make([]*sourceSlopes, len(s.Sources))
	var back *adjoint.Backward
	var queue gpu.Queue
	gather := func(step int, values [][]float32) {
		bySmoke, velocity, byForce := g.UnpackCells(values[0]), g.Unpack(values[1]), g.Unpack(values[2])
		for i, source := range s.Sources {
			on := g.SecondsOn(source, step) / g.Domain.Dt
			if on == 0 {
				continue
			}
			if slopes[i] == nil || source.Moves() {
				slopes[i] = c.slopes(s, i, step)
			}
			byCover := g.Vectors()
			if source.Blows() {
				byCover = g.SourceVelocity(s, i, step)
				for axis, wanted := range byCover {
					for face := range wanted {
						wanted[face] = byForce[axis][face] * (wanted[face] - velocity[axis][face])
					}
				}
			}
			for axis := range g.Box {
				slope := source.Dose(g.Seconds(step))*lattice.Dot(bySmoke.Data, slopes[i].emission[axis]) + on*byCover.Dot(slopes[i].cover[axis])
				gradient[i*len(g.Box)+axis] += c.stride() * slope
			}
		}
	}
	return Gatherer{
		Visit: func(pass *adjoint.Backward) { back = pass },
		Step: func(step int, velocity, adjoint *gpu.Field) {
			_, half := back.Midpoint()
			queue.Add(func(values [][]float32) { gather(step, values) }, half.Smoke, velocity, adjoint)
		},
		Gradient: func(lattice.Vectors) []float64 {
			queue.Flush()
			return gradient
		},
	}
}
