package tracers

import (
	"context"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/stat"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// rim is the pixels along each side that are not scored: fluid there is in one frame only.
const rim = 16

// Errors are root mean squares, at each step of a measured flow.
type Errors struct {
	Velocity            []float64 // in pixels a frame
	Vorticity, Pressure []float64 // as shares of the true field's deviation; a constant pressure does not count
	*solve.Summary
}

// Errors replays a scene that has been solved for the shot.
func (s Shot) Errors(ctx context.Context, d *gpu.Device, solved *scene.Scene) (e Errors, err error) {
	emit := func(f solve.Frame) error {
		values, time := render.Centered(f).Data, float64(f.Step)/float64(solved.Footage.Every)
		var gaps, truths []float64
		for cell, at := range s.inside(solved.Domain.Cells[0]) {
			switch truth := 0.0; f.Field {
			case solve.Velocity:
				gaps = append(gaps, cmplx.Abs(complex(float64(values[2*cell]), float64(values[2*cell+1]))-s.Velocity(at, time)))
			default:
				if truth = s.Vorticity(at, time); f.Field == solve.Pressure {
					truth = s.Pressure(at, time)
				}
				gaps, truths = append(gaps, float64(values[cell])-truth), append(truths, truth)
			}
		}
		switch mean, deviation := stat.PopMeanStdDev(gaps, nil); f.Field {
		case solve.Velocity:
			e.Velocity = append(e.Velocity, math.Hypot(mean, deviation))
		case solve.Vorticity:
			e.Vorticity = append(e.Vorticity, math.Hypot(mean, deviation)/stat.PopStdDev(truths, nil))
		default:
			e.Pressure = append(e.Pressure, deviation/stat.PopStdDev(truths, nil))
		}
		return nil
	}
	e.Summary, err = solve.Replay(ctx, d, solved, solve.ReplayOptions{Fields: []solve.Field{solve.Velocity, solve.Vorticity, solve.Pressure}, Emit: emit})
	return e, err
}

// inside yields the cells within the rim, and their centres.
func (s Shot) inside(across int) func(yield func(int, complex128) bool) {
	return func(yield func(int, complex128) bool) {
		size := float64(s.Side) / float64(across)
		for cell := range across * across {
			x, y := size*(float64(cell%across)+0.5), size*(float64(cell/across)+0.5)
			if min(x, y) > rim && max(x, y) < float64(s.Side-rim) && !yield(cell, complex(x, y)) {
				return
			}
		}
	}
}
