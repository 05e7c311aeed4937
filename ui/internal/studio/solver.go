package studio

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"backdraft/adjoint/solve"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/framecache"
	"backdraft/ui/internal/worker"
)

// mostLosses bounds the plot's memory over a solve that runs for days.
const mostLosses = 5000

// Solver is the state of the solve.
type Solver struct {
	On         bool
	Finished   bool // it stopped by itself, and nothing was edited since
	Status     string
	Iterations int
	Spent      time.Duration
	Losses     []Loss
	Shortfalls []string // where a finished solve ended far from its goal, and what to try

	preview  *framecache.Strip // the smoke of the best result so far
	adoption document.Adoption
	stretch  int
	started  time.Time
}

// Loss is one iteration's. Those of one Stretch share a goal and a grid, and so can be compared.
type Loss struct {
	solve.Iteration
	Number, Stretch int
}

// ToggleSolve starts or pauses solving. The best result plays in a loop meanwhile.
func (s *Studio) ToggleSolve() {
	if s.Solver.On {
		s.workers.solver.Cancel()
		if s.stopSolving(); s.Playing && s.forSolve {
			s.showResult()
		}
		return
	}
	s.EndLesson()
	s.Solver.On, s.Solver.Finished, s.Solver.adoption, s.Solver.started = true, false, document.First, time.Now()
	if s.Notice = (Notice{}); !s.Playing {
		s.Playing, s.forSolve, s.home = true, true, s.Step
	}
}

// Demonstrate solves without counting the result as unsaved work.
func (s *Studio) Demonstrate() {
	s.ToggleSolve()
	s.Solver.adoption = document.Demonstration
}

// Elapsed is the time spent solving this document.
func (v Solver) Elapsed() time.Duration { return v.elapsedAt(time.Now()) }

func (v Solver) elapsedAt(now time.Time) time.Duration {
	if v.On {
		return v.Spent + max(now.Sub(v.started), 0)
	}
	return v.Spent
}

func (s *Studio) stopSolving() {
	v := &s.Solver
	v.Spent, v.On, v.Status = v.Elapsed(), false, ""
	if v.preview != nil && len(s.replays[0].Fresh(solve.Smoke).Frames) == 0 {
		s.replays[0].SetStale(solve.Smoke, *v.preview)
	}
	v.preview = nil
}

// keepSolving starts the solve afresh after each edit, from the unknowns that the document has by then.
func (s *Studio) keepSolving() {
	if !s.Solver.On || s.workers.solver.Busy() || s.Doc.Reshaping() {
		return
	}
	problem := s.Scene()
	s.Solver.stretch++
	s.Solver.Status = "starting"
	s.workers.solver.Start(func(job worker.Job) error { return s.solveOn(job, problem) }, func(err error) {
		s.stopSolving()
		if s.Solver.Finished = !s.Failed(unplaced(err)); err != nil && s.Playing && s.forSolve {
			s.Seek(s.home)
		}
	})
}

func (s *Studio) solveOn(job worker.Job, problem *scene.Scene) error {
	if _, err := advise(problem); err != nil {
		return err
	}
	device, err := job.Device()
	if err != nil {
		return err
	}
	result, err := solve.Solve(job, device, problem.Clone(), solve.Options{
		Status: func(status string) { job.Post(func() { s.Solver.Status = status }) },
		Preview: func(frames []solve.Frame) {
			strip := &framecache.Strip{Frames: slices.Clone(frames)}
			job.Post(func() { s.Solver.preview = strip })
		},
		Improved: func(it solve.Iteration, best *scene.Scene) {
			best, renderer, bytes := best.Clone(), device.Renderer(), device.Bytes()
			job.Post(func() {
				s.Machine.Renderer, s.Machine.DeviceBytes = renderer, bytes
				it.Seconds = s.Solver.Elapsed().Seconds() // over pauses and edits too
				s.Solver.record(it)
				s.adopt(best)
			})
		},
	})
	if err == nil {
		job.Post(func() { s.adopt(result.Scene) })
	}
	return err
}

// advise is solve.Advise, with the cures of the window in place of those of a scene file.
func advise(s *scene.Scene) (warnings []string, err error) {
	shapes := slices.ContainsFunc(s.Keyframes, func(k scene.Keyframe) bool { return k.Shape != nil })
	switch {
	case !hasGoal(s):
		return nil, errors.New("there is no goal to solve for: press End and paint or type a keyframe, give a vortex a target, or import footage")
	case shapes && s.Smoke == nil && s.Footage == nil:
		return nil, errors.New("there is no smoke to bring to the keyframe: press Home and paint or type some")
	}
	if warnings, err = solve.Advise(s); err != nil {
		return nil, fmt.Errorf("cannot solve: %s", Plain(unplaced(err)))
	}
	for i, warning := range warnings {
		warnings[i] = strings.Replace(warning, "match_volume = true", "Match in the Shapes tab", 1)
	}
	return warnings, nil
}

func hasGoal(s *scene.Scene) bool {
	return len(s.Keyframes) > 0 || s.Footage != nil || slices.ContainsFunc(s.Vortices, HasTarget)
}

func (s *Studio) adopt(best *scene.Scene) {
	s.Doc.Adopt(best, s.Solver.adoption)
	s.known.flow = s.Doc.Flow()
	if s.Solver.adoption == document.First {
		s.Solver.adoption = document.Further
	}
}

func (v *Solver) record(it solve.Iteration) {
	if n := len(v.Losses); n > 0 && !slices.Equal(v.Losses[n-1].Cells, it.Cells) {
		v.stretch++
	}
	v.Iterations++
	v.Losses = append(v.Losses, Loss{it, v.Iterations, v.stretch})
	if len(v.Losses) > mostLosses {
		v.Losses = slices.Delete(v.Losses, 0, mostLosses/10)
	}
}

func (v *Solver) history() []solve.Iteration {
	iterations := make([]solve.Iteration, len(v.Losses))
	for i, l := range v.Losses {
		iterations[i] = l.Iteration
	}
	return iterations
}

// ShowsImprovement reports whether the canvas has a flow that the solve has improved. Its first iteration is only the start.
func (s *Studio) ShowsImprovement() bool {
	shown := s.pictures.shots[0].pane.Picture.Frame.Cells
	return s.Solver.Iterations > 1 && s.Solver.preview != nil &&
		slices.ContainsFunc(s.Solver.preview.Frames, func(f solve.Frame) bool { return f.Cells == shown })
}
