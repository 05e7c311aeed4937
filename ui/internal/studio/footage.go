package studio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"backdraft/adjoint/solve"
	"backdraft/assets/footage"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

// A new scene's grid suits painting. A measurement needs fewer cells, as it takes its detail from the pixels.
const measuredCells = 128

// ImportFootage makes a video, a GIF, a folder, a pattern or one image's numbered sequence the goal.
// With no keyframes to keep, the scene is set up for what the clip shows.
func (s *Studio) ImportFootage(path string) {
	s.editSlowly("footage", path, func(ctx context.Context, trial *scene.Scene) (*scene.Scene, error) {
		return withFootage(ctx, trial, path)
	}, func() {
		filmed := s.Scene()
		s.Sketch.announce = true
		if s.View.showFootage(filmed); filmed.Measured() {
			s.Seek(0)
			s.Tools.Choose(Brush)
			s.Selected = document.Slot{}
			shows := map[bool]string{true: "particles", false: "a flow that leaves the picture"}[filmed.Footage.Particles]
			s.Say(fmt.Sprintf("The clip shows %s, so its sides are unseen. Paint over anything to ignore, and press Enter.", shows))
		}
	})
}

func withFootage(ctx context.Context, s *scene.Scene, path string) (filmed *scene.Scene, err error) {
	if files, _ := footage.Files(sequenceOf(path)); len(files) > 1 && isStill(ctx, path) {
		path = sequenceOf(path)
	}
	if s.Footage, err = scene.NewFootage(path, min(3, s.Domain.Steps)); err != nil {
		return nil, err
	}
	if len(s.Keyframes) == 0 && slices.Equal(s.Solve.Vary, []scene.Unknown{scene.VaryWind}) {
		s.Solve.Vary = []scene.Unknown{scene.VaryVelocity}
	}
	if err := s.Check(); err != nil {
		return nil, err
	}
	if len(s.Keyframes) == 0 {
		if filmed, err = solve.SuitFootage(ctx, document.Coarse(s, measuredCells)); err != nil || filmed.Measured() {
			return filmed, err
		}
	}
	_, err = s.SmokeOn(s.Domain.Cells)
	return s, err
}

// Reframe changes which frames or pixels of the footage count. A measured scene forgets its flow, and fits itself to what is left.
func (s *Studio) Reframe(label string, change func(*scene.Footage)) {
	if s.Scene().Footage != nil {
		s.editSlowly(label, s.Scene().Footage.File, func(ctx context.Context, trial *scene.Scene) (*scene.Scene, error) {
			return trial, unplaced(reframe(ctx, trial, change))
		}, func() {})
	}
}

func reframe(ctx context.Context, s *scene.Scene, change func(*scene.Footage)) error {
	if s.Footage == nil {
		return errors.New("the footage has been removed")
	}
	crop := s.Footage.Crop
	before, err := s.PixelsAcross(ctx)
	change(s.Footage)
	s.Footage.Flow = nil
	if err = cmp.Or(err, s.Check()); err != nil || !s.Measured() {
		return err
	}
	if now := s.Footage.Crop; crop != now {
		perPixel := float64(slices.Max(s.Domain.Cells)) / float64(max(now[2], now[3]))
		for axis, pixels := range now[2:] {
			s.Domain.Cells[axis] = max(int(math.Round(perPixel*float64(pixels))), 8)
		}
		after, err := s.PixelsAcross(ctx)
		if err != nil {
			return err
		}
		document.Rescale(s, s.Domain.Width*after/before) // A pixel keeps its size.
	}
	return s.SpanFootage(ctx)
}

// Clip is what the window shows of the footage's file.
type Clip struct {
	Frames       int     // within the scene's steps
	PixelsAcross float64 // the domain's width; 0 with no file
	Crop         []int   // as the footage's, but also if that is the whole frame
}

func describeClip(ctx context.Context, s *scene.Scene) (c Clip, err error) {
	if s.Footage == nil {
		return c, nil
	}
	c.Frames = s.Domain.Steps/s.Footage.Every + 1
	clip, err := s.Clip(ctx)
	if clip == nil {
		return c, err
	}
	shown, _, err := clip.Shown(ctx)
	if err != nil {
		return c, err
	}
	if len(clip.Times) < 2 {
		return c, fmt.Errorf("%s has only one frame, and footage needs two or more", s.Footage.File)
	}
	c.Frames, c.Crop = min(c.Frames, int(clip.Times[len(clip.Times)-1]+1e-6)+1), []int{shown.Min.X, shown.Min.Y, shown.Dx(), shown.Dy()}
	c.PixelsAcross, err = s.PixelsAcross(ctx)
	return c, err
}
