//go:build !nogui

package ui

import (
	"fmt"

	"github.com/AllenDang/cimgui-go/imgui"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/studio"
)

func (w *window) flowTab() {
	now := w.Scene()
	if now.Domain.Dim() == 2 {
		w.heading("Vortices")
		w.spinList(document.Vortex, len(now.Vortices), "Choose the Vortex tool, and click on the canvas.", func(i int) (string, float64) {
			return figures(now.Vortices[i].Center), now.Vortices[i].Strength
		})
	} else {
		w.heading("Vortex rings")
		w.spinList(document.Ring, len(now.Rings), "Choose the Ring tool, and click in the box.", func(i int) (string, float64) {
			return figures(now.Rings[i].Center), now.Rings[i].Circulation
		})
	}
	if slot := w.Selected; slot.Exists(w.Scene()) && slot.Kind >= document.Vortex {
		imgui.PushIDStr(fmt.Sprint(slot))
		if slot.Kind == document.Vortex {
			w.vortexDetails(slot.Index)
		} else {
			w.ringDetails(slot.Index)
		}
		if button("Delete", share(1), "") {
			w.Delete()
		}
		imgui.PopID()
	}
	w.velocities()
}

func (w *window) spinList(kind document.Kind, count int, hint string, facts func(int) (place string, strength float64)) {
	if count == 0 {
		paragraph(dimColor, hint)
		return
	}
	columns("Place", "Strength")
	height := (imgui.FrameHeightWithSpacing() - em(0.25)) * min(float32(count), 4)
	if imgui.BeginChildStrV("spins", vec(0, height), 0, 0) {
		for i := range count {
			slot := document.Slot{Kind: kind, Index: i}
			if place, strength := facts(i); line(fmt.Sprint(i), place, figure(strength), w.Selected == slot, share(1)) {
				w.Selected, w.listedSlot = slot, slot
				w.Tools.Choose(studio.Vortex)
			}
			if slot == w.Selected && slot != w.listedSlot {
				w.listedSlot = slot
				imgui.SetScrollHereY()
			}
		}
	}
	imgui.EndChild()
}

func (w *window) vortexDetails(i int) {
	settings(w, "Centre", "", func(s *scene.Scene) []float64 { return s.Vortices[i].Center })
	setting(w, "Strength", "A positive one turns anticlockwise. Far away, the speed is this over the distance.", func(s *scene.Scene) *float64 { return &s.Vortices[i].Strength })
	setting(w, "Radius", "Of its core. The knob on its rim can also be dragged.", func(s *scene.Scene) *float64 { return &s.Vortices[i].Radius })
	flag(w, "Fixed", "A solve never varies it.", func(s *scene.Scene) *bool { return &s.Vortices[i].Fixed })
	imgui.SameLine()
	if tick("Has a target", w.Scene().Vortices[i].Target != nil, "A goal: be there at the last step. Ctrl+drag from the vortex also gives it one.") {
		w.Edit("target", func(s *scene.Scene) error {
			if v, extent := &s.Vortices[i], s.Domain.Extent(); v.Target != nil {
				v.Target = nil
			} else if v.Target = []float64{0.75 * extent[0], 0.5 * extent[1]}; v.Center[0] > 0.5*extent[0] {
				v.Target[0] = 0.25 * extent[0]
			}
			return nil
		})
	}
	if w.Scene().Vortices[i].Target != nil {
		settings(w, "Target", "", func(s *scene.Scene) []float64 { return s.Vortices[i].Target })
	}
}

func (w *window) ringDetails(i int) {
	settings(w, "Centre", "", func(s *scene.Scene) []float64 { return s.Rings[i].Center })
	settings(w, "Direction", "The way that it travels.", func(s *scene.Scene) []float64 { return s.Rings[i].Normal })
	setting(w, "Radius", "", func(s *scene.Scene) *float64 { return &s.Rings[i].Radius })
	setting(w, "Core", "The radius of the tube that spins.", func(s *scene.Scene) *float64 { return &s.Rings[i].Core })
	setting(w, "Circulation", "Its strength.", func(s *scene.Scene) *float64 { return &s.Rings[i].Circulation })
}

func (w *window) velocities() {
	w.heading("Velocity")
	if v := w.Scene().Velocity; v != nil {
		row("Initial", "It is added to that of the vortices and rings.")
		label(textColor, clipped(velocityName(v), share(1)))
		if button("Remove the initial velocity", share(1), "") {
			assign(w, "removal", func(s *scene.Scene) **scene.Velocity { return &s.Velocity }, nil)
		}
	}
	width := share(2)
	if button("Import…", width, "An .npz file: the initial velocity at step 0, and later a goal at the playhead.") {
		w.askForVelocity()
	}
	imgui.SameLine()
	enabledIf(w.Step > 0, func() {
		if button("Rest here", width, "Add a goal: the fluid is at rest at the playhead, which must be past step 0.") {
			w.SetVelocity(w.Step, &scene.Velocity{})
		}
	})
}

func schemes() []option[scene.Scheme] {
	return []option[scene.Scheme]{
		{scene.LongShort, "long-short", "A long flow map with a short one inside it. The most accurate for its cost."},
		{scene.TimeSparse, "time-sparse", "The long map alone, with semi-Lagrangian steps between its restarts."},
		{scene.EFM, "efm", "The Eulerian flow map, traced back through its whole stretch at every step."},
		{scene.SemiLagrangian, "semi-lagrangian", "Plain advection and projection. Vortices fade."},
		{scene.Eigenfluids, "eigenfluids", "The flow in Laplacian eigenfunctions. 2D only, with no obstacles."},
	}
}

func (w *window) domainTab() {
	w.heading("Domain")
	settings(w, "Cells", "Cells are square, so their counts set the box's proportions.", func(s *scene.Scene) []int { return s.Domain.Cells })
	row("", "")
	w.resolution(share(2))
	setting(w, "Width", "The x side, in world units.", func(s *scene.Scene) *float64 { return &s.Domain.Width })
	row("Steps", "Keyframes on the last step stay on it.")
	if steps, done := number(w, "steps", w.Scene().Domain.Steps); done {
		w.Edit("steps", func(s *scene.Scene) error { return document.SetSteps(s, steps) })
	}
	setting(w, "Time step", "In seconds.", func(s *scene.Scene) *float64 { return &s.Domain.Dt })
	setting(w, "Viscosity", "Kinematic, in world units.", func(s *scene.Scene) *float64 { return &s.Domain.Viscosity })

	w.heading("Method")
	if scheme, changed := menu("Scheme", "How the flow is carried.", w.Scene().Method.Scheme, schemes()); changed {
		w.Edit("scheme", func(s *scene.Scene) error {
			s.Method.Scheme, s.Method.Backward = scheme, ""
			return nil
		})
	}
	if w.Scene().Method.Scheme == scene.Eigenfluids {
		setting(w, "Modes", "The eigenfunctions along the longer side.", func(s *scene.Scene) *int { return &s.Method.Modes })
		return
	}
	backward := append([]option[scene.Scheme]{{"", "the same", ""}}, schemes()[:4]...)
	choice(w, "Backward", "The scheme of the backward pass.", backward, func(s *scene.Scene) *scene.Scheme { return &s.Method.Backward })
	setting(w, "Long map", "The steps between restarts of the long map.", func(s *scene.Scene) *int { return &s.Method.Long })
	setting(w, "Short map", "The steps between restarts of the short map.", func(s *scene.Scene) *int { return &s.Method.Short })
}

func (w *window) resolution(width float32) {
	resize := func(name, about string, factor float64) {
		if button(name, width, about) {
			w.Edit("cells", func(s *scene.Scene) error {
				for axis, n := range s.Domain.Cells {
					s.Domain.Cells[axis] = int(float64(n) * factor)
				}
				return nil
			})
		}
	}
	resize("Halve", "Half the cells on each side: much faster, for sketching.", 0.5)
	imgui.SameLine()
	resize("Double", "Twice the cells on each side. Solved winds carry over.", 2)
}

func (w *window) solverTab() {
	w.heading("Unknowns to vary")
	unknowns := []option[scene.Unknown]{
		{scene.VaryWind, "Wind", "A force that changes over time."},
		{scene.VaryVortexCenter, "Vortex centres", ""},
		{scene.VaryVelocity, "Initial velocity", "The whole field at step 0."},
		{scene.VaryVortexStrength, "Vortex strengths", ""},
		{scene.VaryViscosity, "Viscosity", ""},
		{scene.VaryVortexRadius, "Vortex radii", ""},
		{scene.VaryWindCenter, "Wind centres", "Move the Gaussian winds too."},
	}
	flat := w.Scene().Domain.Dim() == 2
	for i, u := range unknowns {
		if i%2 == 1 && !flat {
			continue
		} else if i%2 == 1 {
			imgui.SameLineV(em(8.2), 0)
		}
		if on := w.Scene().Varies(u.value); tick(u.name, on, u.about) {
			w.Edit("unknowns", func(s *scene.Scene) error {
				document.Vary(s, u.value, !on)
				return nil
			})
		}
	}
	if flat {
		setting(w, "Guesses", "Add this many vortices at random, for the solver to place.", func(s *scene.Scene) *int { return &s.Solve.Guess })
	}
	row("Seed", "Of the random choices.")
	if seed, done := number(w, "seed", int(w.Scene().Solve.Seed)); done {
		assign(w, "seed", func(s *scene.Scene) *int64 { return &s.Solve.Seed }, int64(seed))
	}
	w.windSettings()
	w.heading("Stop at")
	limit(w, "Iterations", "With no limit, a solve stops once its progress does.", func(s *scene.Scene) **int { return &s.Solve.Iterations })
	limit(w, "Seconds", "", func(s *scene.Scene) **float64 { return &s.Solve.Seconds })
	limit(w, "Residual", "Stop once every keyframe's residual is this low.", func(s *scene.Scene) **float64 { return &s.Solve.Residual })
}

func (w *window) windSettings() {
	w.heading("Wind")
	fresh := func(label string, wind scene.Wind) {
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
	if now.Table == nil {
		choice(w, "Start from", "", []option[scene.Start]{
			{scene.FromPlan, "a first guess", "Fit a velocity that carries the smoke, and find the force that makes it."},
			{scene.FromZero, "zero", "Let the adjoint do all of the work."},
		}, func(s *scene.Scene) *scene.Start { return &s.Solve.Start })
	} else if button("Clear the solved winds", share(1), "The next solve then starts afresh, which helps after a large edit.") {
		fresh("clearing", scene.Wind{Kind: now.Kind, Count: now.Count})
	}
}
