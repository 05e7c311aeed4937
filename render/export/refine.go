package export

import (
	"context"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// journalName is the folder in which an unfinished refinement keeps its work.
const journalName = "refining"

// refined returns the scene whose cells the files will have, and the options for that scene.
func (o Options) refined(s *scene.Scene) (*scene.Scene, Options, error) {
	if o.Refine == nil {
		return s, o, nil
	}
	fine, err := o.Refine.Scene(s)
	o.Refine = nil
	return fine, o, err
}

func writeRefined(ctx context.Context, dev *gpu.Device, s *scene.Scene, folder *Folder, o Options) (*solve.Summary, error) {
	how := *o.Refine
	fine, o, err := o.refined(s)
	if err != nil {
		return nil, err
	}
	if how.Journal == "" {
		how.Journal = folder.Path(journalName)
	}
	summary, err := write(ctx, dev, fine, folder, o, func(replay solve.ReplayOptions) (*solve.Summary, error) {
		return solve.Refine(ctx, dev, s, how, replay)
	})
	if err != nil {
		return nil, err
	}
	return summary, how.Forget()
}
