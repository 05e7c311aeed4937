//go:build !nogui

package ui

import (
	"path/filepath"
	"slices"

	"github.com/AllenDang/cimgui-go/imgui"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

func (w *window) footageDetails() {
	w.heading("Footage")
	row("Source", "")
	if f := w.Scene().Footage; f.Truth != nil {
		label(textColor, "a hidden scene")
	} else {
		label(textColor, clipped(fileName(f.File), share(1)))
	}
	w.clipSettings()
	setting(w, "Every", "The steps from one frame to the next.", func(s *scene.Scene) *int { return &s.Footage.Every })
	setting(w, "Frames to fit", "The solver sees only this many frames, and the rest test its prediction. 0 means all.", func(s *scene.Scene) *int { return &s.Footage.Fit })
	if summary, _ := w.Summary(); summary != nil && summary.Footage != nil && !w.Solver.On {
		score("Explained", "The share of the fitted frames' change that the flow explains. 1 is perfect.", summary.Footage.Explained)
		score("Prediction", "The error on the frames that the solver never saw. 0 is perfect.", summary.Footage.PredictionError)
		score("Velocity error", "Of the initial velocity, against the hidden scene's.", summary.Footage.VelocityError)
	}
	const about = "The clip shows a moving figure, whose shape the smoke is to take."
	if filepath.IsAbs(w.Scene().Footage.File) && button("Follow it as a figure", share(1), about) {
		w.FollowFootage()
	}
	if button("Remove the footage", share(1), "") {
		assign(w, "removal", func(s *scene.Scene) **scene.Footage { return &s.Footage }, nil)
	}
}

func (w *window) clipSettings() {
	f := w.Scene().Footage
	if tick("Particles", f.Particles, "The frames show tracers, which are compared at their own resolution.") {
		w.Reframe("particles", func(f *scene.Footage) { f.Particles = !f.Particles })
	}
	if f.Particles {
		imgui.SameLineV(em(8.2), 0)
		flag(w, "Planar", "No particles move through the light sheet, so their flow has no divergence.", func(s *scene.Scene) *bool { return &s.Footage.Planar })
	}
	if f.Truth != nil {
		return
	}
	row("First, last", "The frames to use, counted from 0. A last of 0 is the clip's end.")
	if ends, done := numbers(w, "ends", []int{f.First, f.Last}); done {
		w.Reframe("frames", func(f *scene.Footage) { f.First, f.Last = ends[0], ends[1] })
	}
	if clip := w.Sketch.Clip; clip.PixelsAcross > 0 {
		w.cropSettings(clip.Crop)
		row("Pixel size", "In metres. With the interval, it puts every field in real units.")
		if size, done := number(w, "pixel", w.Scene().Domain.Width/clip.PixelsAcross); done {
			w.edit("pixel size", func(s *scene.Scene) { document.Rescale(s, size*clip.PixelsAcross) })
		}
	}
	row("Interval", "The seconds from one frame to the next.")
	if seconds, done := number(w, "interval", w.Scene().Domain.Dt*float64(f.Every)); done {
		w.edit("interval", func(s *scene.Scene) { s.Domain.Dt = seconds / float64(f.Every) })
	}
}

func (w *window) cropSettings(crop []int) {
	for i, name := range []string{"Crop: corner", "Crop: size"} {
		row(name, "The left, top, width and height of the part to use, in the clip's pixels.")
		if pair, done := numbers(w, name, crop[2*i:][:2]); done {
			w.Reframe("crop", func(f *scene.Footage) { f.Crop = [4]int(slices.Replace(slices.Clone(crop), 2*i, 2*i+2, pair...)) })
		}
	}
}
