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

	covector *gpu.Field  // between restarts, only nearly free of divergence
	frozen   *gpu.Field  // a source of the covector that moves with the flow, or nil
	scalars  *gpu.Field  // as at the long map's restart, or nil
	carried  *gpu.Field  // the scalars now, once asked for
	bounds   *bounds     // of the scalars, if they are smoke
	drift    *gpu.Field  // the potential whose gradient half a step gains, smoothed over the steps
	start    splineCache // of the covector with its sources

	longMap, shortMap *window // shortMap is nil where it would be one step long
	velocities        []*gpu.Field
	// fast traces single steps by RK4 and ends each in a projection, which keeps a fast flow stable.
	fast  bool
	basis *eigenbasis

	// Thaws says that if the next step ends in a restart, Refreeze will follow, so the frozen-in source need not be carried.
	Thaws bool
	// OnRestart, if set, sees how far each cell's centre has moved just before the long map restarts.
	OnRestart func(onward *gpu.Field)
}

// NewTransport starts at a step with a covector of zero. Direction is 1 or −1.
func NewTransport(g *Grid, method scene.Method, step, direction int) *Transport {
	t := &Transport{settings: settingsOf(method), grid: g, step: step, direction: direction, covector: g.Zero()}
	t.drift = g.Device.Field(g.Box, 1).Clear()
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
	for _, f := range []**gpu.Field{&t.covector, &t.frozen, &t.scalars, &t.carried, &t.drift} {
		Replace(f, nil)
	}
	t.restart()
	t.start.close()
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

// latest is the newest velocity that is free of divergence, in a forward pass. Moved by the rough
// covector, the flow would amplify that divergence once it goes over a cell a step.
func (t *Transport) latest() *gpu.Field {
	if t.fast || t.Restarted() {
		return t.covector
	}
	return t.velocities[len(t.velocities)-1]
}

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
		w.integral()
		w.recall(g.pullCovector, &w.covector, covector)
		w.recall(g.pullCovector, &w.frozen, frozen)
	}
	if t.scalars == nil || t.carried != nil {
		Add(&t.carried, 1, scalars) // The way to the restart and back would blur them.
	}
	t.longMap.recall(g.pullScalars(true), &t.scalars, scalars)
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
	if t.basis != nil {
		return t.basis.after(t, 0.5, velocity, source)
	}
	carried, flowMap := t.carryPart(0.5, velocity, source)
	defer carried.Release()
	flowMap.Release()
	potential := t.drift.Clone()
	defer potential.Release()
	half := t.grid.projectFrom(potential, enough, carried)
	Replace(&t.drift, gpu.Combine(0.5, t.drift, 0.5, potential))
	return half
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
	case t.basis != nil:
		Replace(&t.covector, t.basis.after(t, 1, velocity, source))
		t.carryFrozen(t.longMap.back())
	case t.plain:
		t.carryOneStep(velocity, source)
		Replace(&t.covector, t.project(t.covector))
	case restarting || t.retrace:
		t.carryThrough(t.longMap, velocity, source)
	case t.shortMap != nil && t.step%t.short == 0:
		t.carryThrough(t.shortMap, velocity, source)
		t.shortMap.restart(t.covector, t.frozen)
	default:
		t.carryOneStep(velocity, source)
		if t.fast {
			Replace(&t.covector, t.grid.projectTo(enough, t.covector))
		}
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

// carryThrough replaces the covector and the frozen-in source by those that a window's map gives.
// Where the map is torn, noise from it would feed on itself, so there they take a short step instead.
func (t *Transport) carryThrough(w *window, velocity, source *gpu.Field) {
	g, trust := t.grid, w.trust()
	defer trust.Release()
	if trust != nil {
		t.carryOneStep(velocity, source)
	}
	carry := func(field **gpu.Field, origin *gpu.Field, tolerance float64) {
		if origin == nil {
			return
		}
		mapped := w.carry(g.pullCovector, origin)
		Replace(&mapped, g.projectTo(tolerance, mapped))
		if trust != nil {
			// Unprojected, the two differ by a gradient, which mixing would turn into a curl.
			Replace(field, g.projectTo(tolerance, *field))
			Replace(&mapped, g.mend(mapped, *field, trust))
			Replace(&mapped, g.projectTo(tolerance, mapped))
		}
		Replace(field, mapped)
	}
	carry(&t.covector, w.integral(), exact)
	if !t.Thaws || t.step%t.long != 0 {
		carry(&t.frozen, w.frozen, enough)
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
