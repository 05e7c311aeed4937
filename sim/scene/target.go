package scene

import (
	"slices"

	"backdraft/assets/array"
	"backdraft/assets/shape"
)

// Axis is the one that a view looks along.
func (v View) Axis() int { return slices.Index([]View{SideView, Top, Front}, v) }

// Visible reports whether a keyframe compares what is seen of the smoke: its opacity or its silhouette.
func (k Keyframe) Visible() bool { return k.Shape != nil && (k.Compare == Opacity || k.View != "") }

// MatchesFlow reports whether the size of a keyframe's shape is known only once the flow has been run with no winds.
func (s *Scene) MatchesFlow(keyframe int) bool {
	k := s.Keyframes[keyframe]
	return k.Shape != nil && k.MatchVolume && (k.Visible() || s.Boundary.Has(OpenSide, s.Domain.Dim()))
}

// TargetOn returns what the smoke should be at a keyframe, or nil if that is a velocity's. For colour smoke,
// a plain shape's density takes the smoke's mean colour. A silhouette is drawn out along its view.
// Where MatchesFlow holds, the shape has the size that it was given, and TargetFilling matches it.
func (s *Scene) TargetOn(keyframe int, cells []int) (*array.Array, error) {
	return s.TargetFilling(keyframe, cells, nil)
}

// TargetFilling is TargetOn for a shape that is scaled to fill a share of the domain, or for a silhouette
// a share of the picture. With no share, it is TargetOn.
func (s *Scene) TargetFilling(keyframe int, cells []int, share *float64) (*array.Array, error) {
	k, key := s.Keyframes[keyframe], entry("keyframe", keyframe)
	if k.Shape == nil {
		return nil, nil
	}
	t, err := s.target(keyframe, cells, share)
	if err != nil {
		return nil, err
	}
	var cover *array.Array
	if t.room == nil {
		cover, err = t.shape.On(t.domain, t.cells)
	} else {
		key += ".match_volume"
		cover, err = t.shape.withVolume(t.domain, t.cells, *t.room)
	}
	switch {
	case err != nil:
		return nil, s.at(key, err)
	case k.View != "":
		return k.View.drawOut(cover, cells), nil
	case t.tint != nil:
		return tinted(cover, cells, *t.tint), nil
	}
	return cover, nil
}

// target is how a keyframe's shape is to be drawn. For a silhouette, the domain is the view's picture.
type target struct {
	shape  *Shape
	domain Domain
	cells  []int
	room   *room       // that it is scaled to fill, if any
	tint   *[3]float64 // the smoke's colour, if it takes that
}

func (s *Scene) target(keyframe int, cells []int, share *float64) (t target, err error) {
	k, key := s.Keyframes[keyframe], entry("keyframe", keyframe)
	t = target{shape: k.Shape, domain: s.Domain, cells: cells}
	tint, match := s.Channels() == 3 && !k.Shape.Color && !k.Visible(), k.MatchVolume && !s.MatchesFlow(keyframe)
	var open []float32
	if (match || share != nil) && k.View == "" {
		if open, err = s.openCells(cells); err != nil {
			return t, err
		}
	}
	if tint || match {
		smoke, err := s.SupplyOn(k.Step, cells)
		if err != nil {
			return t, err
		}
		if smoke == nil {
			return t, s.Errorf(key+".match_volume", "there is no smoke to match; add a [smoke]")
		}
		free := smoke.Clone()
		for i := 0; i < len(free.Data) && open != nil; i++ {
			free.Data[i] *= open[i/(len(free.Data)/len(open))]
		}
		if free.Sum() > 0 {
			smoke = free
		} else {
			open = nil // Such a scene can still be run, and a solve says what is wrong with it.
		}
		volume, color := measure(smoke, s.Channels())
		if match {
			t.room = &room{volume, open}
		}
		if tint {
			t.tint = &color
		}
	}
	if k.View != "" {
		if t.shape, t.domain, t.cells, err = k.View.picture(t.shape, t.domain, cells); err != nil {
			return t, s.at(key, err)
		}
	}
	if share != nil {
		t.room = &room{*share * float64(len(array.OnCells(t.cells, 1).Data)), open}
	}
	return t, nil
}

// axes lists those of the domain that run to the right and up in a view's picture.
// The viewer's right is −z from the side, and up is −z from the top.
func (v View) axes() [2]int { return [...][2]int{{2, 1}, {0, 2}, {0, 1}}[v.Axis()] }

// pixel returns the place in a view's picture of each of some cells.
func (v View) pixel(cells []int, cell int) int {
	at, axes := [3]int{cell % cells[0], cell / cells[0] % cells[1], cells[2] - 1 - cell/(cells[0]*cells[1])}, v.axes()
	return at[axes[1]]*cells[axes[0]] + at[axes[0]]
}

// picture returns a 3D keyframe's shape as a 2D one, with the domain and the cells of the view's picture.
// An image or text faces the viewer, and a solid casts its own outline.
func (v View) picture(s *Shape, d Domain, cells []int) (*Shape, Domain, []int, error) {
	axes, extent := v.axes(), d.Extent()
	plane := Domain{Cells: []int{d.Cells[axes[0]], d.Cells[axes[1]]}, Width: d.Width / float64(cells[0]) * float64(cells[axes[0]])}
	pixels := []int{cells[axes[0]], cells[axes[1]]}
	if s.flat(d) {
		flat := *s
		flat.Depth = 0
		if len(s.Center) == 3 {
			center := []float64{s.Center[0], s.Center[1], extent[2] - s.Center[2]}
			flat.Center = []float64{center[axes[0]], center[axes[1]]}
		}
		if len(s.Rotate) == 3 {
			flat.Rotate = []float64{s.Rotate[v.Axis()]}
		}
		return &flat, plane, pixels, nil
	}
	cover, err := s.On(d, cells)
	if err != nil {
		return nil, plane, nil, err
	}
	channels := len(cover.Data) / (cells[0] * cells[1] * cells[2])
	outline := array.OnCells(pixels, channels)
	for i, value := range cover.Data {
		at := &outline.Data[v.pixel(cells, i/channels)*channels+i%channels]
		*at = max(*at, value)
	}
	return Painted(outline), plane, pixels, nil
}

// flat reports whether a shape in a 3D domain is a picture that was given a depth, such as text or an image.
func (s *Shape) flat(d Domain) bool {
	source, err := s.Source()
	if err != nil {
		return false
	}
	placed, err := explicit(source, d.grid(d.Cells), shape.Placement{})
	return err == nil && placed.Depth > 0
}

func (v View) drawOut(picture *array.Array, cells []int) *array.Array {
	axes := v.axes()
	channels := len(picture.Data) / (cells[axes[0]] * cells[axes[1]])
	solid := array.OnCells(cells, channels)
	for i := range solid.Data {
		solid.Data[i] = picture.Data[v.pixel(cells, i/channels)*channels+i%channels]
	}
	return solid
}
