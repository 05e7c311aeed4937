// Package sight turns smoke into what a keyframe compares: its density, its opacity, or its silhouette.
// The planner uses it on the host, and the goals give it to shaders/sight.glsl, so that both aim at the same thing.
package sight

import (
	"math"
	"slices"

	"backdraft/assets/array"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// The optical depth of a unit of smoke, as pictures draw it.
const (
	cellDepth = 3  // in one cell
	rayDepth  = 40 // along a ray as long as the domain's longest side
)

// Colors holds the values of each colour apart: one for plain smoke, and otherwise three.
type Colors [][]float32

// Split separates the colours of values on a box's cells.
func Split(a *array.Array, box lattice.Box) Colors {
	colors := make(Colors, len(a.Data)/box.Count())
	for c := range colors {
		colors[c] = make([]float32, box.Count())
		for cell := range colors[c] {
			colors[c][cell] = a.Data[cell*len(colors)+c]
		}
	}
	return colors
}

// Join undoes Split.
func (colors Colors) Join(box lattice.Box) *array.Array {
	a := array.OnCells(box, len(colors))
	for c, values := range colors {
		for cell, v := range values {
			a.Data[cell*len(colors)+c] = v
		}
	}
	return a
}

// Map applies a function to each colour.
func (colors Colors) Map(f func([]float32) []float32) (mapped Colors) {
	for _, values := range colors {
		mapped = append(mapped, f(values))
	}
	return mapped
}

// Dot is the sum of products over all colours.
func (colors Colors) Dot(other Colors) float64 {
	return lattice.Vectors(colors).Dot(lattice.Vectors(other))
}

// Add adds a multiple of other values.
func (colors Colors) Add(scale float64, other Colors) {
	lattice.Vectors(colors).Add(scale, lattice.Vectors(other))
}

// Scale multiplies in place.
func (colors Colors) Scale(factor float64) {
	for _, values := range colors {
		for i := range values {
			values[i] *= float32(factor)
		}
	}
}

// Sum is the total over all colours.
func (colors Colors) Sum() (sum float64) {
	for _, values := range colors {
		for _, v := range values {
			sum += float64(v)
		}
	}
	return sum
}

// Brightest is the amount of smoke: the largest of the colours at each cell.
func (colors Colors) Brightest() []float32 {
	amount := slices.Clone(colors[0])
	for _, values := range colors[1:] {
		for cell, v := range values {
			amount[cell] = max(amount[cell], v)
		}
	}
	return amount
}

// ByBrightest is the adjoint of Brightest. Colours that tie share the derivative.
func (colors Colors) ByBrightest(byAmount []float32) Colors {
	by := colors.Map(func(values []float32) []float32 { return make([]float32, len(values)) })
	for cell, amount := range colors.Brightest() {
		ties := float32(0)
		for _, values := range colors {
			if values[cell] == amount {
				ties++
			}
		}
		for c, values := range colors {
			if values[cell] == amount {
				by[c][cell] = byAmount[cell] / ties
			}
		}
	}
	return by
}

// Sight is one way to look at smoke on a box of cells. The zero value sees the density.
type Sight struct {
	// Depth is the optical depth of a unit of smoke in one cell, or 0 to see the density.
	Depth float64
	// AnyColor sees only how much smoke there is.
	AnyColor bool

	box    lattice.Box
	view   scene.View
	screen *scene.Screen // if the view is a camera's
}

// In returns how one of a scene's keyframes looks at cells that fill its domain.
func In(s *scene.Scene, k scene.Keyframe, box lattice.Box) Sight {
	sight := Of(k, box, 1/float64(slices.Max(box)))
	sight.screen = s.Screen(k, box)
	return sight
}

// Of returns how a keyframe looks at a box whose cells have this side, over the domain's longest. A camera's view needs In.
func Of(k scene.Keyframe, box lattice.Box, cellSide float64) Sight {
	s := Sight{box: box, view: k.View, AnyColor: k.Visible() && !k.Shape.Color}
	switch {
	case k.View != "":
		s.Depth = rayDepth * cellSide
	case k.Compare == scene.Opacity:
		s.Depth = cellDepth
	}
	return s
}

// Flat reports whether a silhouette is seen.
func (s Sight) Flat() bool { return s.view != "" }

// Axis is that along which a silhouette is seen.
func (s Sight) Axis() int { return s.view.Axis() }

// Frame is the box of what is seen. A silhouette's has one cell along the view, which for a camera is z.
func (s Sight) Frame() lattice.Box {
	if s.screen != nil {
		return lattice.Box{s.screen.Pixels[0], s.screen.Pixels[1], 1}
	}
	frame := slices.Clone(s.box)
	if s.Flat() {
		frame[s.view.Axis()] = 1
	}
	return frame
}

// eachRay pairs each run of cells with the pixels of the silhouette that they lie behind.
func (s Sight) eachRay(cells, pixels []float32, visit func(cells, pixels []float32)) {
	axis := s.view.Axis()
	stride, n := s.box.Stride(axis), s.box[axis]
	for run := range len(cells) / stride {
		visit(cells[run*stride:][:stride], pixels[run/n*stride:][:stride])
	}
}

func (s Sight) collapse(colors Colors, merge func(cells, pixels []float32)) Colors {
	if !s.Flat() {
		return colors.Map(slices.Clone)
	}
	return colors.Map(func(values []float32) []float32 {
		pixels := make([]float32, s.Frame().Count())
		s.eachRay(values, pixels, merge)
		return pixels
	})
}

// Outline returns what should be seen of a keyframe's target, which lies on the box.
func (s Sight) Outline(target Colors) Colors {
	if s.screen != nil {
		return target.Map(s.meanAlongRays)
	}
	return s.collapse(target, func(cells, pixels []float32) {
		for i, v := range cells {
			pixels[i] = max(pixels[i], v)
		}
	})
}

// Carve takes from some room on the box all that lies outside a target's silhouette.
func (s Sight) Carve(room []float32, target Colors) {
	if s.screen != nil { // The target is the silhouette drawn out already.
		for cell, v := range target.Brightest() {
			room[cell] = min(room[cell], v)
		}
		return
	}
	s.eachRay(room, s.Outline(target).Brightest(), func(cells, pixels []float32) {
		for i, v := range pixels {
			cells[i] = min(cells[i], v)
		}
	})
}

// See returns what is seen of some smoke, and the adjoint, which turns a derivative by that into one by the smoke.
// The caller may change what is seen.
func (s Sight) See(smoke Colors) (seen Colors, adjoint func(bySeen Colors) Colors) {
	amount, merged := smoke, s.AnyColor && len(smoke) > 1
	if merged {
		amount = Colors{smoke.Brightest()}
	}
	seen = s.sumAlongRays(amount)
	for c := 0; c < len(seen) && s.Depth > 0; c++ {
		for i, v := range seen[c] {
			if v != 0 {
				seen[c][i] = float32(1 - math.Exp(-s.Depth*float64(v)))
			}
		}
	}
	opacity := seen.Map(slices.Clone)
	return seen, func(bySeen Colors) Colors {
		by := bySeen.Map(slices.Clone)
		for c := 0; c < len(by) && s.Depth > 0; c++ {
			for i, v := range opacity[c] {
				by[c][i] *= float32(s.Depth) * (1 - v)
			}
		}
		if s.Flat() {
			by = by.Map(s.spreadAlongRays)
		}
		if merged {
			return smoke.ByBrightest(by[0])
		}
		return by
	}
}
