package studio

import (
	"strings"

	"backdraft/adjoint/solve"
	"backdraft/render/export"
	"backdraft/render/export/delivery"
	"backdraft/sim/scene"
	"backdraft/ui/internal/worker"
)

// Export is the state of the latest export.
type Export struct {
	Running  bool
	Activity string
	Progress float64
	Done     bool
}

// StartExport writes the scene as it is now into a folder, in the background. It pauses the solve,
// which would take the device from it, and leave a scene that is no longer the one in the files.
func (s *Studio) StartExport(dir string, options export.Options) {
	if s.Solver.On {
		s.ToggleSolve()
	}
	result := &solve.Result{Scene: s.Scene().Clone(), Iterations: s.Solver.history()}
	s.Export = Export{Running: true, Activity: "starting"}
	var warnings []string
	s.workers.exporter.Start(func(job worker.Job) error {
		options.Progress = func(activity string, done, total int) {
			job.Post(func() { s.Export.Activity, s.Export.Progress = activity, float64(done)/float64(max(total, 1)) })
		}
		options.Warn = func(text string) { warnings = append(warnings, text) }
		return writeFolder(job, result, dir, options)
	}, func(err error) {
		if s.Export = (Export{Done: !s.Failed(unplaced(err))}); s.Export.Done {
			s.Say(strings.Join(append([]string{"Exported to " + dir}, warnings...), "\n"))
		}
	})
}

// writeFolder writes the frames, and then a report that says how that ended.
func writeFolder(job worker.Job, result *solve.Result, dir string, options export.Options) (err error) {
	if err := options.Check(result.Scene, nil); err != nil {
		return err
	}
	d := delivery.New(result.Scene)
	d.Output = &options
	d.Report.SetResult(result)
	if d.Device, err = job.Device(); err != nil {
		return err
	}
	if err := d.Open(dir, result.Scene); err != nil {
		return err
	}
	return d.Deliver(job, result)
}

// SteerLoop adds the keyframes that ask a loop's last step to be as its first, and starts solving for them.
func (s *Studio) SteerLoop(options export.Options) {
	now, edits := s.Scene(), s.known.edits
	s.Export = Export{Running: true, Activity: "running to the loop's first step"}
	var steered *scene.Scene
	var warnings []string
	options.Warn = func(text string) { warnings = append(warnings, text) }
	s.workers.exporter.Start(func(job worker.Job) error {
		device, err := job.Device()
		if err == nil {
			steered, err = options.Steered(job, device, now)
		}
		return err
	}, func(err error) {
		s.Export = Export{Done: !s.Failed(unplaced(err))}
		if err != nil || steered == now || edits != s.known.edits {
			s.warn(warnings...)
			return
		}
		added := s.Edit("loop", func(edited *scene.Scene) error {
			edited.Keyframes = steered.Keyframes
			return nil
		})
		if added && !s.Solver.On {
			s.ToggleSolve()
		}
	})
}

// CancelExport stops the export. The frames already written stay.
func (s *Studio) CancelExport() {
	s.workers.exporter.Cancel()
	s.Export = Export{}
}
