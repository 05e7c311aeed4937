package sim

import "backdraft/shaders/gpu"

// window is the flow since a restart: the map onward from there, and the velocities to trace back through.
type window struct {
	grid       *Grid
	direction  float64
	onward     *gpu.Field   // nil at the restart
	velocities []*gpu.Field // the transport keeps them
	traced     *gpu.Field

	// The carried covector and the frozen-in source as they were at the restart, plus all that has
	// been added to them since, pulled back to there: the path integrals.
	covector, frozen *gpu.Field
	owed             int // steps of the frozen-in source that the covector still lacks
	source           splineCache
}

// advance takes one step, and adds the sources of its midpoint to the path integral, if there is one.
func (w *window) advance(velocity, source *gpu.Field) {
	g := w.grid
	if w.covector == nil {
		source = nil
	}
	if w.onward == nil {
		w.onward = g.Zero()
	}
	var halfway *gpu.Field
	if source != nil {
		halfway = g.vectors()
		defer halfway.Release()
	}
	Replace(&w.onward, g.march(w.onward, velocity, w.direction, halfway))
	if source != nil {
		spline := w.source.get([2]*gpu.Field{source}, func() *gpu.Field { return g.fit(source) })
		Replace(&w.covector, g.pullSpline(1, w.covector, 1, spline, halfway))
	}
	w.owed++
	w.velocities = append(w.velocities, velocity)
	Replace(&w.traced, nil)
}

// integral is the covector's path integral, brought up to date. The window keeps it.
// A source that moves with the flow is the same at every step once pulled back, so it is added in one go.
func (w *window) integral() *gpu.Field {
	if w.owed > 0 {
		Add(&w.covector, float64(w.owed), w.frozen)
	}
	w.owed = 0
	return w.covector
}

// back is where each cell's centre was at the restart. The window keeps it.
func (w *window) back() *gpu.Field {
	if w.traced == nil {
		w.traced = w.grid.Zero()
		for i := len(w.velocities) - 1; i >= 0; i-- {
			Replace(&w.traced, w.grid.march(w.traced, w.velocities[i], -w.direction, nil))
		}
	}
	return w.traced
}

// trust is nil if the map back is sound everywhere, and otherwise how far it is at each cell.
func (w *window) trust() *gpu.Field {
	g := w.grid
	trust, torn := g.Device.Field(g.Box, 1), gpu.NewBuffer(g.Device, []int32{0})
	defer torn.Release()
	g.run("map_trust", nil, gpu.Out("trust", trust), gpu.In("map", w.back()), gpu.Block("Flag", torn), gpu.Float("limits", 3, 5))
	if torn.Download()[0] == 0 {
		Replace(&trust, nil)
	}
	return trust
}

// carry brings a field of the restart to the present.
func (w *window) carry(pull puller, field *gpu.Field) *gpu.Field {
	if field == nil || w.onward == nil {
		return Plus(field, 0, nil)
	}
	return pull.compensated(field, w.back(), w.onward)
}

// recall adds a field of the present to one of the restart.
func (w *window) recall(pull puller, origin **gpu.Field, field *gpu.Field) {
	switch {
	case field == nil:
	case w.onward == nil:
		Add(origin, 1, field)
	case *origin == nil:
		*origin = pull(0, field, 1, field, w.onward)
	default:
		Replace(origin, pull(1, *origin, 1, field, w.onward))
	}
}

// restart begins again from copies of these fields, which may be nil.
func (w *window) restart(covector, frozen *gpu.Field) {
	Replace(&w.onward, nil)
	Replace(&w.traced, nil)
	Replace(&w.covector, Plus(covector, 0, nil))
	Replace(&w.frozen, Plus(frozen, 0, nil))
	w.source.close()
	w.velocities, w.owed = nil, 0
}
