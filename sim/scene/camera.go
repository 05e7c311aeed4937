package scene

import (
	"context"
	"image"
	"math"
	"slices"

	"backdraft/assets/footage"
)

const mostSteps = 100000

// Measured reports whether a solve measures the flow in the scene's footage, frame against frame, and does not
// carry its first frame as smoke. Particles, a mask and an unseen side each ask for that.
func (s *Scene) Measured() bool {
	f := s.Footage
	return f != nil && s.Domain.Dim() == 2 && (f.Particles || f.Mask != nil || f.Flow != nil || s.Boundary.Has(Unseen, 2))
}

func (f *Footage) part() footage.Part {
	part := footage.Part{First: f.First, Last: f.Last}
	if c := f.Crop; c != [4]int{} {
		part.Crop = image.Rect(c[0], c[1], c[0]+c[2], c[1]+c[3])
	}
	return part
}

// decodeCamera sets the domain's width, dt and steps from what is known of the camera.
func (f *Footage) decodeCamera(d *decoder) {
	s, domain := d.soFar, table{&d.faults, "", d.doc.root}.child("domain")
	pixelSize, interval := f.PixelSize, f.Interval
	f.PixelSize, f.Interval = 0, 0
	sets := func(key, target string, value float64) bool {
		switch {
		case value == 0:
		case !(value > 0 && value < maxQuantity):
			d.addf(key, "must be more than 0 and finite, not %g", value)
		case domain.has(target) && !d.doc.fromOverride(key):
			d.addf(key, "sets domain.%s, which the scene gives too; remove one of them", target)
		}
		return value != 0 && d.first == nil
	}
	if sets("footage.interval", "dt", interval) {
		s.Domain.Dt = interval / float64(max(f.Every, 1))
	}
	scaled, whole := sets("footage.pixel_size", "width", pixelSize), s.Measured() && !domain.has("steps")
	if scaled && f.clip == nil {
		d.addf("footage.pixel_size", "only a file has pixels of a known size; set domain.width")
	}
	if f.clip == nil || d.first != nil || !scaled && !whole || f.Every < 1 {
		return
	}
	if f.checkPart(&checker{&d.faults, s}); d.first != nil {
		return
	}
	if whole {
		d.first = s.SpanFootage(context.Background())
	}
	if d.first == nil && scaled {
		var pixels float64
		pixels, d.first = s.PixelsAcross(context.Background())
		s.Domain.Width = pixelSize * pixels
	}
	if d.first == nil && scaled && interval == 0 && !domain.has("dt") {
		d.first = s.takeRecordedInterval(context.Background())
	}
}

// takeRecordedInterval sets the domain's dt by the frame rate of the footage's file, if it has one.
func (s *Scene) takeRecordedInterval(ctx context.Context) error {
	c, err := s.Clip(ctx)
	if c != nil && c.Interval > 0 {
		s.Domain.Dt = c.Interval / float64(s.Footage.Every)
	}
	return err
}

// SpanFootage sets the domain's steps to reach the last frame of the footage's file, if it has one.
func (s *Scene) SpanFootage(ctx context.Context) error {
	longest := *s
	longest.Domain.Steps = mostSteps
	c, err := longest.Clip(ctx)
	if c == nil || err != nil {
		return err
	}
	steps := max(int(math.Ceil(c.Times[len(c.Times)-1])), 1) * s.Footage.Every
	if steps >= mostSteps {
		return s.Errorf("footage.last", "the clip needs %d steps or more, which is the limit; pick a part of it with first and last", mostSteps)
	}
	s.Domain.Steps = steps
	return nil
}

// PixelsAcross is how many pixels of the footage's file span the domain's width, or 0 if there is no file.
func (s *Scene) PixelsAcross(ctx context.Context) (float64, error) {
	c, err := s.Clip(ctx)
	if c == nil || err != nil {
		return 0, err
	}
	shown, _, err := c.Shown(ctx)
	cells := s.Domain.Cells
	return min(float64(shown.Dx()), float64(shown.Dy()*cells[0])/float64(cells[1])), s.at("footage.file", err)
}

func (f *Footage) checkPart(c *checker) {
	if f.Crop != [4]int{} && (slices.Min(f.Crop[:2]) < 0 || slices.Min(f.Crop[2:]) < minCells) {
		c.addf("footage.crop", "needs [left, top, width, height] in pixels, with a width and a height of %d or more, not %s", minCells, brief(list(f.Crop[:])))
	}
	if f.First < 0 || f.Last != 0 && f.Last <= f.First {
		c.addf("footage.last", "must be after footage.first, and they count from 0; they are %d and %d", f.Last, f.First)
	}
}

func (f *Footage) checkCamera(c *checker) {
	f.checkPart(c)
	for _, k := range []struct {
		name              string
		given, file, flat bool
	}{
		{"first", f.First != 0, true, false}, {"last", f.Last != 0, true, false}, {"crop", f.Crop != [4]int{}, true, false},
		{"particles", f.Particles, false, true}, {"mask", f.Mask != nil, false, true}, {"flow", f.Flow != nil, false, true},
	} {
		if k.given && k.file && f.Truth != nil {
			c.addf("footage."+k.name, "picks from a file, and this footage is of a scene; leave it out")
		} else if k.given && k.flat && c.Domain.Dim() == 3 {
			c.addf("footage."+k.name, "is for a camera's pictures, which are 2D, and this scene is 3D; leave it out")
		}
	}
	if f.PixelSize != 0 || f.Interval != 0 {
		c.addf("footage", "pixel_size and interval are only read from a file; set the domain's Width and Dt")
	}
	if f.Planar && !f.Particles {
		c.addf("footage.planar", "is only for particles, as the flow of dye is always taken to lie in the plane; leave it out")
	}
	if f.Flow == nil {
		return
	}
	c.add("footage.flow", f.Flow.Check())
	if ours, theirs := c.Domain.Cells, f.Flow.Cells; c.first == nil && math.Abs(float64(ours[0]*theirs[1])/float64(ours[1]*theirs[0])-1) > 0.02 {
		c.addf("footage.flow", "was measured on %s cells, and domain.cells has other proportions; remove it and solve again", list(theirs[:]))
	}
}
