package studio

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint/solve"
	"backdraft/assets"
	"backdraft/assets/array"
	"backdraft/render"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/worker"
)

// Card is an example in the gallery. Its Image is nil until it has been drawn.
type Card struct {
	assets.Example
	Image *image.NRGBA
}

func isExample(name string) bool {
	_, found := assets.Find(name)
	return found
}

// OpenExample shows a built-in scene, even where a file has its name.
func (s *Studio) OpenExample(example assets.Example) error {
	flow, err := scene.LoadFS(example.Files, "scene.toml")
	if err == nil {
		s.Show(document.New(flow, example.Name, ""))
	}
	return err
}

// FillGallery lists the examples, and draws their pictures in the background.
func (s *Studio) FillGallery() {
	if s.Gallery != nil {
		return
	}
	examples := assets.Examples()
	for _, example := range examples {
		s.Gallery = append(s.Gallery, Card{Example: example})
	}
	s.workers.gallery.Start(func(job worker.Job) error {
		var b renderer
		for i := 0; i < len(examples) && job.Err() == nil; i++ {
			picture, err := b.thumbnail(job, examples[i])
			if err != nil {
				return err
			}
			job.Post(func() { s.Gallery[i].Image = picture })
		}
		return nil
	}, func(err error) { s.Failed(err) })
}

// thumbnail shows how an example starts, and its last goal.
func (b *renderer) thumbnail(job worker.Job, example assets.Example) (*image.NRGBA, error) {
	s, err := scene.LoadFS(example.Files, "scene.toml")
	if err != nil {
		return nil, err
	}
	d := &s.Domain
	shrink := min(1, map[int]float64{2: 128, 3: 48}[d.Dim()]/float64(slices.Max(d.Cells)))
	for axis, n := range d.Cells {
		d.Cells[axis] = max(int(math.Round(float64(n)*shrink)), 8)
	}
	sketch, err := newSketch(s)
	if err != nil {
		return nil, err
	}
	p := render.Picture{Domain: *d, Look: s.ShownLook(), Solid: sketch.Solid}
	p.Frame = solve.Frame{Field: solve.Smoke, Cells: sketch.Layers[document.Slot{Kind: document.Smoke}].Cells}
	switch {
	case p.Frame.Cells != nil:
	case s.Velocity != nil:
		p.Frame, p.Glyphs = solve.Frame{Field: solve.Velocity, Faces: s.Velocity.Faces}, render.Streamlines
	case d.Dim() == 2:
		p.Frame = solve.Frame{Field: solve.Vorticity, Cells: cores(s)}
	default:
		p.Frame.Cells = cores(s)
	}
	p.Outlines = append(p.Outlines, render.TargetOutline(sketch.Layers[nextGoal(s, d.Steps)].Cells))
	for _, v := range s.Vortices {
		if v.Target != nil {
			disc, _ := scene.BallShape(v.Target, v.Radius).On(*d, d.Cells)
			p.Outlines = append(p.Outlines, render.TargetOutline(disc))
		}
	}
	p.Outlines = slices.DeleteFunc(p.Outlines, func(o render.Outline) bool { return o.Cells == nil })
	picture := image.NewNRGBA(image.Rect(0, 0, 256, 256))
	if d.Dim() == 2 {
		render.Draw(picture, p, render.View{})
		return picture, nil
	}
	_, err = b.march(job, picture, p, render.DefaultCamera())
	return picture, err
}

// cores draws the vortices and rings, each with its sign, without a simulation.
func cores(s *scene.Scene) *array.Array {
	d := s.Domain
	out, at := array.OnCells(d.Cells, 1), make([]float64, d.Dim())
	offset := make([]float64, d.Dim())
	for cell := range out.Data {
		rest := cell
		for axis, n := range d.Cells {
			at[axis], rest = (float64(rest%n)+0.5)*d.CellSize(), rest/n
		}
		for _, v := range s.Vortices {
			out.Data[cell] += float32(math.Copysign(math.Exp(-math.Pow(floats.Distance(at, v.Center, 2)/v.Radius, 2)), v.Strength))
		}
		for _, r := range s.Rings {
			floats.SubTo(offset, at, r.Center)
			along := floats.Dot(offset, r.Normal) / floats.Norm(r.Normal, 2)
			across := math.Sqrt(max(floats.Dot(offset, offset)-along*along, 0)) - r.Radius
			out.Data[cell] += float32(math.Exp(-(along*along + across*across) / (r.Core * r.Core)))
		}
	}
	return out
}
