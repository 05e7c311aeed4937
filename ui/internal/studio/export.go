package studio

import (
	"errors"

	"backdraft/render/export"
	"backdraft/ui/internal/worker"
)

// Export is the state of the latest export.
type Export struct {
	Running  bool
	Activity string
	Progress float64
	Done     bool
}

// StartExport writes the scene as it is now into a folder, in the background.
func (s *Studio) StartExport(dir string, options export.Options) {
	now := s.Scene().Clone()
	s.Export = Export{Running: true, Activity: "starting"}
	report := "Exported to " + dir
	s.workers.exporter.Start(func(job worker.Job) (err error) {
		options.Progress = func(activity string, done, total int) {
			job.Post(func() { s.Export.Activity, s.Export.Progress = activity, float64(done)/float64(max(total, 1)) })
		}
		options.Warn = func(text string) { report += "\n" + text }
		if err := options.Check(now, nil); err != nil {
			return err
		}
		device, err := job.Device()
		if err != nil {
			return err
		}
		folder, err := export.OpenFolder(dir)
		if err != nil {
			return err
		}
		_, err = export.Write(job, device, now, folder, options)
		return errors.Join(err, folder.Close())
	}, func(err error) {
		if s.Export = (Export{Done: !s.Failed(unplaced(err))}); s.Export.Done {
			s.Say(report)
		}
	})
}

// CancelExport stops the export. The frames already written stay.
func (s *Studio) CancelExport() {
	s.workers.exporter.Cancel()
	s.Export = Export{}
}
