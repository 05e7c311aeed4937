package solve

import (
	"context"
	"math"
	"slices"

	"backdraft/adjoint"
	"backdraft/adjoint/control"
	"backdraft/adjoint/goal"
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

type replay struct {
	*problem
	*level
	options ReplayOptions
	summary Summary
	outcome outcome

	done, total        int
	solves, iterations int // of pressure, for the outputs alone
	shown              lattice.Vectors
	predicted          goal.Match
}

// Replay simulates a scene as it is written, and then runs backward if an adjoint field is asked for.
func Replay(ctx context.Context, d *gpu.Device, s *scene.Scene, options ReplayOptions) (*Summary, error) {
	if s.Measured() {
		return replayMeasured(ctx, d, s, options)
	}
	p, err := newProblem(ctx, d, s)
	if err != nil {
		return nil, err
	}
	return p.replay(ctx, options, nil)
}

// replay calls steer, unless it is nil, before every forward step.
func (p *problem) replay(ctx context.Context, options ReplayOptions, steer func(*replay, *sim.Flow) error) (*Summary, error) {
	s := p.scene
	l, err := p.level(p.own())
	if err != nil {
		return nil, err
	}
	defer l.close()
	r := &replay{problem: p, level: l, options: options, total: s.Domain.Steps}
	pass := run{until: s.Domain.Steps, look: r.aside(r.lookForward), outcome: &r.outcome}
	if steer != nil {
		pass.steer = func(flow *sim.Flow) error { return steer(r, flow) }
	}
	if slices.ContainsFunc(options.Fields, Field.isAdjoint) {
		pass.history, r.total = sim.NewHistory(), 2*s.Domain.Steps
		defer pass.history.Close()
	}
	o, err := l.forward(ctx, s, pass)
	if err != nil {
		return nil, err
	}
	r.score(o)
	if pass.history == nil {
		return &r.summary, nil
	}
	initial, seconds, err := l.backward(ctx, s, o, runBack{
		from: s.Domain.Steps, history: pass.history, look: r.lookBackward,
	})
	if err != nil {
		return nil, err
	}
	r.summary.BackwardSeconds = &seconds
	for i, v := range s.Vortices {
		r.summary.Vortices[i].CenterGradient = control.VortexGradient(l.grid, v, initial).Center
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
		r.shown = r.grid.Take(flow.Velocity())
	}
	return r.shown
}

// aside returns some work on the flow whose pressure solves are left out of the summary's count.
func (r *replay) aside(work func(*sim.Flow) error) func(*sim.Flow) error {
	return func(flow *sim.Flow) error {
		solves, iterations := r.grid.Solves()
		err := work(flow)
		moreSolves, moreIterations := r.grid.Solves()
		r.solves, r.iterations = r.solves+moreSolves-solves, r.iterations+moreIterations-iterations
		return err
	}
}

func (r *replay) lookForward(flow *sim.Flow) error {
	step := flow.At()
	r.shown = nil
	r.measure(flow)
	r.measureForces(flow)
	for _, field := range r.options.Fields {
		if field.isAdjoint() || !r.wants(step) && field != Target && field != Solid {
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

func (r *replay) lookBackward(back *adjoint.Backward) error {
	for _, field := range r.options.Fields {
		if field.isAdjoint() && r.wants(back.At()) {
			if err := r.emit(field, back.At(), r.adjointFrame(field, back)); err != nil {
				return err
			}
		}
	}
	if back.At() < r.scene.Domain.Steps {
		r.progress()
	}
	return nil
}

// ratio is nil where it is undefined.
func ratio(over, under float64) *float64 {
	if r := over / under; !math.IsNaN(r) && !math.IsInf(r, 0) {
		return &r
	}
	return nil
}

func (r *replay) measure(flow *sim.Flow) {
	g, s, step := r.grid, r.scene, flow.At()
	if r.wants(step) {
		r.summary.Energy = append(r.summary.Energy, flow.Energy())
		r.summary.Volume = append(r.summary.Volume, r.smoke(flow).Sum()*g.CellVolume()/float64(s.Channels()))
	}
	if f := s.Footage; f != nil && step%f.Every == 0 && step/f.Every >= r.fitted() && step/f.Every < len(r.frames) && (r.clip == nil || !r.clip.Missing(step/f.Every)) {
		unseen := goal.Smoke{Grid: g, Target: r.frames[step/f.Every], Initial: r.frames[0]}
		match := unseen.Compare(flow).Match
		r.predicted.Miss, r.predicted.InitialMiss = r.predicted.Miss+match.Miss, r.predicted.InitialMiss+match.InitialMiss
	}
	if step == 0 {
		if s.Footage != nil {
			r.summary.Footage = &FootageScore{}
		}
		if r.truth != nil {
			miss := g.Take(flow.Velocity())
			miss.Add(-1, r.truth)
			r.summary.Footage.VelocityError = ratio(math.Sqrt(miss.Dot(miss)), math.Sqrt(r.truth.Dot(r.truth)))
		}
	}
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
		r.summary.Forces = array.New(r.scene.Domain.Steps+1, len(forces), dim)
	}
	for i, force := range forces {
		for axis := range dim {
			r.summary.Forces.Data[(flow.At()*len(forces)+i)*dim+axis] = float32(force[axis])
		}
	}
}

func (r *replay) score(o *outcome) {
	solves, iterations := r.grid.Solves()
	r.summary.Loss, r.summary.ForwardSeconds, r.summary.Courant = o.loss, o.seconds, o.courant
	r.summary.PoissonIterations = float64(iterations-r.iterations) / float64(max(solves-r.solves, 1))
	r.summary.Keyframes, r.summary.Effort = keyframeScores(r.scene, o), control.Effort(r.scene)
	r.summary.MeanForces = o.forces()
	if f := r.summary.Footage; f != nil {
		var miss, initial float64
		for i, g := range o.goals {
			if m := o.verdicts[i].Match; m != nil && g.Table == "footage" {
				miss, initial = miss+m.Miss, initial+m.InitialMiss
			}
		}
		f.Explained, f.PredictionError = ratio(initial-miss, initial), ratio(r.predicted.Miss, r.predicted.InitialMiss)
	}
}
