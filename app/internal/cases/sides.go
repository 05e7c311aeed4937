package cases

import (
	"context"
	"fmt"
	"math"
	"slices"

	"backdraft/shaders/gpu"
)

// Channel is Poiseuille's flow from a parabolic inflow to an open side, begun from rest, along an axis and up it (1) or down (−1).
func Channel(across, axis, direction int) Case {
	const viscosity = 0.05
	cells, inflow := [2]int{across, across}, [2]int{}
	cells[axis], inflow[axis] = 3*across, direction
	names := [2][2]string{{"left", "right"}, {"bottom", "top"}}[axis]
	if direction < 0 {
		slices.Reverse(names[:])
	}
	return Case{"channel flow to an open side, Re 20", fmt.Sprintf("%d×%d", cells[0], cells[1]), func(ctx context.Context, d *gpu.Device) ([]Figure, error) {
		s, err := sceneOf(`domain = { cells = [%d, %d], width = %d, steps = %d, dt = %g, viscosity = %g }
			boundary = { all = "no-slip", %s = { inflow = [%d, %d], profile = "parabolic" }, %s = "open" }`,
			cells[0], cells[1], cells[0]/across, 10*across, 0.5/float64(across), viscosity, names[0], inflow[0], inflow[1], names[1])
		if err != nil {
			return nil, err
		}
		end, err := run(ctx, d, s)
		if err != nil {
			return nil, err
		}
		exact := field(func(k int, x [3]float64) float64 { return float64(inflow[k]) * 6 * x[1-axis] * (1 - x[1-axis]) })
		return []Figure{
			{"largest error of the velocity, over its peak", exact.largestGap(s.Domain, end.velocity) / 1.5, 0},
			{"pressure halfway along", float64(end.pressure.Data[cells[0]/2-1+cells[0]*(cells[1]/2-1)]+end.pressure.Data[cells[0]/2+cells[0]*(cells[1]/2)]) / 2, 12 * viscosity * 1.5},
		}, nil
	}}
}

// DriftingVortex is a Taylor–Green vortex that a uniform stream carries once across a periodic box, while viscosity takes half of it.
func DriftingVortex(side int) Case {
	const viscosity = 0.009
	at := func(time float64) field {
		return func(axis int, x [3]float64) float64 {
			stream := [2]float64{1, 0.4}
			sinX, cosX := math.Sincos(2 * math.Pi * (x[0] - stream[0]*time))
			sinY, cosY := math.Sincos(2 * math.Pi * (x[1] - stream[1]*time))
			return stream[axis] + math.Exp(-8*math.Pi*math.Pi*viscosity*time)*[2]float64{sinX * cosY, -cosX * sinY}[axis]
		}
	}
	return Case{"Taylor–Green vortex drifting in a periodic box", fmt.Sprintf("%d²", side), func(ctx context.Context, d *gpu.Device) ([]Figure, error) {
		s, err := sceneOf(`domain = { cells = [%d, %[1]d], steps = %d, dt = %g, viscosity = %g }
			boundary = { all = "periodic" }`, side, 2*side, 0.5/float64(side), viscosity)
		if err != nil {
			return nil, err
		}
		at(0).start(s)
		end, err := run(ctx, d, s)
		if err != nil {
			return nil, err
		}
		peak := math.Exp(-8 * math.Pi * math.Pi * viscosity)
		return []Figure{{"largest error of the velocity, over the vortex's peak", at(1).largestGap(s.Domain, end.velocity) / peak, 0}}, nil
	}}
}

// Cavity is the lid-driven cavity at Re 1000, after 40 passes of its lid. The values are Botella and Peyret's (1998).
func Cavity(side int) Case {
	return Case{"lid-driven cavity, Re 1000", fmt.Sprintf("%d²", side), func(ctx context.Context, d *gpu.Device) ([]Figure, error) {
		s, err := sceneOf(`domain = { cells = [%d, %[1]d], steps = %d, dt = %g, viscosity = 0.001 }
			boundary = { all = "no-slip", top = { wall = [1, 0] } }`, side, 40*side, 1/float64(side))
		if err != nil {
			return nil, err
		}
		end, err := run(ctx, d, s)
		if err != nil {
			return nil, err
		}
		var u, v []float64
		for i := range side {
			u, v = append(u, float64(end.velocity[0].Data[i*(side+1)+side/2])), append(v, float64(end.velocity[1].Data[side/2*side+i]))
		}
		return []Figure{{"least u on x = 0.5", slices.Min(u), -0.3886}, {"greatest v on y = 0.5", slices.Max(v), 0.3769}, {"least v on y = 0.5", slices.Min(v), -0.5271}}, nil
	}}
}
