package studio

import (
	"backdraft/adjoint/solve"
	"backdraft/ui/internal/worker"
)

// GradientCheck is the latest comparison of the adjoint's gradients with finite differences. An edit discards it.
type GradientCheck struct {
	Running  bool
	Progress float64
	Results  []solve.GradientCheck
}

// StartCheck pauses any solve, and checks the scene as it is: on its own grid, or on three.
func (s *Studio) StartCheck(grids bool) {
	if s.Solver.On {
		s.ToggleSolve()
	}
	flow := s.Scene().Clone()
	s.Check, s.Playing = GradientCheck{Running: true}, false
	var results []solve.GradientCheck
	s.workers.checker.Start(func(job worker.Job) error {
		if _, err := advise(flow); err != nil {
			return err
		}
		device, err := job.Device()
		if err != nil {
			return err
		}
		results, err = solve.CheckGradients(job, device, flow, solve.CheckOptions{Grids: grids, Progress: func(done, total int) {
			job.Post(func() { s.Check.Progress = float64(done) / float64(max(total, 1)) })
		}})
		return err
	}, func(err error) {
		if s.Check = (GradientCheck{}); !s.Failed(unplaced(err)) {
			s.Check.Results = results
		}
	})
}

// CancelCheck stops the check, and forgets its results.
func (s *Studio) CancelCheck() {
	s.workers.checker.Cancel()
	s.Check = GradientCheck{}
}
