package validation

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"backdraft/app/internal/cases"
	"backdraft/assets"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// Plan says how large each experiment is.
type Plan struct {
	flags                   string // that choose this plan on the command line
	caution                 string
	only                    []string
	flows, gradients        []cases.Case
	smoke                   smokePlan
	design                  designPlan
	vortex, leapfrog, rings size
	morph, control, video   size
	footage                 size // in pixels and frames
}

// size scales an example. What is left at zero stays as the example has it.
type size struct {
	side, steps int     // cells along the longest side, and steps
	part        float64 // of the example's duration
	iterations  int
	settings    []string
}

// Full is the plan behind the published page. Its vortices are 2.5 cells or more in radius.
func Full() Plan {
	return Plan{
		caution: "The solves are smaller than the examples, so that the page can be made with no GPU.",
		flows: []cases.Case{
			cases.SteadyCylinder(40), cases.SheddingCylinder(40), cases.Cavity(128), cases.Channel(32, 0, 1), cases.DriftingVortex(64),
			cases.Couette(64), cases.Towed(20), cases.Sphere(8),
		},
		gradients: slices.Concat(cases.Gradients(64), cases.Gradients(128), []cases.Case{cases.ForceGradient(10), cases.ForceGradient(20)}),
		smoke:     fullSmoke(),
		design:    designPlan{solid: size{iterations: 8}, starts: []string{"a square", "the letter K"}, ellipses: []float64{4, 5, 6.5}},
		leapfrog:  thickVortices(256, 200, 0.04),
		rings:     thickRings(72, 60, 0.04),
		morph:     size{side: 96, steps: 40, iterations: 50},
		control:   size{side: 64, steps: 100, iterations: 25},
		video:     size{side: 96, steps: 120, part: 0.5, iterations: 120, settings: []string{"footage.every=2", "footage.fit=21"}},
		footage:   size{side: 256, steps: 6},
	}
}

// Quick runs every section, too small for its figures to mean much.
func Quick() Plan {
	return Plan{
		flags:     " --quick",
		caution:   "This is the quick run: its grids are too coarse and its solves too short to rank the schemes.",
		flows:     []cases.Case{cases.Channel(8, 0, 1), cases.DriftingVortex(16), cases.Couette(24)},
		gradients: cases.Gradients(24)[:1],
		smoke:     quickSmoke(),
		design:    designPlan{flat: size{side: 44, steps: 12, part: 0.2, iterations: 2, settings: []string{"force[0].from=10"}}, ellipses: []float64{2}},
		vortex:    size{side: 48, steps: 30, part: 0.3},
		leapfrog:  thickVortices(64, 30, 0.08),
		rings:     thickRings(24, 12, 0.1),
		morph:     size{side: 32, steps: 12, iterations: 5, settings: []string{"wind.count=200"}},
		control:   size{side: 32, steps: 20, part: 0.5, iterations: 3},
		video:     size{side: 32, steps: 12, part: 0.1, iterations: 8, settings: []string{"footage.every=2", "footage.fit=4"}},
		footage:   size{side: 64, steps: 2},
	}
}

// thickVortices is leapfrog with cores that the grid resolves, so that its adjoint can be accurate.
func thickVortices(side, steps int, dt float64) size {
	z := size{settings: []string{fmt.Sprintf("domain={cells=[%d,%d], width=2, steps=%d, dt=%g}", side, side/2, steps, dt)}}
	for i, y := range []float64{0.74, 0.62, 0.38, 0.26} {
		z.settings = append(z.settings, fmt.Sprintf("vortex.%d.center=[0.25,%g]", i, y), fmt.Sprintf("vortex.%d.radius=0.04", i))
	}
	return z
}

// thickRings is the same for rings.
func thickRings(side, steps int, dt float64) size {
	z := size{settings: []string{fmt.Sprintf("domain={cells=[%d,%d,%[2]d], width=2, steps=%d, dt=%g}", side, side/2, steps, dt)}}
	for i, x := range []float64{0.3, 0.48} {
		z.settings = append(z.settings, fmt.Sprintf("ring.%d={center=[%g,0.5,0.5], radius=0.21, core=0.07, circulation=0.1}", i, x))
	}
	return z
}

// load returns a built-in example at this size, with further settings.
func (z size) load(name string, more ...string) (*scene.Scene, error) {
	example, ok := assets.Find(name)
	if !ok {
		return nil, fmt.Errorf("there is no example %q", name)
	}
	original, err := scene.LoadFS(example.Files, "scene.toml")
	if err != nil {
		return nil, err
	}
	d, settings := original.Domain, slices.Concat(z.settings, more)
	if z.side > 0 {
		cells := lattice.Box(d.Cells).Scaled(float64(z.side)/float64(slices.Max(d.Cells)), 1)
		settings = append(settings, "domain.cells="+strings.ReplaceAll(fmt.Sprint([]int(cells)), " ", ","))
	}
	if z.steps > 0 {
		dt := d.Dt * float64(d.Steps) / float64(z.steps)
		if z.part > 0 {
			dt *= z.part
		}
		settings = append(settings, fmt.Sprint("domain.steps=", z.steps), fmt.Sprintf("domain.dt=%.6g", dt))
	}
	s, err := scene.LoadFS(example.Files, "scene.toml", settings...)
	if err == nil && z.iterations > 0 {
		// No limit in seconds, so that a slow machine finds the same.
		s.Solve.Iterations, s.Solve.Seconds, s.Solve.Residual = &z.iterations, nil, nil
	}
	return s, err
}

// describe gives a scene's grid and steps.
func describe(s *scene.Scene) string {
	d := s.Domain
	cells := strings.Trim(strings.ReplaceAll(fmt.Sprint(d.Cells), " ", "×"), "[]")
	return fmt.Sprintf("%s cells and %d steps of %.3g s", cells, d.Steps, d.Dt)
}

// method is one contestant. Its look is the same in every plot.
type method struct {
	name             string
	scheme, backward scene.Scheme
	spectral         bool
	look             int
}

const (
	ours       = string(scene.LongShort)
	improved   = "improved semi-Lagrangian"
	slForward  = "semi-lagrangian forward only"
	slBackward = "semi-lagrangian backward only"
)

// schemes lists those that run in a dimension, ours first.
func schemes(dim int) (methods []method) {
	for look, scheme := range []scene.Scheme{scene.LongShort, scene.TimeSparse, scene.EFM, scene.SemiLagrangian, scene.Eigenfluids} {
		if dim == 2 || scheme != scene.Eigenfluids {
			methods = append(methods, method{name: string(scheme), scheme: scheme, look: look})
		}
	}
	return methods
}

// on returns a copy of a scene that uses the method. The scene behind any footage keeps its own.
func (m method) on(s *scene.Scene) *scene.Scene {
	s = s.Clone()
	s.Method.Scheme, s.Method.Backward = m.scheme, m.backward
	if m.spectral {
		s.Wind.Kind = scene.Spectral
	}
	return s
}

// orNaN is a figure, or NaN where it is undefined.
func orNaN(v *float64) float64 {
	if v == nil {
		return math.NaN()
	}
	return *v
}
