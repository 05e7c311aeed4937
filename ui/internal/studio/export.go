package studio

import (
	"errors"

	"backdraft/render/export"
	"backdraft/ui/internal/lane"
)

// Export is the state of the latest export.
type Export struct {
	Running  bool
	Stage    string
	Progress float64
	Done     bool
}

// StartExport writes the scene as it is now into a folder, in the background.
func (s *Studio) StartExport(dir string, options export.Options) {
	now := s.Scene().Clone()
	s.Export = Export{Running: true, Stage: "starting"}
	report := "Exported to " + dir
	s.lanes.exporter.Start(func(job lane.Job) (err error) {
		options.Progress = func(stage string, done, total int) {
			job.Post(func() { s.Export.Stage, s.Export.Progress = stage, float64(done)/float64(max(total, 1)) })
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
	s.lanes.exporter.Cancel()
	s.Export = Export{}
}
