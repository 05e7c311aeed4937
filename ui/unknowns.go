//go:build !nogui

package ui

import (
	"slices"

	"github.com/AllenDang/cimgui-go/imgui"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

// unknowns lists those that the scene has, or that it varies already.
func unknowns(s *scene.Scene) []option[scene.Unknown] {
	var options []option[scene.Unknown]
	offer := func(present bool, unknown scene.Unknown, name, about string) {
		if present || s.Varies(unknown) {
			options = append(options, option[scene.Unknown]{unknown, name, about})
		}
	}
	vortices := s.Domain.Dim() == 2 && len(s.Vortices)+s.Solve.Guess > 0
	paths := slices.ContainsFunc(s.Obstacles, func(o scene.Shape) bool { return len(o.Body.Path) > 0 })
	offer(true, scene.VaryWind, "Wind", "A force that changes over time.")
	offer(true, scene.VaryWindCenter, "Wind centres", "Move the Gaussian winds too.")
	offer(true, scene.VaryVelocity, "Initial velocity", "The whole field at step 0.")
	offer(s.Footage == nil, scene.VarySmoke, "Initial smoke", "The whole field at step 0.")
	offer(true, scene.VaryViscosity, "Viscosity", "")
	offer(s.Boundary.Has(scene.Inflow, s.Domain.Dim()), scene.VaryInflow, "Inflow", "The velocity of each inflow.")
	offer(len(s.Sources) > 0 || s.Domain.Buoyancy != nil, scene.VaryBuoyancy, "Buoyancy", "")
	offer(len(s.Sources) > 0, scene.VarySourceRate, "Source rates", "")
	offer(len(s.Sources) > 0, scene.VarySourceCenter, "Source centres", "")
	offer(len(s.Obstacles) > 0, scene.VaryObstacleShape, "Obstacle shapes", "Each keeps its volume and its centroid.")
	offer(len(s.Obstacles) > 0, scene.VaryObstacleCenter, "Obstacle centres", "")
	offer(paths, scene.VaryObstaclePath, "Obstacle paths", "The place and the angle at each key.")
	noSlip := slices.ContainsFunc(s.Obstacles, func(o scene.Shape) bool { return o.Body.Surface == scene.NoSlipSurface })
	offer(noSlip, scene.VaryObstacleSpin, "Obstacle spins", "Each key of a spin, or else a steady one.")
	offer(slices.ContainsFunc(s.Obstacles, func(o scene.Shape) bool { return o.Body.Jets != nil }), scene.VaryObstacleJets, "Jets", "Each key of their speeds.")
	offer(vortices, scene.VaryVortexCenter, "Vortex centres", "")
	offer(vortices, scene.VaryVortexStrength, "Vortex strengths", "")
	offer(vortices, scene.VaryVortexRadius, "Vortex radii", "")
	return options
}

func (w *window) solverTab() {
	w.heading("Unknowns to vary")
	for i, u := range unknowns(w.Scene()) {
		if i%2 == 1 {
			imgui.SameLineV(em(9.2), 0)
		}
		if on := w.Scene().Varies(u.value); tick(u.name, on, u.about) {
			w.edit("unknowns", func(s *scene.Scene) { document.Vary(s, u.value, !on) })
		}
	}
	if w.Scene().Domain.Dim() == 2 {
		setting(w, "Guesses", "Add this many vortices at random, for the solver to place.", func(s *scene.Scene) *int { return &s.Solve.Guess })
	}
	row("Seed", "Of the random choices.")
	if seed, done := number(w, "seed", int(w.Scene().Solve.Seed)); done {
		assign(w, "seed", func(s *scene.Scene) *int64 { return &s.Solve.Seed }, int64(seed))
	}
	w.windSettings()
	w.heading("Stop at")
	const none = "no limit"
	optional(w, "Iterations", "With no limit, a solve stops once its progress does.", none, func(s *scene.Scene) **int { return &s.Solve.Iterations })
	optional(w, "Seconds", "", none, func(s *scene.Scene) **float64 { return &s.Solve.Seconds })
	optional(w, "Residual", "Stop once every keyframe's residual is this low.", none, func(s *scene.Scene) **float64 { return &s.Solve.Residual })
}

func (w *window) windSettings() {
	w.heading("Wind")
	fresh := func(label string, wind scene.Wind) {
		wind.Budget = w.Scene().Clone().Wind.Budget
		assign(w, label, func(s *scene.Scene) *scene.Wind { return &s.Wind }, wind)
	}
	now := w.Scene().Wind
	if kind, changed := menu("Kind", "Changing it clears the solved winds.", now.Kind, []option[scene.WindKind]{
		{scene.Gaussian, "Gaussian", "Many small local winds."},
		{scene.Spectral, "Spectral", "A divergence-free force, whose frequencies are released from low to high."},
	}); changed {
		fresh("wind kind", scene.Wind{Kind: kind, Count: now.Count})
	}
	row("Count", "Changing it clears the solved winds.")
	if count, done := number(w, "count", now.Count); done {
		fresh("wind count", scene.Wind{Kind: now.Kind, Count: count})
	}
	optional(w, "Budget", "The most effort that a solve may spend: the wind squared, summed over space and time.", "no limit", func(s *scene.Scene) **float64 { return &s.Wind.Budget })
	if summary, _ := w.Summary(); summary != nil && now.Table != nil {
		fact("Effort", "What these winds spend.", figure(summary.Effort))
	}
	if now.Table == nil {
		choice(w, "Start from", "", []option[scene.Start]{
			{scene.FromPlan, "a first guess", "Fit a velocity that carries the smoke, and find the force that makes it."},
			{scene.FromZero, "zero", "Let the adjoint do all of the work."},
		}, func(s *scene.Scene) *scene.Start { return &s.Solve.Start })
	} else if button("Clear the solved winds", share(1), "The next solve then starts afresh.") {
		fresh("clearing", scene.Wind{Kind: now.Kind, Count: now.Count})
	}
}

// exactnessSlider sets the wind's budget, for a scene whose smoke has a way of its own.
func (w *window) exactnessSlider() {
	now := w.Scene()
	if !now.Varies(scene.VaryWind) || !now.Driven() && now.Wind.Budget == nil || len(now.Keyframes) == 0 {
		return
	}
	imgui.AlignTextToFramePadding()
	label(dimColor, "Natural")
	imgui.SameLine()
	imgui.SetNextItemWidth(share(1) - textWidth("Exact") - gap())
	if exactness := float32(document.Exactness(now)); imgui.SliderFloatV("##exactness", &exactness, 0, 1, "", imgui.SliderFlagsNoInput) {
		w.Drag("budget", func(s *scene.Scene) error {
			document.SetExactness(s, float64(exactness))
			return nil
		})
	}
	tip("How hard a solve may blow to meet the keyframes. This sets the budget in the Solver tab.")
	imgui.SameLine()
	label(dimColor, "Exact")
}
