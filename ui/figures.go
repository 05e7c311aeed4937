//go:build !nogui

package ui

import (
	"fmt"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

func (w *window) figureList() {
	if len(w.Scene().Follows) > 0 {
		w.heading("Moving figures")
	}
	for i, f := range w.Scene().Follows {
		slot := document.Slot{Kind: document.Figure, Index: i}
		w.needLetters(describe(f.Shape))
		if line(fmt.Sprint("figure", i), describe(f.Shape), fmt.Sprintf("from %g s", f.Start), w.Selected == slot, share(1)) {
			w.Selected, w.shownSlot = slot, slot
		}
	}
}

func (w *window) figureDetails(index int) {
	now := w.Scene()
	setting(w, "Start", "When its first frame falls, in seconds.", func(s *scene.Scene) *float64 { return &s.Follows[index].Start })
	optional(w, "Stop", "In seconds.", "never", func(s *scene.Scene) **float64 { return &s.Follows[index].Stop })
	setting(w, "Weight", "How much this figure counts in the loss.", func(s *scene.Scene) *float64 { return &s.Follows[index].Weight })
	setting(w, "Feed", feedHelp, func(s *scene.Scene) *float64 { return &s.Follows[index].Feed })
	choice(w, "Compare", "", comparisons(), func(s *scene.Scene) *scene.Comparison { return &s.Follows[index].Compare })
	if now.Domain.Dim() == 3 {
		choice(w, "Seen as", "A silhouette asks only that the smoke cast this outline.", w.views(),
			func(s *scene.Scene) *scene.View { return &s.Follows[index].View })
	}
	const about = "The clip shows a real flow, whose velocity is to be found."
	if now.Domain.Dim() == 2 && w.CanFilm(index) && button("Use as footage", share(1), about) {
		w.FilmFigure(index)
	}
}

const feedHelp = "The most smoke a second that the solve may emit inside the shape. With some fade, that renews what it sheds."

// sequenceSettings are those of a shape that plays.
func (w *window) sequenceSettings(slot document.Slot) {
	shape := slot.Shape(w.Scene())
	row("Frame rate", "In frames for each simulated second. A glTF keeps its own pace, and this is how often its pose is taken.")
	if rate, done := number(w, "fps", shape.FrameRate()); done {
		w.edit("frame rate", func(s *scene.Scene) { slot.Shape(s).FPS = rate })
	}
	if names := shape.Animations(); len(names) > 1 {
		options := []option[string]{{"", "the first", ""}}
		for _, name := range names {
			w.needLetters(name)
			options = append(options, option[string]{name, name, ""})
		}
		choice(w, "Animation", "Which of the file's animations plays.", options, func(s *scene.Scene) *string { return &slot.Shape(s).Animation })
	}
	flag(w, "Loop", "It repeats. Otherwise its last frame stays.", func(s *scene.Scene) *bool { return &slot.Shape(s).Loop })
}

// figureBars shows on the timeline when each figure is followed.
func (w *window) figureBars(p pen, t track) {
	d := w.Scene().Domain
	for _, f := range w.Scene().Follows {
		last := float64(t.steps)
		if f.Stop != nil {
			last = min(last, *f.Stop/d.Dt)
		}
		from, to := t.diamond(int(f.Start/d.Dt+0.5)), t.diamond(int(last+0.5))
		p.box(from.Sub(vec(0, em(0.15))), to.Add(vec(0, em(0.15))), amberColor.faded(0.5), 0)
	}
}
