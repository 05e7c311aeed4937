//go:build !nogui

package ui

import (
	"github.com/AllenDang/cimgui-go/imgui"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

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
	row("Origin", "Where the box's lower corner lies in the scene file and in exports. What is in the box moves with it, unless it has coordinates of its own.")
	if origin, done := numbers(w, "origin", w.Scene().Domain.InWorld(make([]float64, w.Scene().Domain.Dim()))); done {
		w.edit("origin", func(s *scene.Scene) { s.Domain.Origin = origin })
	}
	row("Steps", "Keyframes on the last step stay on it.")
	if steps, done := number(w, "steps", w.Scene().Domain.Steps); done {
		w.Edit("steps", func(s *scene.Scene) error { return document.SetSteps(s, steps) })
	}
	setting(w, "Time step", "In seconds.", func(s *scene.Scene) *float64 { return &s.Domain.Dt })
	setting(w, "Substeps", "The parts that each step is split into. 0 takes as many as the flow needs.", func(s *scene.Scene) *int { return &s.Domain.Substeps })
	setting(w, "Viscosity", "Kinematic, in world units.", func(s *scene.Scene) *float64 { return &s.Domain.Viscosity })
	w.flowNumbers()

	w.heading("Method")
	if scheme, changed := menu("Scheme", "How the flow is carried.", w.Scene().Method.Scheme, schemes()); changed {
		w.Edit("scheme", func(s *scene.Scene) error {
			s.Method.Scheme, s.Method.Backward = scheme, ""
			return nil
		})
	}
	setting(w, "Tolerance", "At which a pressure solve stops. 0 stands for 0.0001.", func(s *scene.Scene) *float64 { return &s.Method.Tolerance })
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
