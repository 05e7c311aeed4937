package studio

import (
	"backdraft/adjoint/solve"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/worker"
)

// keepSettling carries winds that were solved on a coarser grid to the scene's own, so that a pause keeps what was on show.
func (s *Studio) keepSettling() {
	v, now, session := &s.Solver, s.Scene(), s.Solver.session
	if v.On || v.unsettled || s.Lesson != nil || s.Doc.Reshaping() || s.workers.solver.Busy() || !solve.NeedsCarry(now) {
		return
	}
	v.Settling = true
	s.outdateReplays()
	s.workers.solver.Start(func(job worker.Job) error {
		device, err := job.Device()
		if err == nil {
			now, err = session.Settle(job, device, now.Clone())
		}
		return err
	}, func(err error) {
		if v.Settling, v.unsettled = false, s.Failed(unplaced(err)) || solve.NeedsCarry(now); !v.unsettled {
			s.Doc.Adopt(now, document.Equivalent)
			s.known.flow = s.Doc.Flow()
		}
	})
}

// settled is keepSettling for a job that writes a scene out.
func settled(job worker.Job, flow *scene.Scene) (*scene.Scene, error) {
	if !solve.NeedsCarry(flow) {
		return flow, nil
	}
	device, err := job.Device()
	if err != nil {
		return nil, err
	}
	return solve.Carry(job, device, flow.Clone())
}
