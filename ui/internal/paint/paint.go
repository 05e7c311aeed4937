package paint

import (
	"cmp"
	"errors"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/assets/array"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

// ErrUntouched is a stroke's answer until it has changed something.
var ErrUntouched = errors.New("there is nothing to erase here")

// Ground is what a stroke goes on.
type Ground int

// The grounds.
const (
	Shapes Ground = iota // the smoke or the keyframe at the brush's step; where footage is measured, its mask
	Obstacles
	Kept // the parts of obstacles that a solve must leave as they are
)

// Brush says what a stroke does.
type Brush struct {
	Radius   float64 // in world units
	Softness float64 // from 0 for a hard edge, to 1 for one that fades from the centre
	Flow     float64 // how much one pass lays, up to 1, which is also what 0 means
	Erase    bool
	On       Ground
	Step     int
	Color    [3]float32 // for smoke that has colour
	Share    *float64   // of the domain that the keyframe fills, where the flow decides its size
}

// Painting is one stroke on one scene.
type Painting struct {
	brush  Brush
	stroke *stroke
	cell   float64
	lay    layer
}

// layer lays a stroke's covered fractions on a scene, and returns what it painted.
type layer func(s *scene.Scene, mask *array.Array) (document.Slot, error)

// Begin starts a stroke.
func Begin(s *scene.Scene, brush Brush) (p *Painting, err error) {
	d := s.Domain
	if brush.Flow = cmp.Or(brush.Flow, 1); brush.On != Shapes || s.Measured() { // Only smoke can be thin.
		brush.Softness, brush.Flow = 0, 1
	}
	p = &Painting{brush: brush, cell: d.CellSize(), stroke: newStroke(d.Cells, brush.Radius/d.CellSize(), brush.Softness, brush.Flow)}
	p.lay, err = [...]func(*scene.Scene) (layer, error){Shapes: brush.onShape, Obstacles: brush.onObstacles, Kept: brush.onKept}[brush.On](s)
	return p, err
}

// To carries the stroke on to a point in world units.
func (p *Painting) To(point r3.Vec) { p.stroke.add(r3.Scale(1/p.cell, point)) }

// Label names the stroke for undo.
func (p *Painting) Label() string {
	if p.brush.Erase {
		return "erasing"
	}
	return "stroke"
}

// Apply lays the whole stroke so far on the scene that it began on, and returns what it painted.
func (p *Painting) Apply(s *scene.Scene) (document.Slot, error) { return p.lay(s, p.stroke.mask()) }

func (b Brush) onShape(s *scene.Scene) (layer, error) {
	if s.Measured() {
		return b.onMask(s)
	}
	under, err := b.shown(s)
	return func(s *scene.Scene, mask *array.Array) (document.Slot, error) {
		slot := document.At(s, b.Step)
		values, touched := b.blend(under, mask)
		if !touched {
			return slot, ErrUntouched
		}
		if slot.Matched(s) { // It must not change size under the brush.
			s.Keyframes[slot.Index].MatchVolume = false
		}
		return slot, document.SetShape(s, b.Step, scene.Painted(values))
	}, err
}

// shown is the step's shape as the user sees it, so with its volume matched.
func (b Brush) shown(s *scene.Scene) (*array.Array, error) {
	slot, cells := document.At(s, b.Step), s.Domain.Cells
	shape := slot.Shape(s)
	switch {
	case slot.Kind == document.Smoke && s.Footage != nil:
		return nil, document.ErrFootageIsSmoke
	case shape == nil:
		return array.OnCells(cells, 1), nil
	case slot.Kind == document.Smoke || !slot.Matched(s) && s.Keyframes[slot.Index].View == "":
		return s.CoverOn(shape, cells)
	}
	target, err := s.TargetFilling(slot.Index, cells, b.Share)
	if err != nil || s.Channels() == 1 {
		return target, err
	}
	cover := Brightest(target, len(cells))
	if peak := slices.Max(cover.Data); peak > 0 {
		for i := range cover.Data {
			cover.Data[i] /= peak
		}
	}
	return cover, nil
}

// Brightest returns each cell's brightest channel. A field without colour is returned as it is.
func Brightest(a *array.Array, dim int) *array.Array {
	if a == nil || len(a.Shape) == dim {
		return a
	}
	out := array.New(a.Shape[:dim]...)
	for i := range out.Data {
		out.Data[i] = slices.Max(a.Data[3*i : 3*i+3])
	}
	return out
}

func (b Brush) blend(under, mask *array.Array) (out *array.Array, touched bool) {
	out = under.Clone()
	channels, gradual := len(under.Data)/len(mask.Data), b.Softness > 0 || b.Flow < 1
	for cell, cover := range mask.Data {
		if cover == 0 {
			continue
		}
		for c := range channels {
			value := &out.Data[cell*channels+c]
			before := *value
			switch {
			case b.Erase && gradual:
				*value *= 1 - cover
			case b.Erase:
				*value = min(before, 1-cover)
			case channels == 1 && gradual:
				*value += cover * max(1-before, 0)
			case channels == 1:
				*value = max(before, cover)
			default:
				*value += cover * (b.Color[c] - before)
			}
			touched = touched || *value != before
		}
	}
	return out, touched
}
