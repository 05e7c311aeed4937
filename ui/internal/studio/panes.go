package studio

import (
	"image"
	"image/color"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/framecache"
	"backdraft/ui/internal/viewport"
)

const paneGap = 6

// KeyframeColor marks the keyframe at the playhead, or the next one to be met.
func KeyframeColor() color.NRGBA { return render.TargetOutline(nil).Color }

// EarlierColor marks the onion skin of the shape before the playhead.
func EarlierColor() color.NRGBA { return color.NRGBA{R: 90, G: 160, B: 255, A: 255} }

// LaterColor marks the onion skin of the keyframe after the playhead.
func LaterColor() color.NRGBA { return color.NRGBA{R: 90, G: 210, B: 150, A: 255} }

// SourceColor marks the sources.
func SourceColor() color.NRGBA { return color.NRGBA{R: 255, G: 110, B: 100, A: 255} }

// content is what one pane shows.
type content struct {
	field  solve.Field
	replay int
	minus  *content // what is subtracted from it, or nil
}

func (s *Studio) contents() []content {
	switch v := s.View; {
	case s.Lesson != nil:
		var contents []content
		for _, field := range s.Lesson.fields() {
			contents = append(contents, content{field: field})
		}
		return contents
	case v.Beside == ExactAdjoint:
		return []content{{field: solve.AdjointVelocity}, {field: solve.AdjointVelocity, minus: &content{field: solve.Velocity}}}
	case v.Beside == OtherScheme && v.Difference:
		return []content{{field: v.Field}, {field: v.Field, minus: &content{field: v.Field, replay: 1}}}
	case v.Beside == OtherField:
		return []content{{field: v.Field}, {field: v.Second}}
	case v.Beside == OtherScheme:
		return []content{{field: v.Field}, {field: v.Field, replay: 1}}
	}
	return []content{{field: s.View.Field}}
}

// Pane is one view on the canvas.
type Pane struct {
	viewport.Viewport
	Info    render.Info
	Scheme  scene.Scheme
	Picture render.Picture
	Gap     *float64 // for a difference, its size as a share of what was subtracted
	Skins   []Skin   // what the picture's outlines are
}

// Skin names an outline, for a key.
type Skin struct {
	Name  string
	Color color.NRGBA
}

// add draws an outline, if it has any cells.
func (p *Pane) add(name string, outline render.Outline) {
	if outline.Cells != nil {
		p.Picture.Outlines, p.Skins = append(p.Picture.Outlines, outline), append(p.Skins, Skin{name, outline.Color})
	}
}

// Empty reports whether the pane has no values to show.
func (p Pane) Empty() bool { return p.Picture.Frame.Cells == nil && p.Picture.Frame.Faces == nil }

// Panes lays out the canvas, and says what is on each part.
func (s *Studio) Panes() []Pane {
	now, contents := s.Scene(), s.contents()
	panes := make([]Pane, len(contents))
	for i, rect := range s.split(len(contents)) {
		c, p := contents[i], &panes[i]
		p.Viewport = s.viewport(rect)
		p.Info, _ = render.Describe(c.field, now.Domain.Dim())
		if p.Scheme = now.Method.Scheme; c.replay == 1 {
			p.Scheme = s.View.Scheme
		}
		p.Picture = render.Picture{
			Domain: now.Domain, Look: now.ShownLook(), Glyphs: s.View.Glyphs, Solid: s.Sketch.posedAt(s.Step).solid, Slice: p.Slice(),
			Frame: s.frame(c, s.Step), Range: s.colorRange(c.field),
		}
		if p.InShot() {
			p.Picture.Plate = s.plate.at(s.Step)
		}
		if c.minus != nil {
			s.subtract(p, c)
		} else if c.field == solve.Smoke || !p.Empty() && p.Info.Kind != render.Density {
			s.outline(p)
		}
		if c.minus == nil {
			s.outlineDesign(p)
			s.underlay(p, c)
		}
	}
	return panes
}

// split puts two panes beside or above each other, whichever shows the domain larger.
func (s *Studio) split(count int) []image.Rectangle {
	first, second := s.Canvas, s.Canvas
	trimmed := func(r image.Rectangle) image.Rectangle {
		r.Min.Y += s.Trim
		r.Max.Y = max(r.Max.Y-s.Trim, r.Min.Y+1)
		return r
	}
	if count == 1 {
		return []image.Rectangle{trimmed(first)}
	}
	w, h, trim, extent := float64(first.Dx()), float64(first.Dy()), float64(2*s.Trim), s.Scene().Domain.Extent()
	if min(w/2/extent[0], (h-trim)/extent[1]) >= min(w/extent[0], (h/2-trim)/extent[1]) {
		first.Max.X = first.Min.X + (first.Dx()-paneGap)/2
		second.Min.X = second.Max.X - first.Dx()
	} else {
		first.Max.Y = first.Min.Y + (first.Dy()-paneGap)/2
		second.Min.Y = second.Max.Y - first.Dy()
	}
	return []image.Rectangle{trimmed(first), trimmed(second)}
}

func (s *Studio) cacheOf(c content) *framecache.Cache {
	if s.Lesson != nil {
		return s.Lesson.cache()
	}
	return &s.replays[c.replay].Cache
}

// frame is the best that there is of a field at a step. It is empty where there is nothing.
func (s *Studio) frame(c content, step int) solve.Frame {
	now := s.Scene()
	drawn := func(slot document.Slot) solve.Frame {
		return solve.Frame{Field: c.field, Step: step, Cells: s.Sketch.layer(slot).Cells}
	}
	initial := drawn(document.Slot{Kind: document.Smoke})
	cached, found := s.cacheOf(c).At(c.field, step)
	switch {
	case c.field == solve.Solid:
		return solve.Frame{Field: c.field, Step: step, Cells: s.Sketch.posedAt(step).solid}
	case c.field == solve.Target && now.Footage == nil && figuresAt(now, step) != nil:
		return drawn(figuresAt(now, step)[0])
	case c.field == solve.Target && now.Footage == nil:
		target := drawn(nextGoal(now, step))
		if slot := nextGoal(now, step); slot.Kind == document.Keyframe {
			target.Step = now.Keyframes[slot.Index].Step
		}
		return target
	case c.field != solve.Smoke && c.field != solve.Target:
		return cached
	case step == 0:
		return initial
	case c.field == solve.Smoke && c.replay == 0 && s.Solver.preview != nil:
		if cached, found = s.Solver.preview.Nearest(step); found {
			return cached
		}
	case c.field == solve.Smoke && s.Lesson == nil && document.Still(now):
		return initial
	case found:
		return cached
	}
	initial.Step = 0
	return initial
}

// nextGoal is the keyframe that the smoke is heading for at a step, or the last one once all are past.
func nextGoal(s *scene.Scene, step int) document.Slot {
	before, after := document.Neighbours(s, step)
	switch here := document.At(s, step); {
	case step > 0 && here.Exists(s):
		return here
	case after.Kind == document.Keyframe:
		return after
	case before.Kind == document.Keyframe:
		return before
	}
	return document.Slot{}
}

// colorRange is shared by two schemes, so that their colours can be compared.
func (s *Studio) colorRange(field solve.Field) render.Range {
	if locked := s.View.Locked[field]; locked.IsSet() {
		return locked
	}
	if fixed := render.RangeFor(s.Scene().ShownLook(), s.Scene().Domain, solve.Frame{Field: field}); fixed.IsSet() {
		return fixed
	}
	if info, _ := render.Describe(field, s.Scene().Domain.Dim()); s.Lesson != nil && info.Adjoint {
		return render.Range{} // Each step gets its own, as the adjoint grows many times over on its way back.
	} else if s.Lesson != nil {
		return s.Lesson.cache().Range(field)
	}
	return s.replays[0].Range(field).Union(s.replays[1].Range(field))
}

// outline adds the sources, the keyframe, and while the smoke can be edited the onion skins of its neighbours.
func (s *Studio) outline(p *Pane) {
	now := s.Scene()
	add := func(slot document.Slot, tint color.NRGBA, fill float64) {
		if layer := s.Layer(slot); layer.Volume > 0 {
			p.add(slot.Name(now), render.Outline{Cells: layer.Cells, Color: tint, Fill: fill})
		}
	}
	if tool := s.Tools.Tool; s.Lesson == nil && (tool == Source || tool == Move || tool == Line || s.Step == 0 && !s.Playing) {
		for i := range now.Sources {
			add(document.Slot{Kind: document.Source, Index: i}, SourceColor(), 0.15)
		}
	}
	editing := !s.Playing && s.Lesson == nil && p.Info.Field == solve.Smoke
	for _, figure := range figuresAt(now, s.Step) {
		switch {
		case p.Info.Field == solve.Smoke && document.Still(now) && s.Solver.preview == nil:
			add(figure, KeyframeColor(), 0.35)
		case s.View.Targets || editing && s.Selected == figure:
			add(figure, KeyframeColor(), 0)
		}
	}
	here := document.At(now, s.Step)
	atKeyframe := s.Step > 0 && here.Exists(now)
	onion := editing && s.View.Onion && p.Flat() && (atKeyframe || s.Step == 0) && s.Tools.Tool <= Move &&
		(s.View.Hovered || s.Step == 0 || document.Still(now))
	if onion {
		before, after := document.Neighbours(now, s.Step)
		add(before, EarlierColor(), 0.10)
		add(after, LaterColor(), 0.10)
	}
	switch {
	case editing && atKeyframe && (document.Still(now) || s.Doc.Reshaping()):
		add(here, KeyframeColor(), 0.6)
		p.Picture.Range = render.Range{High: 5} // The smoke steps back, as it is no result to look at.
	case onion && atKeyframe:
		add(here, KeyframeColor(), 0.12)
	case s.View.Targets && !onion:
		add(nextGoal(now, s.Step), KeyframeColor(), 0)
	}
}
