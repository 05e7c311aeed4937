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

func lastSmoke(ctx context.Context, d *gpu.Device, s *scene.Scene) (smoke *array.Array, velocity array.Faces, err error) {
	_, err = solve.Replay(ctx, d, s, solve.ReplayOptions{
		Fields: []solve.Field{solve.Smoke, solve.Velocity},
		Want:   func(step int) bool { return step == s.Domain.Steps },
		Emit: func(f solve.Frame) error {
			if f.Field == solve.Smoke {
				smoke = f.Cells
			} else {
				velocity = f.Faces
			}
			return nil
		},
	})
	return smoke, velocity, err
}

// Plume rises through a periodic box. No wall pushes back, so the fluid gains all the momentum that buoyancy gives.
func Plume(side int) Case {
	const buoyancy, rate, radius, stop, end = 0.7, 1.6, 0.11, 1.1, 1.8
	return Case{"a plume in a periodic box", fmt.Sprintf("%d²", side), func(ctx context.Context, d *gpu.Device) ([]Figure, error) {
		s, err := sceneOf(`domain = { cells = [%d, %[1]d], steps = %d, dt = %g, buoyancy = [0, %g] }
			boundary = { all = "periodic" }
			source = [{ ball = { center = [0.5, 0.2], radius = %g }, rate = %g, stop = %g }]`, side, side/2, end/float64(side/2), buoyancy, radius, rate, stop)
		if err != nil {
			return nil, err
		}
		smoke, velocity, err := lastSmoke(ctx, d, s)
		if err != nil {
			return nil, err
		}
		rising, cells, emitted := array.Array{Data: velocity[1].Data[:side*side]}, float64(side*side), rate*stop*math.Pi*radius*radius
		return []Figure{
			{"smoke emitted", smoke.Sum() / cells, emitted},
			{"upward momentum", rising.Sum() / cells, buoyancy * emitted * (end - stop/2)},
		}, nil
	}}
}

// FadingGaussian is a bell of smoke at rest, which spreads to twice its variance and fades by half.
func FadingGaussian(side int) Case {
	const fade, diffusivity, variance = 0.7, 0.002, 0.004
	at := func(time float64) *array.Array {
		values, spread := array.OnCells([]int{side, side}, 1), variance+2*diffusivity*time
		for cell, at := range (lattice.Box{side, side}).All() {
			r := math.Hypot((float64(at[0])+0.5)/float64(side)-0.5, (float64(at[1])+0.5)/float64(side)-0.5)
			values.Data[cell] = float32(variance / spread * math.Exp(-fade*time-r*r/(2*spread)))
		}
		return values
	}
	return Case{"a Gaussian that fades and spreads", fmt.Sprintf("%d²", side), func(ctx context.Context, d *gpu.Device) ([]Figure, error) {
		s, err := sceneOf(`domain = { cells = [%d, %[1]d], steps = 25, dt = 0.04, fade = %g, diffusivity = %g }`, side, fade, diffusivity)
		if err != nil {
			return nil, err
		}
		s.Smoke = scene.Painted(at(0))
		smoke, _, err := lastSmoke(ctx, d, s)
		if err != nil {
			return nil, err
		}
		exact := at(1).Data
		lattice.AddScaled(smoke.Data, -1, exact)
		return []Figure{{"the field's relative error", math.Sqrt(lattice.Dot(smoke.Data, smoke.Data) / lattice.Dot(exact, exact)), 0}}, nil
	}}
}

// risingFlows lists smooth flows that between them have every term of the smoke's, and every unknown.
var risingFlows = []struct {
	name, domain, source, keyframe, tables string
	vary                                   []scene.Unknown
}{
	{
		name: "a source and buoyancy",
		vary: []scene.Unknown{scene.VaryWind, scene.VaryBuoyancy, scene.VarySourceRate, scene.VarySourceCenter, scene.VarySmoke},
	},
	{
		name: "every term, an open top and a held opacity", domain: ", fade = 0.5, diffusivity = 0.001",
		source: ", velocity = [0.05, 0.2]", keyframe: `, compare = "opacity", hold = 4`,
		tables: "boundary = { top = \"open\" }\nturbulence = { strength = 0.3, size = 0.4 }",
		vary:   []scene.Unknown{scene.VaryWind, scene.VaryBuoyancy, scene.VarySourceRate, scene.VarySourceCenter},
	},
}

// SmokeGradients compares the adjoint with finite differences where a bell emits smoke, another bell of smoke
// rises beside it, and the goal is a third.
func SmokeGradients(side int) (all []Case) {
	for _, flow := range risingFlows {
		all = append(all, Case{"the gradient with " + flow.name, fmt.Sprintf("%d²", side), func(ctx context.Context, d *gpu.Device) ([]Figure, error) {
			s, err := sceneOf(`domain = { cells = [%d, %[1]d], steps = %d, dt = %g, buoyancy = [0.1, 0.9]%s }
				wind = { count = 36 }
				source = [{ ball = { center = [0.5, 0.5], radius = 0.1 }, rate = 1.5%s }]
				keyframe = [{ ball = { center = [0.5, 0.5], radius = 0.1 }%s }]
				smoke = { ball = { center = [0.5, 0.5], radius = 0.1 } }
				%s`, side, side/4, 3.2/float64(side), flow.domain, flow.source, flow.keyframe, flow.tables)
			if err != nil {
				return nil, err
			}
			cells := s.Domain.Cells
			s.Smoke, s.Sources[0].Shape, s.Keyframes[0].Shape = bell(cells, 0.4, 0.45), bell(cells, 0.55, 0.3), bell(cells, 0.6, 0.52)
			s.Solve.Vary = flow.vary
			return checked(ctx, d, s)
		}})
	}
	return all
}

// Shot is a scene with keyframes, as it would be typed.
type Shot struct{ Name, Text string }

// PlumeToLetter has a plume under an open top gather into a letter after 2.7 s, and hold it for 0.3 s more.
func PlumeToLetter(letter string, side, steps int) Shot {
	return Shot{fmt.Sprintf("a plume into %s, at %d²", letter, side), fmt.Sprintf(`domain = { cells = [%d, %[1]d], steps = %d, dt = %g, buoyancy = [0, 0.7] }
		boundary = { top = "open" }
		source = [{ ball = { center = [0.5, 0.14], radius = 0.11 }, rate = 1.6, stop = 1.1 }]
		keyframe = [{ text = %q, hold = %d, compare = "opacity", match_volume = true }]`, side, steps, 3/float64(steps), letter, steps/10)}
}

// FirstGuess plans a shot's winds, within a budget unless that is nil, and replays them.
func (shot Shot) FirstGuess(ctx context.Context, d *gpu.Device, budget *float64) (*solve.Summary, error) {
	s, err := sceneOf("%s\nsolve = { iterations = 2 }", shot.Text)
	if err != nil {
		return nil, err
	}
	s.Wind.Budget = budget
	result, err := solve.Solve(ctx, d, s, solve.Options{})
	if err != nil {
		return nil, err
	}
	return solve.Replay(ctx, d, result.Scene, solve.ReplayOptions{})
}
