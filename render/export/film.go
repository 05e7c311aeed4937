package export

import (
	"cmp"
	"context"
	"image"
	"slices"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/sim/scene"
)

// film makes one field's pictures. Its steps wait on a reel, because a steady range needs them
// all, and an adjoint's arrive backward. Drawing in batches also keeps out of the replay's timing.
type film struct {
	*job
	info    render.Info
	reel    *reel
	colors  render.Range
	settled bool // the range is final
	shown   screens[*image.NRGBA]
	layered screens[*render.Layers]
}

func (j *job) newFilm(field solve.Field) *film {
	info, _ := render.Describe(field, j.scene.Domain.Dim())
	f := &film{job: j, info: info, reel: newReel(j.folder.dir)}
	fps := j.FPS
	if field == solve.Target && j.scene.Footage == nil && len(j.scene.Follows) == 0 {
		fps = 1 // Keyframes are a slide show.
	}
	f.shown, f.layered = j.newScreens(string(field), j.Formats, fps), j.newLayerScreens(field)
	if j.Range.IsSet() && (info.Kind != render.Density || !j.mapsColors()) {
		f.colors, f.settled = j.Range, true
	}
	return f
}

// mapsColors reports whether any field has a colour map. A range is then meant for it, not for smoke.
func (j *job) mapsColors() bool {
	return slices.ContainsFunc(j.Fields, func(field solve.Field) bool { return j.kind(field) != render.Density })
}

func (f *film) take(frame solve.Frame) error {
	frame.Cells, frame.Faces = render.Centered(frame), nil
	if !f.settled {
		look := f.scene.ShownLook()
		f.colors = f.colors.Union(render.RangeFor(look, f.scene.Domain, frame))
		// Smoke that is only carried about has its range from the first step.
		f.settled = frame.Field == solve.Smoke && (len(f.scene.Sources) == 0 || look.Style == scene.SmokeStyle)
	}
	if f.settled && !f.info.Adjoint && !f.reel.fits(frame.Cells) {
		if err := f.drawReel(func(int, int) {}); err != nil {
			return err
		}
	}
	return f.reel.put(frame.Step, frame.Cells)
}

func (f *film) finish() error {
	err := f.drawReel(func(done, total int) { f.Progress("drawing "+string(f.info.Field), done, total) })
	if err != nil {
		return err
	}
	return cmp.Or(f.shown.finish(), f.layered.finish())
}

func (f *film) drawReel(progress func(done, total int)) error {
	defer f.reel.empty()
	frame := func(step int) (solve.Frame, error) {
		cells, err := f.reel.get(step)
		return solve.Frame{Field: f.info.Field, Step: step, Cells: cells}, err
	}
	transparent := !f.Opaque && slices.Contains(f.Formats, PNG)
	err := project(f.ctx, f.shown, f.reel.steps(), progress, func(step int) (*image.NRGBA, error) {
		values, err := frame(step)
		if err != nil {
			return nil, err
		}
		return f.painter.paint(values, f.colors, transparent)
	})
	if err != nil {
		return err
	}
	return project(f.ctx, f.layered, f.reel.steps(), progress, func(step int) (*render.Layers, error) {
		values, err := frame(step)
		if err != nil {
			return nil, err
		}
		return f.painter.layers(values, f.colors)
	})
}

func (f *film) close() {
	f.reel.empty()
	f.shown.close()
	f.layered.close()
}

// project draws each step on this goroutine, which has the device, while another encodes the last.
func project[P picture](ctx context.Context, to screens[P], steps []int, progress func(done, total int), draw func(int) (P, error)) error {
	if len(to) == 0 {
		return nil
	}
	encoded := make(chan error, 1)
	encoded <- nil
	for i, step := range steps {
		picture, err := draw(step)
		if err = cmp.Or(<-encoded, err, ctx.Err()); err != nil {
			return err
		}
		go func() { encoded <- to.show(step, picture) }()
		progress(i+1, len(steps))
	}
	return <-encoded
}
