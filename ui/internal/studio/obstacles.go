package studio

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r2"

	"backdraft/assets/array"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/pose"
	"backdraft/ui/internal/viewport"
)

// posed is the sketch's obstacles where they stand at one step.
type posed struct {
	step   int
	layers []Layer
	solid  *array.Array
}

// posedAt keeps its last answer, as the panes are laid out many times for each picture.
func (k *Sketch) posedAt(step int) *posed {
	if k.posed != nil && (k.posed.step == step || k.Solid == nil || !k.scene.ObstaclesMove()) {
		return k.posed
	}
	k.posed = &posed{step: step, solid: k.Solid}
	if k.Solid == nil {
		return k.posed
	}
	d, moved := k.scene.Domain, false
	for i, obstacle := range k.scene.Obstacles {
		slot := document.Slot{Kind: document.Obstacle, Index: i}
		layer := k.layer(slot)
		moved = moved || obstacle.Moves()
		if motion := pose.Of(d, obstacle.Body, k.Layers[slot].Centroid, step); !motion.IsRest() {
			layer, moved = newLayer(d, motion.Apply(layer.Cells)), true
		}
		k.posed.layers = append(k.posed.layers, layer)
	}
	if moved {
		k.posed.solid = array.New(k.Solid.Shape...)
		for _, layer := range k.posed.layers {
			for cell, v := range layer.Cells.Data {
				k.posed.solid.Data[cell] = min(k.posed.solid.Data[cell]+v, 1)
			}
		}
	}
	return k.posed
}

// carried is a source's layer where its path has it at one step.
type carried struct {
	step int
	Layer
}

// Layer is a shape on the grid, with an obstacle or a source where it stands at the playhead.
func (s *Studio) Layer(slot document.Slot) Layer {
	k := &s.Sketch
	if slot.Kind == document.Obstacle {
		if layers := k.posedAt(s.Step).layers; slot.Index < len(layers) {
			return layers[slot.Index]
		}
	}
	layer := k.layer(slot)
	if slot.Kind != document.Source || layer.Cells == nil || len(slot.Route(k.scene).Path) == 0 {
		return layer
	}
	if known, ok := k.sources[slot]; !ok || known.step != s.Step {
		motion := pose.Of(k.scene.Domain, slot.Route(k.scene), k.Layers[slot].Centroid, s.Step)
		k.sources[slot] = carried{s.Step, newLayer(k.scene.Domain, motion.Apply(layer.Cells))}
	}
	return k.sources[slot].Layer
}

func (s *Studio) hasPath(slot document.Slot) bool { return len(slot.Route(s.Scene()).Path) > 0 }

// Keys returns the path of what is selected, if it has one.
func (s *Studio) Keys() []scene.Pose { return s.Selected.Route(s.Scene()).Path }

// PlaceOf is where the selected shape's centroid is at a key. It is nil until that has been drawn.
func (s *Studio) PlaceOf(key scene.Pose) []float64 {
	centroid := s.Sketch.Layers[s.Selected].Centroid
	if len(centroid) != len(key.Offset) {
		return centroid
	}
	return floats.AddTo(make([]float64, len(centroid)), centroid, key.Offset)
}

// KeyPlace gives the selected obstacle or source a key at the playhead. From then on, moving it sets its place at the playhead.
func (s *Studio) KeyPlace() {
	slot := s.Selected
	if !slot.Travels(s.Scene()) {
		s.Say("Select an obstacle or a source first, with the Move tool or in its tab.")
	} else if s.Edit("key", func(edited *scene.Scene) error {
		document.Key(edited, slot, s.Step)
		return nil
	}) {
		s.Playing, s.Tools.Tool = false, Move
		s.Say("Dragging or turning it now keys its place at the playhead.")
	}
}

func (s *Studio) poseOf(slot document.Slot) scene.Pose {
	d := s.Scene().Domain
	return slot.Route(s.Scene()).At(float64(s.Step)*d.Dt, d.Dim())
}

// turnKnob stands just outside an obstacle, and goes round with it.
func (s *Studio) turnKnob(on viewport.Viewport, slot document.Slot, frame r2.Box) r2.Vec {
	at := s.poseOf(slot)
	sin, cos := math.Sincos(at.Angle * math.Pi / 180)
	return r2.Add(on.Pixel(s.PlaceOf(at)), r2.Scale(r2.Norm(frame.Size())/2+20, r2.Vec{X: cos, Y: -sin}))
}

// movePose drags or turns an obstacle's key at the playhead. The knob can go round more than once.
func (s *Studio) movePose(on viewport.Viewport, handle Handle, start r2.Vec) reshape {
	s.Selected = handle.Slot
	step, from, last, turned := s.Step, s.PlaceOf(s.poseOf(handle.Slot)), start, 0.0
	return func(edited *scene.Scene, pixel r2.Vec) error {
		key := document.Key(edited, handle.Slot, step)
		if handle.Part == Turn {
			a, b := r2.Sub(last, on.Pixel(from)), r2.Sub(pixel, on.Pixel(from))
			last, turned = pixel, turned-math.Atan2(r2.Cross(a, b), r2.Dot(a, b))*180/math.Pi
			key.Angle += math.Round(turned)
			return nil
		}
		floats.Add(key.Offset, on.Clamp(on.Carry(from, r2.Sub(pixel, start))))
		floats.Sub(key.Offset, from)
		return nil
	}
}
