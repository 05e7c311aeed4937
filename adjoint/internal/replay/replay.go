package replay

import (
	"context"
	"slices"

	"backdraft/adjoint"
	"backdraft/adjoint/control"
	"backdraft/adjoint/internal/dye"
	"backdraft/adjoint/internal/problem"
	"backdraft/adjoint/internal/tape"
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

type replay struct {
	*problem.Problem
	*problem.Level
	options ReplayOptions
	summary Summary
	outcome problem.Outcome
	footage dye.Tally
	amount  float64 // of the smoke, with what was lost, at the latest step of a flow that is fed

	done, total        int
	solves, iterations int // of pressure, for the outputs alone
	shown              lattice.Vectors
}

// Replay simulates a scene as it is written, and then runs backward if an adjoint field is asked for.
func Replay(ctx context.Context, d *gpu.Device, s *scene.Scene, options ReplayOptions) (*Summary, error) {
	p, err := problem.New(ctx, d, s)
	if err != nil {
		return nil, err
	}
	return play(ctx, p, options, nil)
}

// play calls steer, unless it is nil, before every forward step.
func play(ctx context.Context, p *problem.Problem, options ReplayOptions, steer func(*replay, *sim.Flow) error) (*Summary, error) {
	s := p.Scene
	l, err := p.Level(p.Own())
	if err != nil {
		return nil, err
	}
	defer l.Close()
	r := &replay{Problem: p, Level: l, options: options, total: s.Domain.Steps}
	pass := problem.Pass{Until: s.Domain.Steps, Look: r.aside(r.lookForward), Outcome: &r.outcome}
	if steer != nil {
		pass.Steer = func(flow *sim.Flow) error { return steer(r, flow) }
	}
	if slices.ContainsFunc(options.Fields, IsAdjoint) {
		pass.Tape, r.total = tape.New(), 2*s.Domain.Steps
		defer pass.Tape.Close()
	}
	o, err := l.Forward(ctx, s, pass)
	if err != nil {
		return nil, err
	}
	r.score(o)
	if pass.Tape == nil {
		return &r.summary, nil
	}
	seeds := o.Seeds()
	unit := tape.Unit(seeds)
	pulled, err := pass.Tape.Pull(ctx, tape.Pull{Seeds: seeds, Look: func(back *adjoint.Backward) error { return r.lookBackward(back, unit) }})
	if err != nil {
		return nil, err
	}
	r.summary.BackwardSeconds = &pulled.Seconds
	for i, v := range s.Vortices {
		r.summary.Vortices[i].CenterGradient = control.VortexGradient(l.Grid, v, pulled.Velocity).Center
	}
	return &r.summary, nil
}

func (r *replay) wants(step int) bool { return r.options.Want == nil || r.options.Want(step) }

func (r *replay) progress() {
	if r.done++; r.options.Progress != nil {
		r.options.Progress(r.done, r.total)
	}
}

// velocity is found once a step, however many fields need it.
func (r *replay) velocity(flow *sim.Flow) lattice.Vectors {
	if r.shown == nil {
		r.shown = r.Grid.Take(flow.Velocity())
	}
	return r.shown
}

// aside returns some work on the flow whose pressure solves are left out of the summary's count.
func (r *replay) aside(work func(*sim.Flow) error) func(*sim.Flow) error {
	return func(flow *sim.Flow) error {
		solves, iterations := r.Grid.Solves()
		err := work(flow)
		moreSolves, moreIterations := r.Grid.Solves()
		r.solves, r.iterations = r.solves+moreSolves-solves, r.iterations+moreIterations-iterations
		return err
	}
}

func (r *replay) lookForward(flow *sim.Flow) error {
	step := flow.At()
	r.shown = nil
	r.measure(flow)
	r.measureForces(flow)
	r.readProbes(flow)
	r.summary.Substeps = max(r.summary.Substeps, flow.Substeps())
	if step == r.Scene.Domain.Steps {
		r.summary.HeatFlux = flow.HeatFluxes()
	}
	for _, field := range r.options.Fields {
		if IsAdjoint(field) || !r.wants(step) && field != Target && field != Solid {
			continue
		}
		frame, err := r.forwardFrame(field, flow)
		if err == nil {
			err = r.emit(field, step, frame)
		}
		if err != nil {
			return err
		}
	}
	if step > 0 {
		r.progress()
	}
	return nil
}

func (r *replay) lookBackward(back *adjoint.Backward, unit float64) error {
	for _, field := range r.options.Fields {
		if IsAdjoint(field) && r.wants(back.At()) {
			if err := r.emit(field, back.At(), r.adjointFrame(field, back, unit)); err != nil {
				return err
			}
		}
	}
	if back.At() < r.Scene.Domain.Steps {
		r.progress()
	}
	return nil
}

func (r *replay) measure(flow *sim.Flow) {
	g, s, step := r.Grid, r.Scene, flow.At()
	if r.wants(step) {
		r.summary.Energy = append(r.summary.Energy, flow.Energy())
		r.summary.Volume = append(r.summary.Volume, r.Smoke(flow).Sum()*g.CellVolume()/float64(s.Channels()))
	}
	r.measureFeed(flow)
	r.Dye.Watch(g, flow, &r.footage)
	if step == s.Domain.Steps {
		r.summary.VolumeError = r.volumeError(flow)
		for i, core := range flow.Cores() {
			v, h := s.Vortices[i], g.Domain.CellSize()
			r.summary.Vortices = append(r.summary.Vortices,
				VortexPath{Center: v.Center, Strength: v.Strength, Radius: v.Radius, End: []float64{h * core.Place[0], h * core.Place[1]}})
		}
	}
}

func (r *replay) measureForces(flow *sim.Flow) {
	forces, dim := flow.Forces(), len(r.Cells)
	if forces != nil && r.summary.Forces == nil {
		r.summary.Forces = array.New(r.Scene.Domain.Steps+1, len(forces), dim)
	}
	for i, force := range forces {
		for axis := range dim {
			r.summary.Forces.Data[(flow.At()*len(forces)+i)*dim+axis] = float32(force[axis])
		}
	}
}

func (r *replay) readProbes(flow *sim.Flow) {
	values := flow.Probes()
	if values != nil && r.summary.Probes == nil {
		r.summary.Probes = array.New(r.Scene.Domain.Steps+1, len(values))
	}
	for i, value := range values {
		r.summary.Probes.Data[flow.At()*len(values)+i] = float32(value)
	}
}

func (r *replay) score(o *problem.Outcome) {
	solves, iterations := r.Grid.Solves()
	r.summary.Loss, r.summary.ForwardSeconds, r.summary.Courant = o.Loss, o.Seconds, o.Courant
	r.summary.PoissonIterations = float64(iterations-r.iterations) / float64(max(solves-r.solves, 1))
	r.summary.Keyframes, r.summary.Effort = o.Keyframes(r.Scene), control.Effort(r.Scene)
	r.summary.MeanForces, r.summary.Follows = o.Forces(), o.Follows(r.Scene)
	r.summary.Footage = r.Dye.Score(o.Goals, o.Verdicts, r.footage)
}
