package studio

import (
	"cmp"
	"context"
	"math"
	"path/filepath"
	"slices"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/assets/footage"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/worker"
)

// ImportClip makes a video, a GIF, a folder or a pattern a moving shape, unless it looks like footage of a flow or replaces some.
func (s *Studio) ImportClip(path string) {
	if tool := s.Tools.Tool; tool == Obstacle || tool == Source || s.Scene().Domain.Dim() == 3 {
		s.ImportFigure(path)
		return
	}
	if s.Scene().Footage != nil {
		s.ImportFootage(path)
		return
	}
	load(s, path, func(ctx context.Context) (bool, error) { return showsFigure(ctx, path), nil }, func(figure bool) {
		if figure {
			s.ImportFigure(path)
		} else {
			s.ImportFootage(path)
		}
	})
}

// showsFigure reports whether a clip starts with a solid shape with sharp edges on a plain backdrop, or is not of pictures at all.
func showsFigure(ctx context.Context, path string) bool {
	const side, noise, solid = 128, 0.04, 0.25
	if _, err := footage.Files(path); err != nil {
		return true
	}
	frames, err := footage.Read(ctx, path, []int{side, side}, 1)
	if err != nil {
		return !slices.Contains(VideoExtensions(), extensionOf(path))
	}
	colors := frames[0].Data
	contrast := func(pixel int) (most float64) {
		for channel := range 3 {
			most = max(most, math.Abs(float64(colors[3*pixel+channel]-colors[3*side*(side-1)+channel])))
		}
		return most
	}
	var marked, inner int
	for pixel := side; pixel < side*(side-1); pixel++ {
		if contrast(pixel) > noise {
			marked++
		}
		if min(contrast(pixel-1), contrast(pixel+1), contrast(pixel-side), contrast(pixel+side)) > solid {
			inner++
		}
	}
	return marked < side*side/2 && 2*inner >= marked // A black figure on a clear layer marks nothing.
}

// ImportFigure makes a sequence the figure that the smoke follows from the playhead on, or an obstacle or a source if that is the tool.
// A file that does not move is a shape as for ImportShape.
func (s *Studio) ImportFigure(path string) {
	domain, to := s.Scene().Domain, s.destination()
	load(s, path, func(context.Context) (*scene.Shape, error) { return readFigure(path, domain) }, func(shape *scene.Shape) {
		s.Sketch.announce = true
		if !shape.Moves() || to.tool == Obstacle || to.tool == Source {
			s.place("import", shape, to)
			return
		}
		s.follow(shape, to.step, func(*scene.Scene) {})
	})
}

func readFigure(path string, domain scene.Domain) (*scene.Shape, error) {
	shape, err := scene.ReadSequence(path)
	if err != nil {
		return nil, err
	}
	shape.Loop = shape.Moves()
	_, _, err = shape.Bounds(domain)
	return shape, err
}

func (s *Studio) follow(shape *scene.Shape, step int, prepare func(*scene.Scene)) {
	var slot document.Slot
	if s.Edit("figure", func(edited *scene.Scene) error {
		prepare(edited)
		slot = document.AddFigure(edited, shape, step)
		return nil
	}) {
		s.Selected, s.Tools.Tool = slot, Move
		s.Say("The smoke is to follow this figure. Scrub to see it move, drag it into place, and press Enter to solve.")
	}
}

// FollowFootage takes the footage for a moving figure instead.
func (s *Studio) FollowFootage() {
	path, domain := s.Scene().Footage.File, s.Scene().Domain
	load(s, path, func(context.Context) (*scene.Shape, error) { return readFigure(path, domain) }, func(shape *scene.Shape) {
		s.follow(shape, 0, func(edited *scene.Scene) {
			fresh := scene.New(domain.Cells...)
			if edited.Measured() {
				edited.Boundary, edited.Velocity = fresh.Boundary, nil
			}
			edited.Footage, edited.Solve.Vary = nil, fresh.Solve.Vary
		})
		s.View.Field, s.View.Beside = solve.Smoke, Alone
	})
}

// CanFilm reports whether a figure's file could be footage: it is of pictures, and is still where it was dropped from.
func (s *Studio) CanFilm(index int) bool {
	shape := s.Scene().Follows[index].Shape
	return shape.Moves() && filepath.IsAbs(shape.File) && shape.Animations() == nil
}

// FilmFigure takes a figure's clip for footage of a flow instead.
func (s *Studio) FilmFigure(index int) {
	path := s.Scene().Follows[index].Shape.File
	if s.Edit("deletion", document.Slot{Kind: document.Figure, Index: index}.Remove) {
		s.Selected = document.Slot{}
		s.ImportFootage(path)
	}
}

// moving is the shapes that change with time, as they are at one step.
type moving struct {
	step   int
	layers map[document.Slot]Layer // nil until they have been drawn
}

// wantsMoving reports whether the sketch has shapes that change, and lacks them at a step.
func (k *Sketch) wantsMoving(step int) bool {
	s := k.scene
	return s != nil && (k.moving.layers == nil || k.moving.step != step) && (len(s.Follows) > 0 ||
		slices.ContainsFunc(s.Sources, func(source scene.Source) bool { return source.Shape.Moves() }) ||
		slices.ContainsFunc(s.Obstacles, func(o scene.Shape) bool { return o.Moves() }))
}

// sketchMoving draws in the background, since a frame may have to be read. Until then the last one stays on show.
func (s *Studio) sketchMoving() {
	drawn, now := s.Sketch.scene, moving{step: s.Step}
	s.workers.sketcher.Start(func(worker.Job) (err error) {
		now.layers, err = movingLayers(drawn, now.step)
		return err
	}, func(err error) {
		if s.Sketch.scene == drawn {
			s.Sketch.moving, s.Sketch.posed = now, nil
			clear(s.Sketch.sources)
		}
		s.Failed(err)
	})
}

// movingLayers leaves obstacles and sources where their shapes are, as Layer moves them along their paths.
func movingLayers(s *scene.Scene, step int) (layers map[document.Slot]Layer, first error) {
	d, time := s.Domain, float64(step)*s.Domain.Dt
	layers = map[document.Slot]Layer{}
	add := func(kind document.Kind, index int, cells *array.Array, err error) {
		if err == nil {
			layers[document.Slot{Kind: kind, Index: index}] = newLayer(d, cells)
		}
		first = cmp.Or(first, err)
	}
	for i := range s.Follows {
		cells, err := s.FigureOn(i, time, d.Cells)
		add(document.Figure, i, cells, err)
	}
	for i, source := range s.Sources {
		if source.Shape.Moves() {
			cells, err := s.CoverOn(source.Shape.At(time-source.Start), d.Cells)
			add(document.Source, i, cells, err)
		}
	}
	for i, o := range s.Obstacles {
		if o.Moves() {
			cells, err := s.CoverOn(o.At(time), d.Cells)
			add(document.Obstacle, i, cells, err)
		}
	}
	return layers, first
}

// layer is a shape as near to the playhead as it has been drawn.
func (k *Sketch) layer(slot document.Slot) Layer {
	if layer, moves := k.moving.layers[slot]; moves {
		return layer
	}
	return k.Layers[slot]
}

// figuresAt lists those that are followed at a step.
func figuresAt(s *scene.Scene, step int) (slots []document.Slot) {
	for i, f := range s.Follows {
		if f.Covers(float64(step) * s.Domain.Dt) {
			slots = append(slots, document.Slot{Kind: document.Figure, Index: i})
		}
	}
	return slots
}
