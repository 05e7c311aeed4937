package terms

import (
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
)

// WindGradient gathers the adjoint under a table's winds during a backward pass. It adds up the steps that share a force first.
type WindGradient struct {
	wind               *Wind
	strengths, centers []float32
	own                *gpu.Scope
	gathering          *grid.Transform // nil where the host gathers

	blend   Blend
	adjoint *gpu.Field
	coming  gpu.Downloads
}

// NewGradient returns a gatherer that adds to two arrays as AddGradient does. They are complete once it is finished.
func (w *Wind) NewGradient(strengths, centers []float32) *WindGradient {
	s := &WindGradient{wind: w, strengths: strengths, centers: centers, own: w.grid.Device.Scope()}
	if w.onDevice() && centers == nil {
		s.gathering = new(grid.NewTransform(w.grid.Grid, s.own, grid.Transposes(w.shapes)))
	}
	return s
}

// Step takes the derivative by the force of a step. The flow's velocity plays no part.
func (s *WindGradient) Step(step int, _, adjoint *gpu.Field) {
	if blend := s.wind.Blend(step); !blend.Equal(s.blend) {
		s.send()
		s.blend = blend
	}
	if s.adjoint == nil {
		s.adjoint = adjoint.Clone()
	} else {
		s.adjoint.SetSum(1, s.adjoint, 1, adjoint)
	}
}

func (s *WindGradient) send() {
	if s.adjoint == nil {
		return
	}
	w, blend, scratch := s.wind, s.blend, s.wind.grid.Device.Scope()
	defer scratch.Close()
	sum, channels := scratch.Keep(s.adjoint), s.adjoint.Channels()
	if s.adjoint = nil; s.gathering == nil {
		s.coming.Add(sum, func(packed []float32) { w.AddGradient(s.strengths, s.centers, blend, w.grid.Unpack(packed)) })
		return
	}
	s.coming.Add(s.gathering.Gather(scratch, sum), func(packed []float32) {
		for component := range w.grid.Box {
			w.addToSpans(s.strengths, blend, component, packed[component:], channels)
		}
	})
}

// Finish completes the arrays, and releases the device's storage.
func (s *WindGradient) Finish() {
	s.send()
	s.coming.Flush()
	s.own.Close()
}
