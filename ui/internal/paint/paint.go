package paint

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/assets/array"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

// ErrUntouched is an eraser's answer until it has met something.
var ErrUntouched = errors.New("there is nothing to erase here")

// Brush says what a stroke does.
type Brush struct {
	Radius    float64 // in world units
	Erase     bool
	Obstacles bool // otherwise the smoke or the keyframe at Step
	Step      int
	Color     [3]float32 // for smoke that has colour
}

// Painting is one stroke on one scene.
type Painting struct {
	brush  Brush
	stroke *stroke
	cell   float64
	under  []*array.Array // the shape at the step, or each obstacle, before the stroke
}

// Begin starts a stroke.
func Begin(s *scene.Scene, brush Brush) (*Painting, error) {
	d := s.Domain
	p := &Painting{brush: brush, cell: d.CellSize(), stroke: newStroke(d.Cells, brush.Radius/d.CellSize())}
	if !brush.Obstacles {
		under, err := shown(s, brush.Step)
		p.under = []*array.Array{under}
		return p, err
	}
	for i := range s.Obstacles {
		under, err := s.Obstacles[i].On(d, d.Cells)
		if err != nil {
			return nil, err
		}
		p.under = append(p.under, under)
	}
	return p, nil
}

// shown is a step's shape as the user sees it, so with its volume matched.
func shown(s *scene.Scene, step int) (*array.Array, error) {
	slot, cells := document.At(s, step), s.Domain.Cells
	shape := slot.Shape(s)
	switch {
	case slot.Kind == document.Smoke && s.Footage != nil:
		return nil, document.ErrFootageIsSmoke
	case shape == nil:
		return array.OnCells(cells, 1), nil
	case slot.Kind == document.Smoke || !s.Keyframes[slot.Index].MatchVolume:
		return shape.On(s.Domain, cells)
	}
	target, err := s.TargetOn(slot.Index, cells)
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

// To carries the stroke on to a point in world units.
func (p *Painting) To(point r3.Vec) { p.stroke.add(r3.Scale(1/p.cell, point)) }

// Label names the stroke for undo.
func (p *Painting) Label() string {
	if p.brush.Erase {
		return "erasing"
	}
	return "stroke"
}

// Apply is the Change that lays the whole stroke so far on the scene that it began on.
func (p *Painting) Apply(s *scene.Scene) error {
	mask := p.stroke.mask()
	switch {
	case !p.brush.Obstacles:
		values, touched := p.blend(p.under[0], mask)
		if !touched {
			return ErrUntouched
		}
		if slot := document.At(s, p.brush.Step); slot.Matched(s) { // It must not change size under the brush.
			s.Keyframes[slot.Index].MatchVolume = false
		}
		return document.SetShape(s, p.brush.Step, scene.Painted(values))
	case p.brush.Erase:
		return p.eraseObstacles(s, mask)
	case mask.Sum() == 0:
		return ErrUntouched
	}
	// Strokes gather in one painted obstacle, and leave the others their own form.
	if i := slices.IndexFunc(s.Obstacles, func(o scene.Shape) bool { return o.Values != nil }); i >= 0 {
		values, _ := p.blend(p.under[i], mask)
		s.Obstacles[i] = *scene.Painted(values)
	} else {
		s.Obstacles = append(s.Obstacles, *scene.Painted(mask))
	}
	return nil
}

func (p *Painting) eraseObstacles(s *scene.Scene, mask *array.Array) error {
	err := ErrUntouched
	for i, under := range slices.Backward(p.under) {
		values, touched := p.blend(under, mask)
		if !touched {
			continue
		}
		err = nil
		if s.Obstacles[i] = *scene.Painted(values); values.Sum() == 0 {
			s.Obstacles = slices.Delete(s.Obstacles, i, i+1)
		}
	}
	return err
}

func (p *Painting) blend(under, mask *array.Array) (out *array.Array, touched bool) {
	out = under.Clone()
	channels := len(under.Data) / len(mask.Data)
	for cell, cover := range mask.Data {
		if cover == 0 {
			continue
		}
		for c := range channels {
			value := &out.Data[cell*channels+c]
			before := *value
			switch {
			case p.brush.Erase:
				*value = min(before, 1-cover)
			case channels == 1:
				*value = max(before, cover)
			default:
				*value += cover * (p.brush.Color[c] - before)
			}
			touched = touched || *value != before
		}
	}
	return out, touched
}
