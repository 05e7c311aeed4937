package cases

import (
	"context"
	"fmt"
	"math"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

const (
	stream  = `boundary = { left = { inflow = [0.4, 0.05] }, right = "open" }` + "\n"
	paddle  = `obstacle = [{ ball = { center = [0.72, 0.3], radius = 0.13 }, surface = %q, path = [{ time = 0 }, { time = 0.6, offset = [-0.04, 0.06], angle = 30 }] }]`
	boulder = `obstacle = [{ ball = { center = [0.72, 0.3], radius = 0.13 }, surface = %q }]`
)

// boundedFlows lists a smooth flow for each kind of side and surface, with what to vary in it.
var boundedFlows = []struct {
	name, settings string
	viscosity      float64
	vary           []scene.Unknown
}{
	{"no-slip and sliding walls", `boundary = { all = "no-slip", top = { wall = [0.3, 0] } }`, 0.004, []scene.Unknown{scene.VaryVelocity, scene.VaryViscosity}},
	{"open sides", `boundary = { all = "open" }`, 0, []scene.Unknown{scene.VaryVelocity}},
	{"periodic sides", `boundary = { all = "periodic" }`, 0, []scene.Unknown{scene.VaryVelocity, scene.VaryVortexCenter}},
	{"a uniform inflow", stream, 0, []scene.Unknown{scene.VaryVelocity, scene.VaryInflow}},
	{"a uniform inflow, with viscosity", stream, 0.004, []scene.Unknown{scene.VaryInflow}},
	{"a parabolic inflow", `boundary = { all = "no-slip", left = { inflow = [0.3, 0], profile = "parabolic" }, right = "open" }`, 0.004, []scene.Unknown{scene.VaryWind, scene.VaryInflow}},
	{"a slip obstacle", fmt.Sprintf(boulder, scene.SlipSurface), 0, []scene.Unknown{scene.VaryVelocity}},
	{"a no-slip obstacle", fmt.Sprintf(boulder, scene.NoSlipSurface), 0.004, []scene.Unknown{scene.VaryVelocity}},
	{"a moving slip obstacle", fmt.Sprintf(paddle, scene.SlipSurface), 0, []scene.Unknown{scene.VaryObstaclePath}},
	{"a moving no-slip obstacle", fmt.Sprintf(paddle, scene.NoSlipSurface), 0.004, []scene.Unknown{scene.VaryObstaclePath}},
}

func bell(cells []int, x, y float64) *scene.Shape {
	values, n := array.OnCells(cells, 1), float64(cells[0])
	for cell, at := range lattice.Box(cells).All() {
		distance := math.Hypot((float64(at[0])+0.5)/n-x, (float64(at[1])+0.5)/n-y) / 0.12
		values.Data[cell] = float32(math.Exp(-distance * distance))
	}
	return scene.Painted(values)
}

// Gradients compares the adjoint with finite differences for each kind of side, surface and unknown.
// Two wide vortices carry a bell of smoke, whose goal is another bell.
func Gradients(side int) (all []Case) {
	for _, flow := range boundedFlows {
		all = append(all, Case{"the gradient with " + flow.name, fmt.Sprintf("%d²", side), func(ctx context.Context, d *gpu.Device) ([]Figure, error) {
			s, err := sceneOf(`domain = { cells = [%d, %[1]d], steps = %d, dt = %g, viscosity = %g }
				vortex = [{ center = [0.4, 0.65], strength = 0.03, radius = 0.18 }, { center = [0.4, 0.35], strength = -0.025, radius = 0.18 }]
				wind = { count = 36 }
				smoke = { ball = { center = [0.5, 0.5], radius = 0.1 } }
				keyframe = [{ ball = { center = [0.5, 0.5], radius = 0.1 } }]
				%s`, side, 3*side/8, 1.6/float64(side), flow.viscosity, flow.settings)
			if err != nil {
				return nil, err
			}
			s.Smoke, s.Keyframes[0].Shape, s.Solve.Vary = bell(s.Domain.Cells, 0.4, 0.52), bell(s.Domain.Cells, 0.62, 0.64), flow.vary
			return checked(ctx, d, s)
		}})
	}
	return all
}

func checked(ctx context.Context, d *gpu.Device, s *scene.Scene) (figures []Figure, err error) {
	checks, err := solve.Check(ctx, d, s)
	for _, c := range checks {
		figures = append(figures, Figure{"by " + c.Name, c.Adjoint, c.FiniteDifference})
	}
	return figures, err
}

// ForceGradient compares the adjoint with finite differences for the mean force on a cylinder at Re 30, off the middle of a channel.
func ForceGradient(across int) Case {
	return Case{"the gradient of a cylinder's force, Re 30", fmt.Sprintf("%d cells across", across), func(ctx context.Context, d *gpu.Device) ([]Figure, error) {
		s, err := sceneOf(`domain = { cells = [%d, %d], width = 5, steps = %d, dt = %g, viscosity = 0.0333 }
			boundary = { left = { inflow = [1, 0] }, right = "open" }
			obstacle = [{ ball = { center = [1.42, 1.23], radius = 0.5 }, surface = "no-slip" }]
			force = [{ obstacle = 0, along = [1, 0.3], from = %d }]
			solve = { vary = ["obstacle.shape", "obstacle.center"] }`, 5*across, 3*across, 4*across, 0.5/float64(across), 3*across)
		if err != nil {
			return nil, err
		}
		return checked(ctx, d, s)
	}}
}
