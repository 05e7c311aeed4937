package scene

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/assets/array"
)

// Follow is a goal: the smoke has a moving shape, its figure, at each step on which a frame falls.
type Follow struct {
	Shape   *Shape     `key:",flat"`
	Path    []Pose     `key:"path,inline"`
	Axis    []float64  `key:"axis" check:"3D direction" cure:"leave it out, as a 2D path turns in the plane"` // that the path turns about; nil for z
	Start   float64    `key:"start" least:"0"`                                                                // when frame 0 falls, in seconds
	Stop    *float64   `key:"stop"`                                                                           // nil for the scene's end
	Weight  float64    `key:"weight,always" default:"1" least:"0"`
	Compare Comparison `key:"compare" of:"density opacity" zero:"density"`
	View    View       `key:"view" check:"3D"`
	Feed    float64    `key:"feed" least:"0"` // the most smoke a second that a solve may emit inside the figure
}

// NewFollow returns the goal of following a shape through all of a scene.
func NewFollow(shape *Shape) Follow {
	f := withDefaults[Follow]()
	f.Shape = shape
	return f
}

// AddFollow adds a figure. With the first, keys that are at their defaults take those of a scene file that has one.
func (s *Scene) AddFollow(f Follow) {
	fresh := withDefaults[Scene]()
	if len(s.Follows) == 0 && s.Method.Long == fresh.Method.Long {
		s.Method.Long = max(followLong, s.Method.Short)
	}
	if len(s.Follows) == 0 && s.Wind.Count == fresh.Wind.Count {
		s.Wind.Count = max(s.Wind.Count, s.Domain.windsToFollow())
	}
	s.Follows = append(s.Follows, f)
}

func (f *Follow) check(c *checker, path string) {
	end := float64(c.Domain.Steps) * c.Domain.Dt
	switch {
	case f.Shape == nil:
		c.addf(path, `needs a figure to follow, as in file = "run/*.png"`)
	case f.Stop != nil && *f.Stop < f.Start:
		c.addf(path+".stop", "%g is before start, which is %g; both are times in seconds, so raise stop or leave it out", *f.Stop, f.Start)
	case f.Start > end*(1+1e-9):
		c.addf(path+".start", "%g is past the scene's end, at %g s; lower it, or raise domain.steps", f.Start, end)
	case len(f.Steps(c.Domain)) == 0:
		c.addf(path, "no frame falls on a step after the first, at %g frames a second; raise domain.steps, fps or stop", f.Shape.FrameRate())
	}
	checkPath(c, path, f.Path)
	if c.first == nil {
		c.checkView(path+".view", f.View, f.Steps(c.Domain)...)
	}
}

// Steps lists those from 1 on on which a frame falls, rising and each once. A frame falls on the step that is nearest to its time.
func (f Follow) Steps(d Domain) (steps []int) {
	const rounding = 1e-9
	perStep := f.Shape.FrameRate() * d.Dt
	last := math.Inf(1)
	if f.Stop != nil {
		last = (*f.Stop-f.Start)*f.Shape.FrameRate() + rounding
	}
	for step := 1; step <= d.Steps; step++ {
		begins := (float64(step) - 0.5 - f.Start/d.Dt) * perStep // in frames
		if frame := max(math.Ceil(begins-rounding), 0); frame < begins+perStep-rounding && frame <= last {
			steps = append(steps, step)
		}
	}
	return steps
}

// Covers reports whether a time, in seconds, lies from its start to its stop.
func (f Follow) Covers(time float64) bool {
	const rounding = 1e-9
	return time >= f.Start-rounding && (f.Stop == nil || time <= *f.Stop+rounding)
}

// KeyframeAt returns the goal at a time in seconds, as a keyframe at the nearest step.
// Its shape is the nearest frame, where the path has it at that very time.
func (f Follow) KeyframeAt(d Domain, time float64) (Keyframe, error) {
	k := Keyframe{Step: int(math.Round(time / d.Dt)), Shape: f.Shape.At(time - f.Start), Weight: f.Weight, Compare: f.Compare, View: f.View}
	if len(f.Path) == 0 {
		return k, nil
	}
	var err error
	k.Shape, err = k.Shape.posed(d, Body{Path: f.Path}.At(time, d.Dim()), f.Axis)
	return k, err
}

// FigureOn is TargetOn for one of the scene's Follows, at any time in seconds. The caller owns the result.
func (s *Scene) FigureOn(follow int, time float64, cells []int) (*array.Array, error) {
	k, err := s.Follows[follow].KeyframeAt(s.Domain, time)
	if err != nil {
		return nil, s.at(entry("follow", follow), err)
	}
	return s.drawTarget(k, entry("follow", follow), cells, nil)
}

// firstFigures is the initial smoke of a scene that has no other: the figures that are followed from the start.
func (s *Scene) firstFigures(cells []int) (*array.Array, error) {
	smoke := array.OnCells(cells, 1)
	for i, f := range s.Follows {
		if !f.Covers(s.Domain.Dt / 2) {
			continue
		}
		figure, err := s.FigureOn(i, 0, cells)
		if err != nil {
			return nil, err
		}
		if f.View != "" {
			k, _ := f.KeyframeAt(s.Domain, 0) // It has just been drawn.
			if err := s.giveBody(figure, k, cells); err != nil {
				return nil, s.at(entry("follow", i), err)
			}
		}
		for cell, v := range figure.Data {
			smoke.Data[cell] = max(smoke.Data[cell], v)
		}
	}
	return smoke, nil
}

// giveBody cuts a silhouette that runs through the whole domain down to its solid, or for a picture to a slab of its depth.
func (s *Scene) giveBody(silhouette *array.Array, k Keyframe, cells []int) error {
	solid := k.Shape
	if solid.flat(s.Domain) {
		low, high, err := solid.Bounds(s.Domain)
		if err != nil {
			return err
		}
		if screen := s.Screen(k, cells); screen != nil {
			screen.keepSlab(silhouette, r3.Scale(0.5, r3.Add(asVector(low), asVector(high))), high[2]-low[2])
			return nil
		}
		axis, depth := k.View.Axis(), high[2]-low[2]
		middle := (low[axis] + high[axis]) / 2
		low, high = make([]float64, 3), s.Domain.Extent()
		low[axis], high[axis] = middle-depth/2, middle+depth/2
		solid = BoxShape(low, high)
	}
	cover, err := s.CoverOn(solid, cells)
	if err != nil {
		return err
	}
	for cell, v := range cover.Data {
		silhouette.Data[cell] = min(silhouette.Data[cell], v)
	}
	return nil
}
