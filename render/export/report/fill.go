package report

import (
	"cmp"
	"context"
	"errors"

	"backdraft/adjoint/solve"
	"backdraft/sim/scene"
)

// SetOutcome records how the work ended.
func (r *Report) SetOutcome(err error) {
	switch {
	case err == nil:
		r.Status, r.Error = Done, ""
	case errors.Is(err, context.Canceled):
		r.Status, r.Error = Stopped, ""
	default:
		r.Status, r.Error = Failed, err.Error()
	}
}

// SetScene records the values that a scene uses. The figures that take a replay become undefined.
func (r *Report) SetScene(s *scene.Scene) {
	r.scene, r.Obstacles = s, nil
	r.Viscosity = Figure(s.Domain.Viscosity)
	r.Vortices = []Vortex{}
	for _, v := range s.Vortices {
		r.Vortices = append(r.Vortices, Vortex{figures(s.Domain.InWorld(v.Center)), Figure(v.Strength), Figure(v.Radius), nil})
	}
	r.Keyframes = []Keyframe{}
	for _, k := range s.Keyframes {
		if k.Shape != nil {
			r.Keyframes = append(r.Keyframes, Keyframe{Step: k.Step, IoU: Undefined(), Residual: Undefined()})
		}
	}
	r.Follows, r.Fed = []Follow{}, nil
	for range s.Follows {
		r.Follows = append(r.Follows, Follow{Undefined(), Undefined()})
	}
	if s.Footage != nil {
		r.Footage = &Footage{Undefined(), Undefined(), Undefined()}
	}
}

// SetResult records what a solve found.
func (r *Report) SetResult(result *solve.Result) {
	r.SetScene(result.Scene)
	r.BackwardSeconds, r.Warnings = figure(result.BackwardSeconds), result.Warnings
	r.Iterations = make([]Iteration, len(result.Iterations))
	for i, it := range result.Iterations {
		r.Iterations[i] = Iteration{Figure(it.Seconds), Figure(it.Loss), it.Cells, figures(it.Forces)}
	}
}

// SetSummary records the figures of a replay.
func (r *Report) SetSummary(s *solve.Summary) {
	r.Loss, r.Forces = Figure(s.Loss), figures(s.MeanForces)
	r.ForwardSeconds = Figure(s.ForwardSeconds)
	if s.BackwardSeconds != nil {
		r.BackwardSeconds = Figure(*s.BackwardSeconds)
	}
	r.PoissonIterations = Figure(s.PoissonIterations)
	r.VolumeError, r.Effort = figure(s.VolumeError), Figure(s.Effort)
	r.Keyframes = make([]Keyframe, len(s.Keyframes))
	for i, k := range s.Keyframes {
		r.Keyframes[i] = Keyframe{k.Step, figure(k.IoU), figure(k.Residual), k.HeldIoU, k.HeldResidual}
	}
	of := cmp.Or(r.scene, &scene.Scene{})
	r.Obstacles = obstaclesOf(of, s.Forces)
	r.Substeps = 0
	if s.Substeps > 1 {
		r.Substeps = s.Substeps
	}
	r.HeatFlux = map[string]Figure{}
	for name, flux := range s.HeatFlux {
		r.HeatFlux[name] = Figure(flux)
	}
	r.Follows, r.Fed = make([]Follow, len(s.Follows)), s.Fed
	for i, f := range s.Follows {
		r.Follows[i] = Follow{figure(f.MeanIoU), figure(f.LeastIoU)}
	}
	r.Vortices = make([]Vortex, len(s.Vortices))
	for i, v := range s.Vortices {
		r.Vortices[i] = Vortex{figures(of.Domain.InWorld(v.Center)), Figure(v.Strength), Figure(v.Radius), figures(of.Domain.InWorld(v.End))}
	}
	if f := s.Footage; f != nil {
		r.Footage = &Footage{figure(f.Explained), figure(f.PredictionError), figure(f.VelocityError)}
	}
}

func figure(value *float64) Figure {
	if value == nil {
		return Undefined()
	}
	return Figure(*value)
}

func figures(values []float64) (list []Figure) {
	for _, v := range values {
		list = append(list, Figure(v))
	}
	return list
}
