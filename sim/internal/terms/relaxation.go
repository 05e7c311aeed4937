package terms

import (
	"slices"

	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// relaxation draws a scalar in each source toward a value, at the rate of once a step, as drive does the velocity.
type relaxation struct {
	onScalar
	scene  *scene.Scene
	wanted func(scene.Source) *float64 // nil for a source that leaves it alone
	made   []driving                   // what the field was made for
	hold   *gpu.Field                  // see scalar_relax.comp
}

// newRelaxation returns nil if no source wants a value.
func newRelaxation(on onScalar, s *scene.Scene, wanted func(scene.Source) *float64, own *gpu.Scope) Term {
	if !slices.ContainsFunc(s.Sources, func(source scene.Source) bool { return wanted(source) != nil }) {
		return nil
	}
	return &relaxation{onScalar: on, scene: s, wanted: wanted, hold: own.Field(on.grid.Box, 2)}
}

func (x *relaxation) prepare(step int) {
	g, now := x.grid, make([]driving, len(x.scene.Sources))
	for i, source := range x.scene.Sources {
		if x.wanted(source) != nil {
			now[i].strength = float32(g.SecondsOn(source, step) / g.Domain.Dt)
		}
		if now[i].strength > 0 && source.Moves() {
			now[i].step = step
		}
	}
	if slices.Equal(now, x.made) {
		return
	}
	hold := make([]float32, x.hold.Len())
	for i, source := range x.scene.Sources {
		if now[i].strength == 0 {
			continue
		}
		cover, _ := g.SourceAt(x.scene, i, step)
		channels := len(cover.Data) / g.Box.Count()
		for cell := range g.Box.Count() {
			grip := now[i].strength * min(slices.Max(cover.Data[cell*channels:][:channels]), 1)
			hold[2*cell] += grip
			hold[2*cell+1] += grip * float32(*x.wanted(source))
		}
	}
	for cell := range g.Box.Count() {
		// Sources that overlap draw toward their mean.
		total := max(hold[2*cell], 1)
		if g.Solid != nil && g.Solid[cell] {
			hold[2*cell], hold[2*cell+1] = 0, 0
		}
		hold[2*cell], hold[2*cell+1] = hold[2*cell]/total, hold[2*cell+1]/total
	}
	x.hold.Upload(hold)
	x.made = now
}

func (x *relaxation) add(r *Rates, state State, driven float64) {
	x.prepare(r.Step)
	field := state.Scalar(x.scalar)
	r.Of(x.scalar).Gain.Add(1, x.grid.Compute(r.Scratch.Like(field), "scalar_relax", nil,
		gpu.In("field", field), gpu.In("hold", x.hold), gpu.Float("driven", driven)))
}

func (x *relaxation) Add(r *Rates, flow State) {
	x.add(r, flow, 1)
	for i, source := range x.scene.Sources {
		if x.made[i].strength > 0 {
			r.Of(x.scalar).reach(*x.wanted(source))
		}
	}
}

func (x *relaxation) AddAdjoint(r *Rates, _, adjoint State) { x.add(r, adjoint, 0) }
