package sim

import (
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// emission is the smoke that the sources add. It does not depend on the flow, so it adds nothing to the adjoint.
type emission struct{ emitters []*Emitter }

func newEmission(g *Grid, s *scene.Scene, own *gpu.Scope) Term {
	if len(s.Sources) == 0 {
		return nil
	}
	return &emission{g.NewEmitters(s, own)}
}

// Emitter is one source on the device.
type Emitter struct {
	grid  *Grid
	scene *scene.Scene
	index int
	field *gpu.Field
	peaks *bounds
	step  int // that the field is for, if the source moves
}

// NewEmitters returns one for each source of the scene that the grid last followed. Their fields belong to a scope.
func (g *Grid) NewEmitters(s *scene.Scene, own *gpu.Scope) (emitters []*Emitter) {
	for i, drawn := range g.setup.Emissions {
		emitters = append(emitters, &Emitter{g, s, i, own.Keep(g.UploadCells(drawn)), boundsOf(drawn, s.Channels()), -1})
	}
	return emitters
}

// At returns the smoke that the source adds in a second at a rate of 1, from a step to the next. The field stays the emitter's.
func (e *Emitter) At(step int) *gpu.Field {
	if e.scene.Sources[e.index].Moves() && e.step != step {
		_, drawn := e.grid.SourceAt(e.scene, e.index, step)
		e.field.Become(e.grid.UploadCells(drawn))
		e.peaks, e.step = boundsOf(drawn, e.scene.Channels()), step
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

func (e *emission) Add(r *Rates, _ State) {
	for _, each := range e.emitters {
		if dose := each.scene.Sources[each.index].Dose(each.grid.Seconds(r.Step)); dose > 0 {
			r.Smoke.Add(dose, each.At(r.Step))
			for channel, peak := range each.peaks.most {
				r.MostEmitted[channel] += dose * peak
			}
		}
	}
}

func (*emission) AddAdjoint(*Rates, State, State) {}

func (*emission) UsesSmoke() bool { return true }
