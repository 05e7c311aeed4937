package studio

import (
	"errors"

	"backdraft/render/export"
	"backdraft/ui/internal/lane"
)

// Export is the state of the latest export.
type Export struct {
	Running  bool
	Folder   string
	Stage    string
	Progress float64
	Warnings []string
	Done     bool
	Err      error
}

// StartExport writes the scene as it is now into a folder, in the background.
func (s *Studio) StartExport(dir string, options export.Options) {
	now := s.Scene().Clone()
	s.Export = Export{Running: true, Folder: dir, Stage: "starting"}
	s.lanes.exporter.Start(func(job lane.Job) (err error) {
		options.Progress = func(stage string, done, total int) {
			job.Post(func() { s.Export.Stage, s.Export.Progress = stage, float64(done)/float64(max(total, 1)) })
		}
		options.Warn = func(text string) { job.Post(func() { s.Export.Warnings = append(s.Export.Warnings, text) }) }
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
		s.Export.Running, s.Export.Done, s.Export.Err = false, err == nil, err
		if err == nil {
			s.Say("Exported to " + dir)
		}
	})
}

// CancelExport stops the export. The frames already written stay.
func (s *Studio) CancelExport() {
	s.lanes.exporter.Cancel()
	s.Export = Export{}
}
