package sim

import (
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// Transport carries a covector and some scalars along a flow, forward or backward in time.
// The forward pass carries the velocity and the smoke, and the backward pass their adjoints.
// A step is Halfway, then Advance.
type Transport struct {
	settings
	grid      *Grid
	direction int
	step      int

	covector  *gpu.Field // between restarts, only nearly free of divergence
	frozen    *gpu.Field // a source of the covector that moves with the flow, or nil
	scalars   *gpu.Field // as at the long map's restart, or nil
	carried   *gpu.Field // the scalars now, once asked for
	bounds    *bounds    // of the scalars, if they are smoke
	potential *gpu.Field // whose gradient the last half step gained
	drift     *gpu.Field // twice that, smoothed over the steps

	longMap, shortMap *window // shortMap is nil where it would be one step long
	velocities        []*gpu.Field
	basis             *eigenbasis

	// OnRestart, if set, sees how far each cell's centre has moved just before the long map restarts.
	OnRestart func(onward *gpu.Field)
}

// NewTransport starts at a step with a covector of zero. Direction is 1 or −1.
func NewTransport(g *Grid, method scene.Method, step, direction int) *Transport {
	t := &Transport{settings: settingsOf(method), grid: g, step: step, direction: direction, covector: g.Zero()}
	t.potential, t.drift = g.Device.Field(g.Box, 1).Clear(), g.Device.Field(g.Box, 1).Clear()
	t.longMap = &window{grid: g, direction: float64(direction)}
	if t.short > 1 && t.short < t.long {
		t.shortMap = &window{grid: g, direction: float64(direction)}
	}
	if t.modes > 0 {
		t.basis = newEigenbasis(g, t.modes)
	}
	t.restart()
	return t
}

// Close releases everything.
func (t *Transport) Close() {
	for _, f := range []**gpu.Field{&t.covector, &t.frozen, &t.scalars, &t.carried, &t.potential, &t.drift} {
		Replace(f, nil)
	}
	t.restart()
	t.basis.close()
}

// Step is the present step.
func (t *Transport) Step() int { return t.step }

// Restarted reports whether the long map has just restarted.
func (t *Transport) Restarted() bool { return t.longMap.onward == nil }

// Plain reports whether the covector's components are carried as they are, without the map's Jacobian.
func (t *Transport) Plain() bool { return t.plain }

// Rough is the covector, still with a little divergence between restarts. The transport keeps it.
func (t *Transport) Rough() *gpu.Field { return t.covector }

// Covector returns the covector, free of divergence.
func (t *Transport) Covector() *gpu.Field {
	if t.Restarted() {
		return t.covector.Clone()
	}
	return t.grid.Project(t.covector)
}

// Scalars returns the scalars, or nil if there are none. Nothing else needs them between restarts,
// so they are carried only when asked for, and always through the long map.
func (t *Transport) Scalars() *gpu.Field {
	if t.scalars == nil || t.Restarted() {
		return Plus(t.scalars, 0, nil)
	}
	if t.carried == nil {
		t.carried = t.carryScalars()
	}
	return t.carried.Clone()
}

func (t *Transport) carryScalars() *gpu.Field {
	if !t.mapped() {
		return t.grid.pullScalars(!t.plain)(0, t.scalars, 1, t.scalars, t.longMap.back())
	}
	carried := t.longMap.carry(t.grid.pullScalars(true), t.scalars)
	if t.bounds != nil {
		t.bounds.enforce(t.grid, carried, t.scalars, t.longMap)
	}
	return carried
}

// Add adds to the covector, the frozen-in source and the scalars, now and in the path integrals. Any may be nil.
func (t *Transport) Add(covector, frozen, scalars *gpu.Field) {
	g := t.grid
	if covector != nil {
		covector = t.project(covector)
		defer covector.Release()
	}
	Add(&t.covector, 1, covector)
	Add(&t.frozen, 1, frozen)
	for _, w := range t.windows() {
		w.recall(g.pullCovector, &w.covector, covector)
		w.recall(g.pullCovector, &w.frozen, frozen)
	}
	t.longMap.recall(g.pullScalars(true), &t.scalars, scalars)
	Replace(&t.carried, nil)
}

// Refreeze replaces the frozen-in source by a field that the transport takes. The long map must have just restarted.
func (t *Transport) Refreeze(frozen *gpu.Field) {
	Replace(&t.frozen, frozen)
	t.restart()
}

func (t *Transport) windows() []*window {
	switch {
	case !t.mapped():
		return nil
	case t.shortMap == nil:
		return []*window{t.longMap}
	}
	return []*window{t.longMap, t.shortMap}
}

func (t *Transport) project(covector *gpu.Field) *gpu.Field {
	if t.basis != nil {
		return t.basis.truncate(covector)
	}
	return t.grid.Project(covector)
}

// Halfway returns the covector half a step on, projected, given a velocity and a source, which may be nil.
func (t *Transport) Halfway(velocity, source *gpu.Field) *gpu.Field {
	flowMap := t.grid.trace(velocity, -0.5*float64(t.direction))
	defer flowMap.Release()
	carried := t.oneStep(flowMap, source, 0.5, 0)
	defer carried.Release()
	if t.basis != nil {
		return t.basis.truncate(carried)
	}
	Replace(&t.potential, gpu.Combine(0.5, t.drift, 0, t.drift))
	half := t.grid.projectFrom(t.potential, enough, carried)
	Replace(&t.drift, gpu.Combine(0.5, t.drift, 1, t.potential))
	return half
}

// oneStep carries the covector through a short map. Half a step of the source is added before, and some
// after. The frozen-in source, which the map carries too, is all added before.
func (t *Transport) oneStep(flowMap, source *gpu.Field, frozen, after float64) *gpu.Field {
	start := t.covector
	if source != nil || t.frozen != nil {
		start = Plus(start, 0.5, source)
		Add(&start, frozen, t.frozen)
		defer start.Release()
	}
	if source == nil {
		source, after = start, 0
	}
	if t.linear {
		return t.grid.pullLinear(after, source, start, flowMap, !t.plain)
	}
	return t.grid.pullCovector(after, source, 1, start, flowMap)
}

// Advance takes a step, given the velocity and the source, which may be nil, at its midpoint. It takes the velocity.
func (t *Transport) Advance(velocity, source *gpu.Field) {
	t.velocities = append(t.velocities, velocity)
	t.step += t.direction
	Replace(&t.carried, nil)
	t.longMap.advance(velocity, source)
	if t.shortMap != nil {
		t.shortMap.advance(velocity, source)
	}
	switch restarting := t.step%t.long == 0; {
	case !t.mapped():
		t.carryOneStep(t.longMap.back(), source)
	case restarting || t.retrace:
		t.carryThrough(t.longMap)
	case t.shortMap != nil && t.step%t.short == 0:
		t.carryThrough(t.shortMap)
		t.shortMap.restart(t.covector, t.frozen)
	default:
		flowMap := t.grid.trace(velocity, -float64(t.direction))
		t.carryOneStep(flowMap, source)
		flowMap.Release()
	}
	if t.step%t.long == 0 {
		if t.OnRestart != nil {
			t.OnRestart(t.longMap.onward)
		}
		if t.scalars != nil {
			Replace(&t.scalars, t.carryScalars())
		}
		t.restart()
	}
}

// carryOneStep spares a pressure solve: the step gains about twice the gradient that its first half did.
// What that leaves, the next midpoint's projection removes.
func (t *Transport) carryOneStep(flowMap, source *gpu.Field) {
	carried := t.oneStep(flowMap, source, 1, 0.5)
	defer carried.Release()
	if t.mapped() {
		Replace(&t.covector, t.grid.poisson.Subtract(carried, t.drift))
	} else {
		Replace(&t.covector, t.project(carried))
	}
	if t.frozen != nil {
		Replace(&t.frozen, t.grid.pullCovector(0, t.frozen, 1, t.frozen, flowMap))
	}
}

func (t *Transport) carryThrough(w *window) {
	g := t.grid
	carried := w.carry(g.pullCovector, w.covector)
	Replace(&t.covector, g.Project(carried))
	if Replace(&carried, w.carry(g.pullCovector, w.frozen)); carried != nil {
		Replace(&t.frozen, g.projectTo(enough, carried))
		carried.Release()
	}
}

func (t *Transport) restart() {
	t.longMap.restart(nil, nil)
	for _, w := range t.windows() {
		w.restart(t.covector, t.frozen)
	}
	for _, v := range t.velocities {
		v.Release()
	}
	t.velocities = nil
}
