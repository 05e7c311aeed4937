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

// sourceSums adds up, for each source, the derivatives by its emission and by its cover on the faces over the steps that it is on.
type sourceSums struct {
	grid       *sim.Grid
	scene      *scene.Scene
	own        *gpu.Scope
	back       *adjoint.Backward
	queue      gpu.Queue
	byEmission []*gpu.Field
	byCover    []lattice.Vectors // nil where that is not wanted
}

func newSourceSums(g *sim.Grid, s *scene.Scene) *sourceSums {
	sums := &sourceSums{grid: g, scene: s, own: g.Device.Scope(), byCover: make([]lattice.Vectors, len(s.Sources))}
	for i, source := range s.Sources {
		if sums.byEmission = append(sums.byEmission, sums.own.Field(g.Box, s.Channels()).Clear()); source.Velocity != nil {
			sums.byCover[i] = g.Vectors()
		}
	}
	return sums
}

func (s *sourceSums) add(step int, velocity, adjoint *gpu.Field) {
	g := s.grid
	_, half := s.back.Midpoint()
	for i, source := range s.scene.Sources {
		seconds := g.SecondsOn(source, step)
		if seconds == 0 {
			continue
		}
		if s.byEmission[i].SetSum(1, s.byEmission[i], source.Dose(g.Seconds(step)), half.Smoke); s.byCover[i] == nil {
			continue
		}
		s.queue.Add(func(values [][]float32) {
			u, by, wanted := g.Unpack(values[0]), g.Unpack(values[1]), g.SourceVelocity(source, step)
			for axis, sum := range s.byCover[i] {
				for face := range sum {
					sum[face] += float32(seconds/g.Domain.Dt) * by[axis][face] * (wanted[axis] - u[axis][face])
				}
			}
		}, velocity, adjoint)
	}
}

// gatherer gives each source's derivative by its emission, for its part of the gradient.
func (s *sourceSums) gatherer(part func(source int, byEmission []float32) []float64) Gatherer {
	return Gatherer{
		Visit: func(back *adjoint.Backward) { s.back = back },
		Step:  s.add,
		Gradient: func(lattice.Vectors) (gradient []float64) {
			defer s.own.Close()
			s.queue.Flush()
			for i, field := range s.byEmission {
				gradient = append(gradient, part(i, dropSolids(s.grid, s.grid.DownloadCells(field)).Data)...)
			}
			return gradient
		},
	}
}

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
	var emissions []*gpu.Field
	for _, drawn := range g.Setup().Emissions {
		emissions = append(emissions, own.Keep(g.UploadCells(drawn)))
	}
	var back *adjoint.Backward
	sums := products{grid: g}
	return Gatherer{
		Visit: func(pass *adjoint.Backward) { back = pass },
		Step: func(step int, _, _ *gpu.Field) {
			_, half := back.Midpoint()
			for i, source := range s.Sources {
				if start, stop := source.On(g.Seconds(step)); stop > start {
					sums.send(emissions[i], half.Smoke, func(sum float64) { by[i].add(start, stop, 0, sum*(stop-start)) })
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

func (c sourceCenter) Gather(s *scene.Scene) Gatherer {
	g, sums := c.Grid, newSourceSums(c.Grid, s)
	return sums.gatherer(func(i int, byEmission []float32) []float64 {
		gradient, nudge := make([]float64, len(g.Box)), g.Domain.CellSize()/4
		for axis := range gradient {
			for _, sign := range []float64{1, -1} {
				nudged, offset := s.Clone(), make([]float64, len(g.Box))
				offset[axis] = sign * nudge
				moveSource(nudged, i, offset)
				emission, err := nudged.EmissionOn(i, g.Box)
				if err != nil {
					return make([]float64, len(g.Box)) // The forward pass has drawn this shape.
				}
				change := lattice.Dot(byEmission, emission.Data)
				if cover, err := s.CoverOn(nudged.Sources[i].Shape, g.Box); err == nil && sums.byCover[i] != nil {
					change += sums.byCover[i].Dot(g.CoverOnFaces(cover))
				}
				gradient[axis] += sign * change * c.stride() / (2 * nudge)
			}
		}
		return gradient
	})
}
