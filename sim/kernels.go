package sim

import (
	"math"
	"slices"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
)

func flag(on bool) int {
	if on {
		return 1
	}
	return 0
}

// trace returns the map of dt steps through a velocity, for dt of about one or less.
func (g *Grid) trace(velocity *gpu.Field, dt float64) *gpu.Field {
	result := g.vectors()
	g.run("trace", nil, gpu.Out("result", result), gpu.In("velocity", velocity), gpu.Float("dt", dt))
	return result
}

// march returns a map advanced by dt steps, and fills in the map halfway there unless that is nil.
func (g *Grid) march(flowMap, velocity *gpu.Field, dt float64, halfway *gpu.Field) *gpu.Field {
	result := g.vectors()
	g.run("march", shaders.Defines{"HALFWAY": flag(halfway != nil)}, gpu.Out("result", result), gpu.Out("halfway", halfway),
		gpu.In("map", flowMap), gpu.In("velocity", velocity), gpu.Float("dt", dt))
	return result
}

// puller returns kept × base + gain × a field pulled back through a map.
type puller func(kept float64, base *gpu.Field, gain float64, field, flowMap *gpu.Field) *gpu.Field

func (g *Grid) pullCovector(kept float64, base *gpu.Field, gain float64, covector, flowMap *gpu.Field) *gpu.Field {
	spline := g.fit(covector)
	defer spline.Release()
	return g.pullSpline(kept, base, gain, spline, flowMap)
}

func (g *Grid) fit(covector *gpu.Field) *gpu.Field {
	spline := g.vectors()
	g.run("covector_fit", nil, gpu.Out("result", spline), gpu.In("covector", covector))
	return spline
}

func (g *Grid) pullSpline(kept float64, base *gpu.Field, gain float64, spline, flowMap *gpu.Field) *gpu.Field {
	samples := g.vectors()
	g.run("covector_sample", nil, gpu.Out("result", samples), gpu.In("spline", spline), gpu.In("map", flowMap))
	return g.pullSamples(kept, base, gain, samples, flowMap, nil)
}

// sampleAlong is trace, and samples a spline there in the same pass.
func (g *Grid) sampleAlong(spline, velocity *gpu.Field, dt float64, fast bool) (samples, flowMap *gpu.Field) {
	samples, flowMap = g.vectors(), g.vectors()
	g.run("covector_sample", shaders.Defines{"TRACE": 1 + flag(fast)}, gpu.Out("result", samples), gpu.Out("map", flowMap),
		gpu.In("spline", spline), gpu.In("velocity", velocity), gpu.Float("dt", dt))
	return samples, flowMap
}

// pullSamples uses them up. It takes off twice the gradient of drift, unless that is nil.
func (g *Grid) pullSamples(kept float64, base *gpu.Field, gain float64, samples, flowMap, drift *gpu.Field) *gpu.Field {
	defer samples.Release()
	result := g.vectors()
	g.run("covector_pull", shaders.Defines{"DRIFT": flag(drift != nil)}, gpu.Out("result", result), gpu.In("samples", samples),
		gpu.In("map", flowMap), gpu.In("base", base), gpu.In("drift", drift), gpu.Float("kept", kept), gpu.Float("gain", gain))
	return result
}

func (g *Grid) mend(mapped, stepped, trust *gpu.Field) *gpu.Field {
	result := g.vectors()
	g.run("map_mend", nil, gpu.Out("result", result), gpu.In("mapped", mapped), gpu.In("stepped", stepped), gpu.In("trust", trust))
	return result
}

// splineCache keeps a spline for as long as the fields that it was fitted to stay the same ones.
type splineCache struct {
	of     [2]*gpu.Field
	spline *gpu.Field
}

func (c *splineCache) get(of [2]*gpu.Field, fit func() *gpu.Field) *gpu.Field {
	if c.of != of {
		c.close()
		c.of, c.spline = of, fit()
	}
	return c.spline
}

func (c *splineCache) close() {
	c.spline.Release()
	*c = splineCache{}
}

func (g *Grid) pullScalars(cubic bool) puller {
	return func(kept float64, base *gpu.Field, gain float64, field, flowMap *gpu.Field) *gpu.Field {
		result := field.Like()
		g.run("scalar_pull", shaders.Defines{"CUBIC": flag(cubic), "CHANNELS": field.Channels()}, gpu.Out("result", result),
			gpu.In("field", field), gpu.In("map", flowMap), gpu.In("base", base), gpu.Float("kept", kept), gpu.Float("gain", gain))
		return result
	}
}

// compensated pulls a field through a map, less half the error of a round trip through its inverse (BFECC).
func (pull puller) compensated(field, flowMap, inverse *gpu.Field) *gpu.Field {
	there := pull(0, field, 1, field, flowMap)
	defer there.Release()
	lost := pull(1, field, -1, there, inverse)
	defer lost.Release()
	return pull(1, there, 0.5, lost, flowMap)
}

// Laplacian returns the change that one step of viscosity makes to a velocity, over the viscosity,
// which is in cells² a step. For a small one that is the plain Laplacian. A large one takes as many
// stages of Runge–Kutta–Legendre as keep it stable.
func (g *Grid) Laplacian(velocity *gpu.Field, viscosity float64) *gpu.Field {
	stages := 1.0
	for 0.7*stages*(stages+1) < viscosity*4*float64(len(g.Box)) {
		stages++
	}
	var last, older *gpu.Field
	for j := 1.0; j <= stages; j++ {
		a, b, next := (2*j-1)/j, (1-j)/j, g.vectors()
		if older == nil {
			b = 0
		}
		g.run("laplacian", shaders.Defines{"FIRST": flag(last == nil)}, gpu.Out("result", next), gpu.In("velocity", velocity),
			gpu.In("last", last), gpu.In("older", either(older, last)), gpu.Float("viscosity", viscosity),
			gpu.Float("a", a), gpu.Float("b", b), gpu.Float("c", 2*a/(stages*(stages+1))))
		Replace(&older, last)
		last = next
	}
	older.Release()
	return last
}

func either(first, second *gpu.Field) *gpu.Field {
	if first != nil {
		return first
	}
	return second
}

// CellViscosity converts a viscosity to cells² a step. It is capped where one step stills the whole box.
func (g *Grid) CellViscosity(viscosity float64) float64 {
	longest := 0
	for _, n := range g.Box {
		longest = max(longest, n)
	}
	return min(viscosity*g.Domain.Dt/math.Pow(g.Domain.CellSize(), 2), float64(longest*longest)/20)
}

// Stretching returns gain × (∇velocity)ᵀ adjoint.
func (g *Grid) Stretching(gain float64, velocity, adjoint *gpu.Field) *gpu.Field {
	result := g.vectors()
	g.run("stretching", nil, gpu.Out("result", result), gpu.In("velocity", velocity), gpu.In("adjoint", adjoint), gpu.Float("gain", gain))
	if g.Solid != nil {
		// Much of it is a gradient that is sharp at corners, which transport would turn into a curl.
		Replace(&result, g.projectTo(enough, result))
	}
	return result
}

// Coupling returns −adjoint × ∇smoke, projected. Unprojected it is a thin sheet along the smoke's
// edge, and nearly all gradient, whose errors in transport would swamp the rest.
func (g *Grid) Coupling(smoke, adjoint *gpu.Field) *gpu.Field {
	sheet := g.vectors()
	defer sheet.Release()
	g.run("coupling", shaders.Defines{"CHANNELS": smoke.Channels()}, gpu.Out("result", sheet), gpu.In("smoke", smoke), gpu.In("adjoint", adjoint))
	return g.projectTo(enough, sheet)
}

// Dot is the sum of the products of two vector fields.
func (g *Grid) Dot(first, second *gpu.Field) (sum float64) {
	for _, v := range g.overStrips("dot", first, second) {
		sum += float64(v)
	}
	return sum
}

func (g *Grid) largest(field *gpu.Field) float64 {
	return float64(slices.Max(g.overStrips("largest", field, nil)))
}

func (g *Grid) overStrips(kernel string, first, second *gpu.Field) []float32 {
	const strip = 32
	strips := slices.Clone(g.Box)
	strips[1] = (strips[1] + strip - 1) / strip
	result := g.Device.Field(strips, 1)
	defer result.Release()
	g.runOn(strips, kernel, nil, gpu.Out("result", result), gpu.In("first", first), gpu.In("second", second), gpu.Int("strip", strip))
	return result.Download()
}
