package scene

import (
	"slices"

	"backdraft/assets/array"
	"backdraft/assets/shape"
)

// Axis is the one that a view looks along, or −1 for a camera.
func (v View) Axis() int { return slices.Index([]View{SideView, Top, Front}, v) }

// Visible reports whether a keyframe compares what is seen of the smoke: its opacity or its silhouette.
func (k Keyframe) Visible() bool { return k.Shape != nil && (k.Compare == Opacity || k.View != "") }

// MatchesFlow reports whether the size of a keyframe's shape is known only once the flow has been run with no winds.
func (s *Scene) MatchesFlow(keyframe int) bool { return s.matchesFlow(s.Keyframes[keyframe]) }

func (s *Scene) matchesFlow(k Keyframe) bool {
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
	return s.drawTarget(s.Keyframes[keyframe], entry("keyframe", keyframe), cells, share)
}

func (s *Scene) drawTarget(k Keyframe, key string, cells []int, share *float64) (*array.Array, error) {
	if k.Shape == nil {
		return nil, nil
	}
	t, err := s.target(k, key, cells, share)
	if err != nil {
		return nil, err
	}
	var cover *array.Array
	if t.room == nil {
		cover, err = t.shape.on(t.grid)
	} else {
		key += ".match_volume"
		cover, err = t.shape.withVolume(t.grid, *t.room)
	}
	switch {
	case err != nil:
		return nil, s.at(key, err)
	case t.screen != nil:
		return t.screen.drawOut(cover), nil
	case k.View != "":
		return k.View.drawOut(cover, cells), nil
	case t.tint != nil:
		return tinted(cover, cells, *t.tint), nil
	}
	return cover, nil
}

// target is how a keyframe's shape is to be drawn. For a silhouette, the grid is the view's picture.
type target struct {
	shape  *Shape
	grid   shape.Grid
	room   *room       // that it is scaled to fill, if any
	tint   *[3]float64 // the smoke's colour, if it takes that
	screen *Screen     // if a camera sees it
}

func (s *Scene) target(k Keyframe, key string, cells []int, share *float64) (t target, err error) {
	t = target{shape: k.Shape, grid: s.grid(cells)}
	tint, match := s.Channels() == 3 && !k.Shape.Color && !k.Visible(), k.MatchVolume && !s.matchesFlow(k)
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
		picture := k.View.picture
		t.screen = s.Screen(k, cells)
		if t.screen != nil {
			picture = t.screen.picture
		}
		t.shape, t.grid, err = picture(t.shape, s.Domain, t.grid)
		if err != nil {
			return t, s.at(key, err)
		}
	}
	if share != nil {
		t.room = &room{*share * float64(len(array.OnCells(t.grid.Cells, 1).Data)), open}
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

// picture returns a 3D keyframe's shape as a 2D one, with the grid of the view's picture.
// An image or text faces the viewer, and a solid casts its own outline.
func (v View) picture(s *Shape, d Domain, g shape.Grid) (*Shape, shape.Grid, error) {
	axes, extent, cells := v.axes(), d.Extent(), g.Cells
	pixels := []int{cells[axes[0]], cells[axes[1]]}
	plane := shape.Grid{Cells: pixels, CellSize: g.CellSize, Periodic: [3]bool{g.Periodic[axes[0]], g.Periodic[axes[1]]}, Origin: g.Origin}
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
		return &flat, plane, nil
	}
	cover, err := s.on(g)
	if err != nil {
		return nil, plane, err
	}
	channels := len(cover.Data) / (cells[0] * cells[1] * cells[2])
	outline := array.OnCells(pixels, channels)
	for i, value := range cover.Data {
		at := &outline.Data[v.pixel(cells, i/channels)*channels+i%channels]
		*at = max(*at, value)
	}
	return Painted(outline), plane, nil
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
