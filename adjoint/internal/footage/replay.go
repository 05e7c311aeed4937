package footage

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"backdraft/adjoint/internal/dye"
	"backdraft/adjoint/internal/figure"
	"backdraft/adjoint/internal/measure"
	"backdraft/adjoint/internal/problem"
	"backdraft/adjoint/internal/replay"
	"backdraft/adjoint/internal/tape"
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// measuredReplay plays the flow that was measured in a scene's footage.
type measuredReplay struct {
	*measure.Player
	scene   *scene.Scene
	options replay.ReplayOptions
	summary replay.Summary
	grid    *sim.Grid      // which draws the obstacles
	solid   *array.Array   // at the latest step that they moved
	waiting []replay.Frame // for the next frame of footage, which tells what is unexplained at their steps
}

func replayMeasured(ctx context.Context, d *gpu.Device, s *scene.Scene, options replay.ReplayOptions) (*replay.Summary, error) {
	if err := problem.CheckOn(d, s); err != nil {
		return nil, err
	}
	began := time.Now()
	grid, err := problem.Fidelity{Cells: s.Domain.Cells, Stride: 1}.NewGrid(d, &scene.Scene{Domain: s.Domain, Obstacles: s.Obstacles})
	if err != nil {
		return nil, err
	}
	defer grid.Close()
	player, err := measure.NewPlayer(ctx, d, s)
	if err != nil {
		return nil, err
	}
	defer player.Close()
	r := &measuredReplay{Player: player, scene: s, options: options, grid: grid, summary: replay.Summary{Footage: &dye.FootageScore{}}}
	if err := player.Play(ctx, r.visit); err != nil {
		return nil, err
	}
	fitted, score := player.Fitted, r.summary.Footage
	score.Explained, score.PredictionError = figure.Ratio(fitted.Change-fitted.Miss, fitted.Change), figure.Ratio(player.Predicted.Miss, player.Predicted.Change)
	if score.Explained != nil {
		r.summary.Loss = 1 - *score.Explained
	}
	r.summary.ForwardSeconds, r.summary.PoissonIterations = time.Since(began).Seconds(), player.PoissonIterations()
	return &r.summary, nil
}

func (r *measuredReplay) visit(step int) (err error) {
	if step == 0 || r.scene.ObstaclesMove() {
		if r.solid, err = r.grid.Cover(r.scene, step); err != nil {
			return err
		}
	}
	wanted := r.options.Want == nil || r.options.Want(step)
	r.measure(step, wanted)
	for _, field := range r.options.Fields {
		if !wanted && field != replay.Target && (field != replay.Solid || step > 0) {
			continue
		}
		frame, err := r.frame(field, step)
		if err != nil {
			return err
		}
		frame.Field, frame.Step = field, step
		r.waiting = append(r.waiting, frame)
	}
	if unexplained := r.Unexplained(); unexplained != nil || !r.AwaitsFrame() || !slices.Contains(r.options.Fields, replay.Unexplained) {
		if err := r.emitWaiting(unexplained); err != nil {
			return err
		}
	}
	if step > 0 && r.options.Progress != nil {
		r.options.Progress(step, r.scene.Domain.Steps)
	}
	return nil
}

func (r *measuredReplay) emitWaiting(unexplained *array.Array) error {
	defer func() { r.waiting = nil }()
	for _, frame := range r.waiting {
		if frame.Field == replay.Unexplained && unexplained != nil {
			frame.Cells = unexplained.Clone()
		}
		err := replay.Emit(r.options, frame.Field, frame.Step, frame, func() error {
			return errors.Join(r.grid.Device.Err(), fmt.Errorf("%w by step %d; solve it again, or use fewer domain.steps", tape.ErrBlownUp, frame.Step))
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *measuredReplay) measure(step int, wanted bool) {
	faces := r.Velocity()
	velocity := lattice.Vectors{faces[0].Data, faces[1].Data}
	r.summary.Courant = max(r.summary.Courant, velocity.Largest()/r.grid.Speed())
	if wanted {
		r.summary.Energy = append(r.summary.Energy, velocity.Dot(velocity)*r.grid.CellVolume()/2)
		r.summary.Volume = append(r.summary.Volume, r.Smoke().Sum()*r.grid.CellVolume()/3)
	}
	if known := r.Truth(); known != nil && step == 0 {
		truth := lattice.Vectors{known[0].Data, known[1].Data}
		velocity.Add(-1, truth)
		r.summary.Footage.VelocityError = figure.Ratio(math.Sqrt(velocity.Dot(velocity)), math.Sqrt(truth.Dot(truth)))
	}
}

// frame is empty where the field has none. No one map or adjoint spans the stretches.
func (r *measuredReplay) frame(field replay.Field, step int) (frame replay.Frame, err error) {
	switch field {
	case replay.Smoke:
		frame.Cells = r.Smoke()
	case replay.Velocity:
		frame.Faces = r.Velocity()
	case replay.Vorticity:
		frame.Cells = r.Vorticity()
	case replay.Pressure:
		frame.Cells, err = r.Pressure(r.solid)
	case replay.Wind:
		frame.Faces = array.OnFaces(r.scene.Domain.Cells)
	case replay.Target:
		frame.Cells = r.Target()
	case replay.Solid:
		if step == 0 || r.scene.ObstaclesMove() {
			frame.Cells = r.solid.Clone()
		}
	default:
		if !replay.IsAdjoint(field) && !slices.Contains([]replay.Field{replay.FlowMap, replay.Stretch, replay.Unexplained, replay.Temperature}, field) {
			err = fmt.Errorf("there is no field %q", field)
		}
	}
	return frame, err
}
