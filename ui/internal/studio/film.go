package studio

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/render"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/paint"
	"backdraft/ui/internal/worker"
)

const (
	filmValues = 64 << 20 // over all frames, which are shrunk to fit
	filmSide   = 1600
)

// film is measured footage in grey, at its own resolution.
type film struct {
	of     string // says which
	times  []float64
	frames []*array.Array // those read so far
}

func filmOf(s *scene.Scene) string {
	if f := s.Footage; s.Measured() && f.Truth == nil {
		return fmt.Sprint(f.File, f.First, f.Last, f.Crop, f.Timing, f.Particles, s.Domain.Steps/f.Every, s.Domain.Cells)
	}
	return ""
}

func (s *Studio) keepFilm() {
	now := s.Scene()
	if filmOf(now) == s.film.of {
		return
	}
	s.workers.viewer.Cancel()
	if s.film = (film{of: filmOf(now)}); s.film.of == "" {
		return
	}
	s.workers.viewer.Start(func(job worker.Job) error {
		clip, err := now.Clip(job)
		if err != nil {
			return err
		}
		var gain float32
		for pixels, err := range now.FootagePixels(job) {
			if err != nil {
				return err
			}
			frame := fitted(paint.Brightest(pixels, 2), now.Domain.Cells, filmValues/len(clip.Times))
			if gain == 0 { // Particles are often filmed far too dark to see.
				gain = 1 / max(slices.Sorted(slices.Values(frame.Data))[len(frame.Data)*995/1000], 0.05)
			}
			for i := range frame.Data {
				frame.Data[i] *= gain
			}
			job.Post(func() { s.film.times, s.film.frames = clip.Times, append(s.film.frames, frame) })
		}
		return nil
	}, func(err error) { s.Failed(unplaced(err)) })
}

// fitted copies the middle of a frame that has a grid's proportions, into at most so many values.
func fitted(frame *array.Array, cells []int, values int) *array.Array {
	height, width := frame.Shape[0], frame.Shape[1]
	w, h := max(min(width, height*cells[0]/cells[1]), 1), max(min(height, width*cells[1]/cells[0]), 1)
	middle := array.New(h, w)
	for y := range h {
		copy(middle.Data[y*w:][:w], frame.Data[(y+(height-h)/2)*width+(width-w)/2:])
	}
	if shrink := min(filmSide/float64(max(w, h)), math.Sqrt(float64(values)/float64(w*h))); shrink < 1 {
		return array.Resample(middle, []int{max(int(shrink*float64(w)), 1), max(int(shrink*float64(h)), 1)})
	}
	return middle
}

// at is the latest frame by a time in intervals, or nil.
func (f film) at(time float64) *array.Array {
	after, _ := slices.BinarySearch(f.times[:min(len(f.frames), len(f.times))], time+1e-6)
	if after == 0 {
		return nil
	}
	return f.frames[after-1]
}

// underlay puts a measured field over its footage, with the mask and the velocity's arrows.
func (s *Studio) underlay(p *Pane, c content) {
	now := s.Scene()
	if !now.Measured() {
		return
	}
	p.add("mask", render.Outline{Cells: s.Sketch.Layers[document.Slot{Kind: document.Mask}].Cells, Color: color.NRGBA{R: 235, G: 190, B: 30, A: 255}, Fill: 0.35})
	if s.View.Footage {
		if p.Picture.Footage = s.film.at(float64(s.Step) / float64(now.Footage.Every)); now.Footage.Truth != nil {
			p.Picture.Footage = s.frame(content{field: solve.Target}, s.Step).Cells
		}
	}
	if c.field == solve.Vorticity {
		p.Picture.Flow = s.frame(content{field: solve.Velocity, replay: c.replay}, s.Step).Faces
	}
}

// unmeasured reports whether there is no flow to show yet.
func unmeasured(s *scene.Scene) bool { return s.Measured() && s.Footage.Flow == nil }
