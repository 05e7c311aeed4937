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
	paths         []solve.VortexPath // before the update
	goal          goalKind
	goalStep      int
	shown, pushed solve.Field
	windless      bool // the winds are unknowns, and all zero so far
	still         bool
}

// goalKind is what a lesson compares with its goal.
type goalKind int

const (
	smokeGoal goalKind = iota
	velocityGoal
	placeGoal
	forceGoal
)

func goalOf(flow *scene.Scene) goalKind {
	switch {
	case flow.Footage != nil || slices.ContainsFunc(flow.Keyframes, func(k scene.Keyframe) bool { return k.Shape != nil }):
		return smokeGoal
	case len(flow.Keyframes) > 0:
		return velocityGoal
	case len(flow.Forces) > 0:
		return forceGoal
	}
	return placeGoal
}

// BeginLesson pauses any solve, and prepares the slow motion.
func (s *Studio) BeginLesson() {
	if s.Scene().Measured() {
		s.Say("The slow motion follows one simulation, and this flow is measured in stretches. Try it on an example from the gallery (G).")
		return
	}
	if s.Solver.On {
		s.ToggleSolve()
	}
	d := s.Scene().Domain
	most := map[int]int{2: 128, 3: 40}[d.Dim()]
	if d.Dim() == 2 && d.Steps > 100 { // A class should not have to wait.
		most /= 2
	}
	flow := document.Coarse(s.Scene(), most)
	if flow.Varies(scene.VaryWind) {
		flow.Wind.Table, flow.Wind.File = nil, ""
	}
	flow.Solve.Start, flow.Solve.Seconds, flow.Solve.Residual = scene.FromZero, nil, nil
	s.prepareLesson(flow, 0)
}

// NextLesson shows the iteration that follows.
func (s *Studio) NextLesson() { s.prepareLesson(s.Lesson.flow, s.Lesson.Iteration) }

func (s *Studio) prepareLesson(flow *scene.Scene, done int) {
	l := &Lesson{
		Iteration: done + 1, goal: goalOf(flow), goalStep: flow.Domain.Steps, shown: solve.Smoke, pushed: solve.Velocity,
		windless: done == 0 && flow.Varies(scene.VaryWind), still: document.Still(flow),
	}
	if l.goal != smokeGoal {
		l.shown = solve.Vorticity
	}
	if len(flow.Keyframes) > 0 && flow.Footage == nil {
		l.goalStep = slices.Max(document.Stops(flow))
	}
	if flow.Varies(scene.VaryWind) {
		l.pushed = solve.Wind
	}
	s.outdateReplays()
	s.Solver.Settling = false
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
	fields := []solve.Field{l.shown, solve.Velocity, l.adjoint(), solve.AdjointVelocity}
	first, err := s.record(job, flow, framecache.NewPlan(flow, fields, 0, spareBudget), &l.before, &l.Progress)
	if err != nil {
		return err
	}
	if flow, err = iterate(flow); err != nil {
		return err
	}
	second, err := s.record(job, flow, framecache.NewPlan(flow, []solve.Field{l.shown, l.pushed}, 0, spareBudget), &l.after, &l.Progress)
	if err == nil {
		job.Post(func() { l.flow, l.paths, l.losses = flow, first.Vortices, [2]float64{first.Loss, second.Loss} })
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
	if l.still && l.Phase == Forward { // There is nothing to watch.
		seconds *= 2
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

// adjoint is the field that is shown travelling back.
func (l *Lesson) adjoint() solve.Field {
	if l.goal == smokeGoal {
		return solve.AdjointSmoke
	}
	return solve.AdjointVorticity
}

func (l *Lesson) fields() []solve.Field {
	switch {
	case l.Phase == Forward:
		return []solve.Field{l.shown, solve.Velocity}
	case l.Phase == Backward:
		return []solve.Field{l.adjoint(), solve.AdjointVelocity}
	case l.Phase == Update:
		return []solve.Field{l.shown, l.pushed}
	case l.goal == smokeGoal:
		return []solve.Field{l.shown, solve.AdjointSmoke}
	case l.goal == velocityGoal:
		return []solve.Field{solve.Velocity, solve.AdjointVelocity}
	}
	return []solve.Field{l.shown} // A place or a force has no field of differences.
}

// Ends lists where each vortex ended, while that is being compared with its target.
func (l *Lesson) Ends() []solve.VortexPath {
	if l.Phase != Compare {
		return nil
	}
	return l.paths
}

// Caption explains a phase.
func (l *Lesson) Caption(phase Phase) string {
	const kept = " The velocity of each step is kept for the way back."
	switch {
	case !l.Ready:
		return "Running one iteration of the solver on a coarse copy of this scene, to show it slowly…"
	case phase == Forward && l.windless && l.still:
		return "Iteration 1 starts from zero wind, so nothing moves yet. The flow is simulated all the same, from the first step to the last." + kept
	case phase == Forward && l.windless:
		return "Iteration 1 starts from zero wind. The flow is simulated from the first step to the last." + kept
	case phase == Forward:
		return fmt.Sprintf("Iteration %d simulates the flow from the first step to the last, with the present guess at the unknowns.", l.Iteration) + kept
	case phase == Compare:
		return fmt.Sprintf([...]string{
			smokeGoal:    "The smoke is compared with the goal. Red has too much and blue too little. That difference starts the adjoint, and its square adds up to the loss: %.3g.",
			velocityGoal: "The velocity is compared with the goal's. Their difference starts the adjoint velocity, and its square adds up to the loss: %.3g.",
			placeGoal:    "Where each vortex ended is compared with its target. The arrow is the miss. That starts the adjoint, and its square gives the loss: %.3g.",
			forceGoal:    "The fluid's force on the obstacle is averaged over time, and gives the loss: %.3g. The adjoint starts around the obstacle.",
		}[l.goal], l.losses[0])
	case phase == Backward:
		return "The adjoint is carried back in time through the same flow maps. Its velocity says how a push at each place and step would change the loss. The colours are scaled to each step."
	case l.losses[1] >= l.losses[0]:
		return fmt.Sprintf("The unknowns take a step against the adjoint. On this grid the loss went from %.3g to %.3g, so there is little left to gain here.", l.losses[0], l.losses[1])
	}
	return fmt.Sprintf("The unknowns take a step against the adjoint, and the flow is run again. The loss falls from %.3g to %.3g. Next shows the following iteration.", l.losses[0], l.losses[1])
}
