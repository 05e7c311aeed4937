package export

import (
	"io"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/render/export/internal/exr"
)

type exrScreen struct {
	job   *job
	field solve.Field
}

func (s exrScreen) show(step int, picture *render.Layers) error {
	var channels []exr.Channel
	for name, values := range picture.Channels {
		// A flipbook alone may have asked for the motion.
		if s.job.Passes || name != render.MotionX && name != render.MotionY {
			channels = append(channels, exr.Channel{Name: name, Values: values, Full: name == render.DepthChannel})
		}
	}
	return s.job.folder.frame(s.job.frameName(s.field, step, EXR), func(w io.Writer) error {
		return exr.Write(w, picture.Width, picture.Height, channels)
	})
}

func (exrScreen) finish() error { return nil }
func (exrScreen) close()        {}
