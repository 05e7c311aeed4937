package measure

import (
	"context"
	"math"
	"slices"

	"backdraft/adjoint/internal/track"
	"backdraft/assets/array"
	"backdraft/assets/footage"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// source gives a scene's frames one at a time, from its file or from the scene that it films.
type source struct {
	device *gpu.Device
	scene  *scene.Scene
	clip   *footage.Clip // nil for a scene that is filmed
	times  []float64     // of the frames within the scene's steps
	truth  array.Faces   // the initial velocity of a scene that has been filmed, in the world's units

	mask *array.Array // of the latest frame
}

func newSource(ctx context.Context, d *gpu.Device, s *scene.Scene) (*source, error) {
	r, last := &source{device: d, scene: s}, float64(s.Domain.Steps)/float64(s.Footage.Every)
	clip, err := s.Clip(ctx)
	if err != nil {
		return nil, err
	}
	r.clip = clip
	for frame := 0.0; clip == nil && frame <= last; frame++ {
		r.times = append(r.times, frame)
	}
	if clip != nil {
		r.times = slices.DeleteFunc(slices.Clone(clip.Times), func(time float64) bool { return time > last })
	}
	switch {
	case len(r.times) >= 2:
		return r, nil
	case len(clip.Times) >= 2:
		return nil, s.Errorf("domain.steps", "%d ends before the footage's second frame; raise it to %.0f or more", s.Domain.Steps, math.Ceil(clip.Times[1]*float64(s.Footage.Every)))
	}
	return nil, s.Errorf("footage.file", "%s has only one frame, and footage needs two or more; for a still picture use [smoke] with color = true", s.Footage.File)
}

// fitted is how many frames the solver may see.
func (r *source) fitted() int {
	if fit := r.scene.Footage.Fit; fit > 0 {
		return min(fit, len(r.times))
	}
	return len(r.times)
}

// startsPair reports whether a frame is the first of a double frame, which no flow joins to the one before.
func (r *source) startsPair(frame int) bool { return r.clip != nil && r.clip.StartsPair(frame) }

// each visits the first frames. Their masks cover the obstacles too.
func (r *source) each(ctx context.Context, count int, visit func(track.Picture) error) error {
	frame := 0
	next := func(pixels *array.Array) (err error) {
		moves := slices.ContainsFunc(r.scene.Obstacles, func(o scene.Shape) bool { return len(o.Body.Path) > 0 })
		if frame == 0 || moves {
			r.mask, err = r.scene.MaskOn(ctx, pixels.Shape[1], pixels.Shape[0], r.times[frame]*float64(r.scene.Footage.Every)*r.scene.Domain.Dt)
		}
		if frame++; err != nil {
			return err
		}
		return visit(track.Picture{Time: r.times[frame-1], Pixels: pixels, Mask: r.mask})
	}
	if r.scene.Footage.Truth != nil {
		return r.film(ctx, count, next)
	}
	for pixels, err := range r.scene.FootagePixels(ctx) {
		if err == nil {
			err = next(pixels)
		}
		if err != nil || frame == count {
			return err
		}
	}
	return nil
}

// opening returns the first frames.
func (r *source) opening(ctx context.Context, count int) (pictures []track.Picture, err error) {
	err = r.each(ctx, count, func(p track.Picture) error {
		pictures = append(pictures, p)
		return nil
	})
	return pictures, err
}
