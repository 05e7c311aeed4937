package replay

import (
	"context"
	"errors"
	"math"
	"slices"

	"backdraft/adjoint/internal/follow"
	"backdraft/adjoint/internal/problem"
	"backdraft/adjoint/internal/tape"
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

const (
	mostScale  = 16
	mostDetail = 4
)

// Refinement says how to simulate a scene on a finer grid.
type Refinement struct {
	Scale  int     // times the cells a side, and times the steps
	Detail float64 // 0 for none; 1 gives rich smoke that still reads as its shapes
	// Journal, unless empty, names a folder in which the work is kept as it goes. A refinement that was cut short
	// goes on from there, if it is asked for the same again. It is removed by [Refinement.Forget].
	Journal string
	// Resumed, unless nil, is told the step that the work goes on from.
	Resumed func(step int)
}

// Scene returns a scene with the refinement's cells, and its own steps. Any error is an InputError.
func (r Refinement) Scene(s *scene.Scene) (*scene.Scene, error) {
	if r.Scale < 1 || r.Scale > mostScale {
		return nil, scene.Inputf("cannot refine by a scale of %d; use a whole number from 1 to %d", r.Scale, mostScale)
	}
	if !(r.Detail >= 0 && r.Detail <= mostDetail) {
		return nil, scene.Inputf("cannot refine with a detail of %g; use a number from 0 to %d, where 1 is rich", r.Detail, mostDetail)
	}
	if s.Measured() {
		return nil, s.Errorf("footage", "this flow is measured in stretches, frame against frame, and is not one simulation; "+
			"solve it on more domain.cells, or run it with a higher footage.every for the flow between frames")
	}
	fine := s.Clone()
	fine.Domain.Cells = lattice.Box(s.Domain.Cells).Scaled(float64(r.Scale), 1)
	if err := fine.Check(); err != nil {
		return nil, scene.Inputf("cannot refine by a scale of %d: %w", r.Scale, err)
	}
	return fine, nil
}

// divideSteps makes each of a scene's steps several.
func divideSteps(s *scene.Scene, parts int) {
	s.Domain.Steps, s.Domain.Dt = s.Domain.Steps*parts, s.Domain.Dt/float64(parts)
	for i := range s.Keyframes {
		s.Keyframes[i].Step *= parts
		s.Keyframes[i].Hold *= parts
	}
	for i := range s.Forces {
		s.Forces[i].From *= parts
	}
	if s.Footage != nil {
		s.Footage.Every *= parts
	}
}

// Refine is Replay on a finer grid, with as many more steps. The scene's own flow runs alongside, and the large
// scales follow it, so that the smoke still meets its keyframes. Frames and figures keep the scene's step numbers.
func Refine(ctx context.Context, d *gpu.Device, s *scene.Scene, how Refinement, options ReplayOptions) (*Summary, error) {
	coarse, err := problem.New(ctx, d, s)
	if err != nil {
		return nil, err
	}
	fineScene, err := how.Scene(s)
	if err != nil {
		return nil, err
	}
	divideSteps(fineScene, how.Scale)
	fine, err := problem.Read(ctx, d, fineScene)
	if err != nil {
		return nil, err
	}
	fine.Shares = coarse.Shares // The targets keep the size that they were solved for.

	grid, err := coarse.Own().NewGrid(d, s)
	if err != nil {
		return nil, err
	}
	defer grid.Close()
	r := &refiner{Refinement: how, seed: s.Solve.Seed}
	if r.leader, err = follow.New(grid, s); err != nil {
		return nil, err
	}
	defer r.leader.Close()
	// The backward pass needs every step of the forward one, so such work starts anew.
	if how.Journal != "" && !slices.ContainsFunc(options.Fields, IsAdjoint) {
		if r.journal, err = openJournal(how.Journal, how.request(s, options)); err != nil {
			return nil, err
		}
		defer r.journal.close()
	}
	summary, err := play(ctx, fine, r.inFineSteps(options), r.steer)
	if failure, blewUp := errors.AsType[*tape.BlowUp](err); blewUp {
		failure.Step = (failure.Step + how.Scale - 1) / how.Scale
	}
	if err != nil {
		return nil, err
	}
	r.inSceneSteps(summary)
	return summary, nil
}

// refiner steers the replay of a fine scene.
type refiner struct {
	Refinement
	seed    int64
	leader  *follow.Leader
	guide   *sim.Guide
	stirrer *follow.Stirrer
	journal *journal // nil with none
	emit    func(Frame) error
}

func (r *refiner) inFineSteps(options ReplayOptions) ReplayOptions {
	fine := options
	fine.Want = func(step int) bool { return step%r.Scale == 0 && (options.Want == nil || options.Want(step/r.Scale)) }
	if options.Progress != nil {
		fine.Progress = func(done, total int) { options.Progress(done/r.Scale, total/r.Scale) }
	}
	r.emit = options.Emit
	if r.emit != nil {
		fine.Emit = func(f Frame) error {
			if f.Step%r.Scale != 0 {
				return nil
			}
			// Step 0 is run again by a resume.
			if f.Step /= r.Scale; f.Step > 0 && r.journal != nil {
				if err := r.journal.add(f); err != nil {
					return err
				}
			}
			return r.emit(f)
		}
	}
	return fine
}

func (r *refiner) inSceneSteps(summary *Summary) {
	for i := range summary.Keyframes {
		summary.Keyframes[i].Step /= r.Scale
	}
	summary.Forces, summary.Probes = r.thinned(summary.Forces), r.thinned(summary.Probes)
}

// thinned keeps the scene's steps of an array whose first axis is the fine ones. It is nil for nil.
func (r *refiner) thinned(fine *array.Array) *array.Array {
	if fine == nil {
		return nil
	}
	kept, row := array.New(append([]int{(fine.Shape[0]-1)/r.Scale + 1}, fine.Shape[1:]...)...), len(fine.Data)/fine.Shape[0]
	for step := range kept.Shape[0] {
		copy(kept.Data[step*row:][:row], fine.Data[step*r.Scale*row:])
	}
	return kept
}

// steer evens out the smoke's ripples, and sets the guide's force once in each of the scene's steps.
func (r *refiner) steer(fine *replay, flow *sim.Flow) (err error) {
	g := fine.Grid
	switch {
	case flow.At() == 0:
		if r.guide = sim.NewGuide(flow); r.Detail > 0 {
			r.stirrer = follow.NewStirrer(r.leader, g, r.Detail, r.seed)
		}
		if r.Scale > 1 {
			r.leader.Outlines = fine.Outlines(fine.Scene)
		}
		err = r.resume(fine, flow)
	case flow.At()%r.Scale == 0 && r.journal != nil && flow.Restarted() && r.journal.due():
		err = r.journal.save(fine.bookmark(flow))
	}
	if err != nil {
		return err
	}
	flow.Unripple()
	if flow.At()%r.Scale != 0 {
		return nil
	}
	steps := float64(r.Scale)
	force := g.FromFaces(1/steps/g.Speed(), r.leader.Correction(g, flow, steps*g.Domain.Dt))
	if r.stirrer != nil {
		for axis, stirring := range r.stirrer.Force((float64(flow.At()) + steps/2) * g.Domain.Dt) {
			lattice.AddScaled(force[axis][:len(stirring)], 1, stirring)
		}
	}
	if largest := force.Largest(); math.IsNaN(largest) || math.IsInf(largest, 0) {
		return fine.BlownUp(flow.At())
	}
	r.guide.Set(force)
	return nil
}

func (r *refiner) resume(fine *replay, flow *sim.Flow) error {
	if r.journal == nil || r.journal.last == nil {
		return nil
	}
	mark := r.journal.last
	if err := fine.returnTo(mark, flow); err != nil {
		return err
	}
	if r.journal.last = nil; r.Resumed != nil {
		r.Resumed(flow.At() / r.Scale)
	}
	return r.journal.each(func(f Frame) error {
		if fine.options.Progress != nil {
			fine.options.Progress(f.Step*r.Scale, fine.total)
		}
		return r.emit(f)
	})
}
