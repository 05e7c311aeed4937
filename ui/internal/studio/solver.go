package studio

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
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
	Settling   bool // a result from a coarser grid is being carried to the scene's own
	Status     string
	Planning   float64 // how much of the first guess is done, while it is being made; else 0
	Iterations int
	Spent      time.Duration
	Losses     []Loss
	Shortfalls []string // where a finished solve ended far from its goal, and what to try

	preview   *framecache.Strip // the smoke of the best result so far
	session   *solve.Session    // belongs to the solver's worker
	pushes    pushes
	unsettled bool // settling has failed
	adoption  document.Adoption
	stretch   int
	edits     int // that had been made when the stretch began
	started   time.Time
}

// Loss is one iteration's. Those of one Stretch share a goal and a grid, and so can be compared.
type Loss struct {
	solve.Iteration
	Number, Stretch int
	edits           int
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
	if s.Solver.Settling {
		s.workers.solver.Cancel()
	}
	s.Notice, s.Solver.Settling, s.Solver.Shortfalls = Notice{}, false, nil
	s.assumeLeastDrag()
	s.Solver.On, s.Solver.Finished, s.Solver.adoption, s.Solver.started = true, false, document.First, time.Now()
	if !s.Playing {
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
	v.Spent, v.On, v.Status, v.Planning = v.Elapsed(), false, "", 0
	s.outdateReplays() // They may be on a coarser grid.
	if v.preview != nil {
		s.replays[0].SetStale(solve.Smoke, *v.preview)
	}
	v.preview = nil
}

// keepSolving starts the solve again after each edit or pause, from the unknowns that the document has by then.
func (s *Studio) keepSolving() {
	if !s.Solver.On || s.workers.solver.Busy() || s.Doc.Reshaping() {
		return
	}
	problem, session := s.Scene(), s.Solver.session
	if s.Solver.edits != s.known.edits {
		s.Solver.stretch, s.Solver.edits = s.Solver.stretch+1, s.known.edits
	}
	s.Solver.Status, s.Solver.Planning = "starting", 0
	s.workers.solver.Start(func(job worker.Job) error { return s.solveOn(job, session, problem) }, func(err error) {
		s.stopSolving()
		if s.Solver.Finished = !s.Failed(unplaced(err)); err != nil && s.Playing && s.forSolve {
			s.Seek(s.home)
		}
	})
}

func (s *Studio) solveOn(job worker.Job, session *solve.Session, problem *scene.Scene) error {
	if _, err := advise(problem); err != nil {
		return err
	}
	device, err := job.Device()
	if err != nil {
		return err
	}
	var preview *framecache.Strip // goes with its iteration, so that a pause cannot come between them
	result, err := session.Solve(job, device, problem.Clone(), solve.Options{
		Status:   func(status string) { job.Post(func() { s.Solver.Status = status }) },
		Planning: func(part float64) { job.Post(func() { s.Solver.Planning = part }) },
		Preview:  func(frames []solve.Frame) { preview = &framecache.Strip{Frames: slices.Clone(frames)} },
		ShapeGradient: func(gradient *array.Array) {
			latest := newPushes(gradient)
			job.Post(func() { s.Solver.pushes = latest })
		},
		Improved: func(it solve.Iteration, best *scene.Scene) {
			best, shown, renderer, bytes := best.Clone(), preview, device.Renderer(), device.Bytes()
			job.Post(func() {
				s.Solver.preview = cmp.Or(shown, s.Solver.preview)
				s.Machine.Renderer, s.Machine.DeviceBytes = renderer, bytes
				it.Seconds = s.Solver.Elapsed().Seconds() // over pauses and edits too
				s.Solver.record(it)
				s.Solver.Planning = 0
				s.adopt(best)
			})
		},
	})
	if err == nil {
		job.Post(func() {
			s.adopt(result.Scene)
			s.Solver.Shortfalls = result.Warnings
			s.warn(result.Warnings...)
		})
	}
	return err
}

// advise is solve.Advise, with the cures of the window in place of those of a scene file.
func advise(s *scene.Scene) (warnings []string, err error) {
	shapes := slices.ContainsFunc(s.Keyframes, func(k scene.Keyframe) bool { return k.Shape != nil })
	switch {
	case !hasGoal(s):
		return nil, errors.New("there is no goal to solve for: press End and paint or type a keyframe, give a vortex a target or an obstacle a force, or import footage")
	case shapes && !document.HasSmoke(s) && !s.Varies(scene.VarySmoke):
		return nil, errors.New("there is no smoke to bring to the keyframe: press Home and paint or type some, or place a source")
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
	return len(s.Keyframes)+len(s.Follows)+len(s.Forces) > 0 || s.Footage != nil || slices.ContainsFunc(s.Vortices, HasTarget)
}

func (s *Studio) adopt(best *scene.Scene) {
	s.Doc.Adopt(best, s.Solver.adoption)
	s.known.flow = s.Doc.Flow()
	if slices.ContainsFunc(best.Solve.Vary, reshapes) {
		s.known.shapes++
	}
	if s.Solver.adoption == document.First {
		s.Solver.adoption = document.Further
	}
}

// reshapes reports whether an unknown changes what the sketch draws.
func reshapes(u scene.Unknown) bool {
	return u == scene.VarySmoke || strings.HasPrefix(string(u), "obstacle.") || strings.HasPrefix(string(u), "source.")
}

func (v *Solver) record(it solve.Iteration) {
	if n := len(v.Losses); n > 0 && !slices.Equal(v.Losses[n-1].Cells, it.Cells) {
		v.stretch++
	}
	v.Iterations++
	v.Losses = append(v.Losses, Loss{it, v.Iterations, v.stretch, v.edits})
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
