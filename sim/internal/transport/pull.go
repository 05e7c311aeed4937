package transport

import (
	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
)

// kernels is a grid with the transport's own kernels.
type kernels struct{ grid.Operators }

// puller makes dst kept × base + gain × a field pulled back through a map.
type puller func(dst *gpu.Field, kept float64, base *gpu.Field, gain float64, field, flowMap *gpu.Field)

func (pull puller) through(dst, field, flowMap *gpu.Field) *gpu.Field {
	pull(dst, 0, field, 1, field, flowMap)
	return dst
}

// compensated is through, less half the error of a round trip by the map's inverse (BFECC).
func (pull puller) compensated(dst, field, flowMap, inverse *gpu.Field) {
	there, lost := field.Like(), field.Like()
	defer there.Release()
	defer lost.Release()
	pull(lost, 1, field, -1, pull.through(there, field, flowMap), inverse)
	pull(dst, 1, there, 0.5, lost, flowMap)
}

func (g kernels) pullCovector(dst *gpu.Field, kept float64, base *gpu.Field, gain float64, covector, flowMap *gpu.Field) {
	scratch := g.Device.Scope()
	defer scratch.Close()
	samples := g.Compute(g.OnCells(scratch), "covector_sample", nil, gpu.In("spline", g.fit(g.OnCells(scratch), covector)), gpu.In("map", flowMap))
	g.pullSamples(dst, kept, base, gain, samples, flowMap, nil)
}

func (g kernels) fit(spline, covector *gpu.Field) *gpu.Field {
	return g.Compute(spline, "covector_fit", nil, gpu.In("covector", covector))
}

// pullSamples also subtracts twice the gradient of a potential, unless that is nil.
func (g kernels) pullSamples(dst *gpu.Field, kept float64, base *gpu.Field, gain float64, samples, flowMap, potential *gpu.Field) {
	g.Compute(dst, "covector_pull", shaders.Defines{"PRESSURE": shaders.Flag(potential != nil)}, gpu.In("samples", samples),
		gpu.In("map", flowMap), gpu.In("base", base), gpu.In("potential", potential), gpu.Float("kept", kept), gpu.Float("gain", gain))
}

func (g kernels) pullScalar(cubic bool) puller {
	return func(dst *gpu.Field, kept float64, base *gpu.Field, gain float64, field, flowMap *gpu.Field) {
		g.Compute(dst, "scalar_pull", shaders.Defines{"CUBIC": shaders.Flag(cubic), "CHANNELS": field.Channels()},
			gpu.In("field", field), gpu.In("map", flowMap), gpu.In("base", base), gpu.Float("kept", kept), gpu.Float("gain", gain))
	}
}

// trace makes the map of dt steps through a velocity, for dt of about one or less.
func (g kernels) trace(dst, velocity *gpu.Field, dt float64) *gpu.Field {
	return g.Compute(dst, "trace", nil, gpu.In("velocity", velocity), gpu.Float("dt", dt))
}

// splineCache keeps a spline for as long as the fields that it was fitted to keep their values.
type splineCache struct {
	of     [2]uint64
	spline *gpu.Field
}

// stale reports whether the spline must be fitted again, and takes it that it will be.
func (c *splineCache) stale(first, second *gpu.Field) bool {
	last := c.of
	c.of = [2]uint64{first.Version(), second.Version()}
	return c.of != last
}
