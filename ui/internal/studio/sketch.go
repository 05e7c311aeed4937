package studio

import (
	"math"
	"slices"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/paint"
	"backdraft/ui/internal/pose"
	"backdraft/ui/internal/worker"
)

// Sketch is the scene's shapes on its grid. A mesh can take seconds to fill, so it is made in the
// background and may be an edit behind.
type Sketch struct {
	Layers   map[document.Slot]Layer
	Solid    *array.Array
	Width    float64 // of the first obstacle, across the stream
	Warnings []string
	Clip     Clip

	scene    *scene.Scene // that was drawn
	posed    *posed
	sources  map[document.Slot]carried
	moving   moving
	drawn    int  // the changes of shape that had been made
	advised  int  // the edits that had been made
	announce bool // a file has just been read, so its warnings are news
}

// Layer is one shape on the grid.
type Layer struct {
	Cells     *array.Array
	Volume    float64 // in world units
	Centroid  []float64
	Low, High []float64 // the box around what is covered; nil if nothing is
}

func (s *Studio) keepSketching() {
	edits, shapes, now := s.known.edits, s.known.shapes, s.Scene()
	switch {
	case s.workers.sketcher.Busy():
	case s.Sketch.drawn != shapes:
		var sketch Sketch
		matched, step := s.shares.of(now), s.Step
		s.workers.sketcher.Start(func(worker.Job) (err error) {
			sketch, err = newSketch(now, matched)
			if err == nil && sketch.wantsMoving(step) {
				sketch.moving.step = step
				sketch.moving.layers, err = movingLayers(now, step)
			}
			return err
		}, func(err error) {
			sketch.drawn, sketch.advised = shapes, s.Sketch.advised
			sketch.Warnings, sketch.Clip, sketch.announce = s.Sketch.Warnings, s.Sketch.Clip, s.Sketch.announce
			s.Sketch = sketch
			s.Failed(err)
		})
	case s.Sketch.advised != edits && !s.Doc.Reshaping():
		var warnings []string
		var clip Clip
		s.workers.sketcher.Start(func(job worker.Job) (err error) {
			// What makes a solve senseless is said when one is asked for, not while the scene is half made.
			if warnings, err = advise(now); err != nil {
				warnings = solve.Warnings(now)
			}
			clip, err = describeClip(job, now)
			return err
		}, func(err error) {
			if s.Sketch.announce && edits == s.known.edits {
				s.Sketch.announce = false
				s.warn(slices.DeleteFunc(slices.Clone(warnings), func(w string) bool { return slices.Contains(s.Sketch.Warnings, w) })...)
			}
			s.Sketch.advised, s.Sketch.Warnings, s.Sketch.Clip = edits, warnings, clip
			s.Failed(err)
		})
	case s.Sketch.wantsMoving(s.Step):
		s.sketchMoving()
	}
}

// newSketch returns all that can be drawn, and the first fault.
func newSketch(s *scene.Scene, shares map[int]*float64) (sketch Sketch, first error) {
	sketch.scene, sketch.Layers = s, map[document.Slot]Layer{}
	add := func(slot document.Slot, cells *array.Array, err error) {
		if cells != nil {
			sketch.Layers[slot] = newLayer(s.Domain, cells)
		}
		if first == nil {
			first = err
		}
	}
	sketch.sources = map[document.Slot]carried{}
	sketch.Solid, first = s.SolidOn(s.Domain.Cells)
	smoke, err := s.SmokeOn(s.Domain.Cells)
	add(document.Slot{Kind: document.Smoke}, smoke, err)
	for i := range s.Keyframes {
		target, err := s.TargetFilling(i, s.Domain.Cells, shares[i])
		add(document.Slot{Kind: document.Keyframe, Index: i}, target, err)
	}
	for i := range s.Obstacles {
		cover, err := s.CoverOn(&s.Obstacles[i], s.Domain.Cells)
		add(document.Slot{Kind: document.Obstacle, Index: i}, cover, err)
		if keep := s.Obstacles[i].Body.Keep; keep != nil {
			cover, err = keep.On(s.Domain, s.Domain.Cells)
			add(document.Slot{Kind: document.Kept, Index: i}, cover, err)
		}
	}
	mask, err := paint.MaskCells(s)
	add(document.Slot{Kind: document.Mask}, mask, err)
	for i, source := range s.Sources {
		cover, err := s.CoverOn(source.Shape, s.Domain.Cells)
		add(document.Slot{Kind: document.Source, Index: i}, cover, err)
	}
	sketch.Width = widthAcross(s, sketch.Layers[document.Slot{Kind: document.Obstacle}])
	return sketch, first
}

func newLayer(d scene.Domain, cells *array.Array) Layer {
	cover, size := paint.Brightest(cells, d.Dim()), d.CellSize()
	layer := Layer{Cells: cells, Centroid: pose.Centroid(d, cover), Volume: cover.Sum() * math.Pow(size, float64(d.Dim()))}
	low, high := d.Extent(), make([]float64, d.Dim())
	for i, v := range cover.Data {
		if v < 0.25 {
			continue
		}
		for axis, n := range d.Cells {
			at := float64(i%n) * size
			low[axis], high[axis] = min(low[axis], at), max(high[axis], at+size)
			i /= n
		}
	}
	if slices.Max(high) > 0 {
		layer.Low, layer.High = low, high
	}
	return layer
}

// Center is the middle of the layer's box.
func (l Layer) Center() []float64 {
	center := slices.Clone(l.Low)
	for axis := range center {
		center[axis] = (l.Low[axis] + l.High[axis]) / 2
	}
	return center
}
