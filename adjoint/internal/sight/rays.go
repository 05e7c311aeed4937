package sight

import (
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// Screen is that of the camera whose silhouette is seen, or nil.
func (s Sight) Screen() *scene.Screen { return s.screen }

// sumAlongRays adds up the cells behind each pixel. With no silhouette it copies them.
func (s Sight) sumAlongRays(amount Colors) Colors {
	if s.screen == nil {
		return s.collapse(amount, func(cells, pixels []float32) { lattice.AddScaled(pixels, 1, cells) })
	}
	return amount.Map(func(values []float32) []float32 {
		pixels := make([]float32, s.Frame().Count())
		s.screen.Trace(func(pixel int, at *scene.Sample) { pixels[pixel] += at.Length * at.Value(values) })
		return pixels
	})
}

// spreadAlongRays is the adjoint of sumAlongRays, for one colour of a silhouette.
func (s Sight) spreadAlongRays(pixels []float32) []float32 {
	values := make([]float32, s.box.Count())
	if s.screen == nil {
		s.eachRay(values, pixels, func(cells, pixels []float32) { copy(cells, pixels) })
		return values
	}
	s.screen.Trace(func(pixel int, at *scene.Sample) {
		for i, cell := range at.Cells {
			values[cell] += at.Length * at.Shares[i] * pixels[pixel]
		}
	})
	return values
}

// meanAlongRays takes a silhouette that was drawn out back to its camera's screen.
// The largest value would thicken it, as the rays cut the cells aslant.
func (s Sight) meanAlongRays(values []float32) []float32 {
	pixels, lengths := make([]float32, s.Frame().Count()), make([]float32, s.Frame().Count())
	s.screen.Trace(func(pixel int, at *scene.Sample) {
		pixels[pixel] += at.Length * at.Value(values)
		lengths[pixel] += at.Length
	})
	for pixel, length := range lengths {
		pixels[pixel] /= max(length, 1e-20)
	}
	return pixels
}
