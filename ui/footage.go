//go:build !nogui

package ui

import "backdraft/sim/scene"

func (w *window) footageDetails() {
	w.heading("Footage")
	row("Source", "")
	if f := w.Scene().Footage; f.Truth != nil {
		label(textColor, "a hidden scene")
	} else {
		label(textColor, clipped(fileName(f.File), share(1)))
	}
	setting(w, "Every", "The steps from one frame to the next.", func(s *scene.Scene) *int { return &s.Footage.Every })
	setting(w, "Frames to fit", "The solver sees only this many frames, and the rest test its prediction. 0 means all.", func(s *scene.Scene) *int { return &s.Footage.Fit })
	if summary, _ := w.Summary(); summary != nil && summary.Footage != nil && !w.Solver.On {
		score("Explained", "The share of the fitted frames' change that the flow explains. 1 is perfect.", summary.Footage.Explained)
		score("Prediction", "The error on the frames that the solver never saw. 0 is perfect.", summary.Footage.PredictionError)
		score("Velocity error", "Of the initial velocity, against the hidden scene's.", summary.Footage.VelocityError)
	}
	if button("Remove the footage", share(1), "") {
		assign(w, "removal", func(s *scene.Scene) **scene.Footage { return &s.Footage }, nil)
	}
}
