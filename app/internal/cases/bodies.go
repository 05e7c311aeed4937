package cases

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// turekStage is a stretch of time on one grid.
type turekStage struct {
	across  int // cells, of the cylinder
	seconds float64
	courant float64 // of the inflow's mean
}

// turek runs Schäfer and Turek's (1996) cylinder in a channel. Each stage starts from the last, so that coarse ones develop the flow.
// It returns the last one's drag and lift coefficients by step, and its time step.
func turek(ctx context.Context, d *gpu.Device, speed float64, stages ...turekStage) (drag, lift []float64, dt float64, err error) {
	var velocity array.Faces
	for _, stage := range stages {
		dt = stage.courant * 0.1 / float64(stage.across) / speed
		s, err := sceneOf(`domain = { cells = [%d, %d], width = 2.2, steps = %d, dt = %g, viscosity = 0.001 }
			boundary = { all = "no-slip", left = { inflow = [%g, 0], profile = "parabolic" }, right = "open" }
			obstacle = [{ ball = { center = [0.2, 0.2], radius = 0.05 }, surface = "no-slip" }]`,
			22*stage.across, 41*stage.across/10, int(stage.seconds/dt), dt, speed)
		if err != nil {
			return nil, nil, 0, err
		}
		if velocity != nil {
			s.Velocity = &scene.Velocity{Faces: array.ResampleFaces(velocity, s.Domain.Cells)}
		}
		end, err := run(ctx, d, s)
		if err != nil {
			return nil, nil, 0, err
		}
		velocity, drag, lift = end.velocity, end.force(0), end.force(1)
	}
	for step := range drag {
		drag[step], lift[step] = 20*drag[step]/(speed*speed), 20*lift[step]/(speed*speed)
	}
	return drag, lift, dt, nil
}

// SteadyCylinder is Schäfer and Turek's case 2D-1, with a multiple of ten cells across the cylinder.
func SteadyCylinder(across int) Case {
	return Case{"Schäfer–Turek 2D-1", fmt.Sprintf("%d cells across", across), func(ctx context.Context, d *gpu.Device) ([]Figure, error) {
		drag, _, _, err := turek(ctx, d, 0.2, turekStage{10, 6, 0.5}, turekStage{across, 1.5, 0.5})
		if err != nil {
			return nil, err
		}
		return []Figure{{"drag coefficient", drag[len(drag)-1], 5.5795}}, nil
	}}
}

// SheddingCylinder is their case 2D-2.
func SheddingCylinder(across int) Case {
	return Case{"Schäfer–Turek 2D-2", fmt.Sprintf("%d cells across", across), func(ctx context.Context, d *gpu.Device) ([]Figure, error) {
		drag, lift, dt, err := turek(ctx, d, 1, turekStage{10, 5, 0.5}, turekStage{min(across, 20), 1.7, 0.5}, turekStage{across, 1.7, 0.5})
		if err != nil {
			return nil, err
		}
		var rises []float64 // the steps at which the lift passes zero upward
		for step := 1; step < len(lift); step++ {
			if lift[step-1] < 0 && lift[step] >= 0 {
				rises = append(rises, float64(step)-lift[step]/(lift[step]-lift[step-1]))
			}
		}
		if len(rises) < 2 {
			return nil, fmt.Errorf("the cylinder sheds no vortices")
		}
		period := rises[len(rises)-1] - rises[len(rises)-2]
		last := len(drag) - int(period) - 1
		return []Figure{
			{"peak drag coefficient", slices.Max(drag[last:]), 3.227}, {"peak lift coefficient", slices.Max(lift[last:]), 0.987},
			{"Strouhal number", 0.1 / (period * dt), 0.3018},
		}, nil
	}}
}

// Couette is the steady flow between a spinning cylinder and a still one around it.
func Couette(side int) Case {
	const inner, outer, x0, y0 = 0.2, 0.45, 0.503, 0.496
	exact := field(func(axis int, x [3]float64) float64 {
		dx, dy := x[0]-x0, x[1]-y0
		if r := math.Hypot(dx, dy) * float64(side); r < inner*float64(side)+1 || r > outer*float64(side)-1 {
			return math.NaN()
		}
		return inner * inner * (outer*outer/(dx*dx+dy*dy) - 1) / (outer*outer - inner*inner) * [2]float64{-dy, dx}[axis]
	})
	return Case{"flow between a spinning and a still cylinder", fmt.Sprintf("%d²", side), func(ctx context.Context, d *gpu.Device) ([]Figure, error) {
		s, err := sceneOf(`domain = { cells = [%d, %[1]d], steps = %d, dt = %g, viscosity = 0.004 }
			obstacle = [
				{ ball = { center = [%[4]g, %[5]g], radius = %[6]g }, surface = "no-slip", path = [{ time = 0 }, { time = 100, angle = %[8]g }] },
				{ ball = { center = [%[4]g, %[5]g], radius = %[7]g }, surface = "no-slip", invert = true }]`,
			side, 4*side, 3/float64(side), x0, y0, inner, outer, 100*180/math.Pi)
		if err != nil {
			return nil, err
		}
		end, err := run(ctx, d, s)
		if err != nil {
			return nil, err
		}
		return []Figure{{"largest error of the velocity, over the cylinder's", exact.largestGap(s.Domain, end.velocity) / inner, 0}}, nil
	}}
}

// Towed is a cylinder at Re 40 that is towed four diameters through still fluid, against one that stands in a stream.
func Towed(across int) Case {
	return Case{"a towed cylinder against a fixed one, Re 40", fmt.Sprintf("%d cells across", across), func(ctx context.Context, d *gpu.Device) ([]Figure, error) {
		var drags [2]float64
		for i, towed := range []string{"{ time = 0 }", "{ time = 0 }, { time = 4, offset = [-4, 0] }"} {
			s, err := sceneOf(`domain = { cells = [%d, %d], width = 12, steps = %d, dt = %g, viscosity = 0.025 }
				boundary = { left = { inflow = [%d, 0] }, right = "open" }
				obstacle = [{ ball = { center = [%d, 2.5], radius = 0.5 }, surface = "no-slip", path = [%s] }]`,
				12*across, 5*across, 9*across, 4/float64(9*across), 1-i, 4+3*i, towed)
			if err != nil {
				return nil, err
			}
			end, err := run(ctx, d, s)
			if err != nil {
				return nil, err
			}
			drags[i] = stat.Mean(end.force(0)[6*across:], nil)
		}
		return []Figure{{"mean drag over the last third", drags[1], drags[0]}}, nil
	}}
}

// Sphere is one at Re 100, in a tunnel five diameters wide with open sides. The drag is from Clift, Grace and Weber's (1978) fit to experiments.
func Sphere(across int) Case {
	return Case{"a sphere at Re 100", fmt.Sprintf("%d cells across", across), func(ctx context.Context, d *gpu.Device) ([]Figure, error) {
		rate := max(across, 8) // steps for each diameter passed. With fewer, the step's error outweighs the grid's
		s, err := sceneOf(`domain = { cells = [%d, %d, %[2]d], width = 9, steps = %d, dt = %g, viscosity = 0.01 }
			boundary = { all = "open", left = { inflow = [1, 0, 0] } }
			obstacle = [{ ball = { center = [4, 2.5, 2.5], radius = 0.5 }, surface = "no-slip" }]`, 9*across, 5*across, 10*rate, 1/float64(rate))
		if err != nil {
			return nil, err
		}
		field(func(axis int, _ [3]float64) float64 { return [3]float64{1}[axis] }).start(s)
		end, err := run(ctx, d, s)
		if err != nil {
			return nil, err
		}
		return []Figure{{"drag coefficient", end.force(0)[s.Domain.Steps] * 8 / math.Pi, 0.24 * (1 + 0.1935*math.Pow(100, 0.6305))}}, nil
	}}
}
