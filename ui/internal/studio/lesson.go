package studio

import (
	"fmt"
	"slices"

	"backdraft/adjoint/solve"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/framecache"
	"backdraft/ui/internal/worker"
)

// Phase is one part of an iteration.
type Phase int

// The phases, in order.
const (
	Forward Phase = iota
	Compare
	Backward
	Update
)

func (p Phase) String() string { return [...]string{"Forward", "Compare", "Backward", "Update"}[p] }

const phaseSeconds = 7.0

// Lesson is one real iteration of the solver, shown slowly. It works on a coarse copy of the scene from zero wind.
type Lesson struct {
	Phase     Phase
	Ready     bool
	Progress  float64 // of the preparation, and then of the phase
	Iteration int

	flow          *scene.Scene // after the update
	before, after framecache.Cache
	losses        [2]float64
	shown, pushed solve.Field
	blamed        solve.Field
	goalStep      int
}

// BeginLesson pauses any solve, and prepares the slow motion.
func (s *Studio) BeginLesson() {
	if s.Solver.On {
		s.ToggleSolve()
	}
	flow := s.Scene().Clone()
	most := map[int]int{2: 128, 3: 40}[flow.Domain.Dim()]
	for cells := flow.Domain.Cells; slices.Max(cells) > most && !slices.ContainsFunc(cells, func(n int) bool { return n%2 == 1 || n < 16 }); {
		for axis := range cells {
			cells[axis] /= 2
		}
	}
	if flow.Varies(scene.VaryWind) {
		flow.Wind.Table, flow.Wind.File = nil, ""
	}
	flow.Solve.Start, flow.Solve.Seconds, flow.Solve.Residual = scene.FromZero, nil, nil
	s.prepareLesson(flow, 0)
}

// NextLesson shows the iteration that follows.
func (s *Studio) NextLesson() { s.prepareLesson(s.Lesson.flow, s.Lesson.Iteration) }

func (s *Studio) prepareLesson(flow *scene.Scene, done int) {
	l := &Lesson{Iteration: done + 1, shown: solve.Smoke, blamed: solve.AdjointSmoke, pushed: solve.Velocity, goalStep: flow.Domain.Steps}
	if flow.Footage == nil && !slices.ContainsFunc(flow.Keyframes, func(k scene.Keyframe) bool { return k.Shape != nil }) {
		l.shown, l.blamed = solve.Vorticity, solve.AdjointVorticity
	}
	if len(flow.Keyframes) > 0 && flow.Footage == nil {
		l.goalStep = slices.Max(document.Stops(flow))
	}
	if flow.Varies(scene.VaryWind) {
		l.pushed = solve.Wind
	}
	s.workers.replayer.Cancel()
	s.replays[0].outdate()
	s.replays[1].outdate()
	s.Lesson, s.Notice, s.Step, s.Playing = l, Notice{}, 0, false
	s.workers.solver.Start(func(job worker.Job) error { return s.runIteration(job, l, flow) }, func(err error) {
		if s.Failed(unplaced(err)) {
			s.EndLesson()
			return
		}
		l.Ready = true
		s.GoTo(Forward)
	})
}

func (s *Studio) runIteration(job worker.Job, l *Lesson, flow *scene.Scene) error {
	if _, err := advise(flow); err != nil {
		return err
	}
	device, err := job.Device()
	if err != nil {
		return err
	}
	iterate := func(from *scene.Scene) (*scene.Scene, error) {
		from = from.Clone()
		from.Solve.Iterations = new(1)
		result, err := solve.Solve(job, device, from, solve.Options{})
		if err != nil {
			return nil, err
		}
		return result.Scene, nil
	}
	number := l.Iteration
	if number == 1 && document.Still(flow) { // In the very first iteration nothing moves, which teaches little.
		if flow, err = iterate(flow); err != nil {
			return err
		}
		number++
	}
	fields := []solve.Field{l.shown, solve.Velocity, l.blamed, solve.AdjointVelocity}
	first, err := s.record(job, flow, framecache.NewPlan(flow, fields, 0, spareBudget), &l.before, &l.Progress)
	if err != nil {
		return err
	}
	if flow, err = iterate(flow); err != nil {
		return err
	}
	second, err := s.record(job, flow, framecache.NewPlan(flow, []solve.Field{l.shown, l.pushed}, 0, spareBudget), &l.after, &l.Progress)
	if err == nil {
		job.Post(func() { l.flow, l.Iteration, l.losses = flow, number, [2]float64{first.Loss, second.Loss} })
	}
	return err
}

// EndLesson goes back to the scene.
func (s *Studio) EndLesson() {
	if s.Lesson != nil {
		s.workers.solver.Cancel()
		s.Lesson, s.Playing = nil, false
	}
}

// GoTo plays a phase from its start.
func (s *Studio) GoTo(phase Phase) {
	s.Lesson.Phase, s.Lesson.Progress, s.Playing = phase, 0, true
	s.teach(0)
}

func (s *Studio) teach(seconds float64) (moved bool) {
	l := s.Lesson
	if !l.Ready {
		return false
	}
	if l.Progress += seconds * s.Speed / phaseSeconds; l.Progress >= 1 && l.Phase < Update {
		l.Phase, l.Progress = l.Phase+1, 0
	} else if l.Progress >= 1 {
		l.Progress, s.Playing = 1, false
	}
	// Each phase rests for a moment at its end.
	travelled := int(min(l.Progress*1.15, 1) * float64(l.goalStep))
	s.Step = [...]int{travelled, l.goalStep, l.goalStep - travelled, travelled}[l.Phase]
	return true
}

func (l *Lesson) cache() *framecache.Cache {
	if l.Phase == Update {
		return &l.after
	}
	return &l.before
}

func (l *Lesson) fields() [2]solve.Field {
	return [...][2]solve.Field{{l.shown, solve.Velocity}, {l.shown, l.blamed}, {l.blamed, solve.AdjointVelocity}, {l.shown, l.pushed}}[l.Phase]
}

// Caption explains the phase on show.
func (l *Lesson) Caption() string {
	switch {
	case !l.Ready:
		return "Running one iteration of the solver on a coarse copy of this scene, to show it slowly…"
	case l.Phase == Forward:
		return "The flow is simulated from the first step to the last with the present guess at the unknowns. The velocity of each step is kept for the way back."
	case l.Phase == Compare:
		return fmt.Sprintf("The result is compared with the goal. Red has too much and blue too little. That difference starts the adjoint, and its square adds up to the loss: %.3g.", l.losses[0])
	case l.Phase == Backward:
		return "The difference is carried back in time through the same flow maps. It builds up the adjoint velocity, which says how a push at each place and step would change the loss."
	case l.losses[1] >= l.losses[0]:
		return fmt.Sprintf("The unknowns take a step against the adjoint. On this grid the loss went from %.3g to %.3g, so there is little left to gain here.", l.losses[0], l.losses[1])
	}
	return fmt.Sprintf("The unknowns take a step against the adjoint, and the flow is run again. The loss falls from %.3g to %.3g. A solve repeats this until it stops gaining.", l.losses[0], l.losses[1])
}
