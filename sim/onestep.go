package sim

import (
	"backdraft/shaders"
	"backdraft/shaders/gpu"
)

// carryOneStep advances the covector and the frozen-in source by a map of one step.
func (t *Transport) carryOneStep(velocity, source *gpu.Field) {
	carried, flowMap := t.carryPart(1, velocity, source)
	defer flowMap.Release()
	Replace(&t.covector, carried)
	t.carryFrozen(flowMap)
}

func (t *Transport) carryFrozen(flowMap *gpu.Field) {
	if t.frozen != nil {
		Replace(&t.frozen, t.grid.pullCovector(0, t.frozen, 1, t.frozen, flowMap))
	}
}

// carryPart returns the covector after half a step or a whole one, and the map of that.
//
// Half a step of the source goes in before, and the rest after. A whole step spares a pressure solve: it
// gains about twice the gradient that its first half did. What that leaves, the next projection removes.
func (t *Transport) carryPart(part float64, velocity, source *gpu.Field) (carried, flowMap *gpu.Field) {
	g, dt := t.grid, -part*float64(t.direction)
	after, base := part-0.5, source
	if source == nil {
		after, base = 0, t.covector
	}
	if t.linear {
		start := t.withSources(source, part)
		defer start.Release()
		carried, flowMap = g.vectors(), g.trace(velocity, dt)
		g.run("covector_linear", shaders.Defines{"JACOBIAN": flag(!t.plain)}, gpu.Out("result", carried), gpu.In("covector", start),
			gpu.In("map", flowMap), gpu.In("base", base), gpu.Float("kept", after), gpu.In("drift", t.drift), gpu.Float("pressed", 4*part-2))
		return carried, flowMap
	}
	if t.frozen != nil {
		t.start.close() // Its share differs between the two parts.
	}
	spline := t.start.get([2]*gpu.Field{t.covector, source}, func() *gpu.Field {
		start := t.withSources(source, part)
		defer start.Release()
		return g.fit(start)
	})
	var drift *gpu.Field
	if part == 1 {
		drift = t.drift
	}
	samples, flowMap := g.sampleAlong(spline, velocity, dt, t.fast)
	return g.pullSamples(after, base, 1, samples, flowMap, drift), flowMap
}

// withSources returns the covector plus half the source and a share of the frozen-in one, which the map carries too.
func (t *Transport) withSources(source *gpu.Field, share float64) *gpu.Field {
	switch {
	case t.frozen == nil:
		return Plus(t.covector, 0.5, source)
	case source == nil:
		return Plus(t.covector, share, t.frozen)
	}
	sum := t.grid.vectors()
	t.grid.run("covector_sum", nil, gpu.Out("result", sum), gpu.In("covector", t.covector), gpu.In("source", source),
		gpu.In("frozen", t.frozen), gpu.Float("share", share))
	return sum
}
