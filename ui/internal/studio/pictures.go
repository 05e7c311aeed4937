package studio

import (
	"image"
	"slices"
	"time"

	"backdraft/render"
	"backdraft/shaders/gpu"
	"backdraft/ui/internal/worker"
)

// A picture in motion is made coarser until it takes less than this, or than a step is on show.
const quickPicture = 45 * time.Millisecond

// Shot is a finished picture of a pane. Its image may be smaller than the pane, and is reused after the next Update.
type Shot struct {
	Image  *image.NRGBA
	Range  render.Range
	Serial int
	pane   Pane
	shrink int
}

// pictures makes the panes' pictures in the background, so that a slow one never holds up the window.
type pictures struct {
	shots, spare [2]Shot
	serial       int
	fullTime     time.Duration // that the last pictures would take at full size
	renderer     renderer      // belongs to the painter's worker
}

// Shots returns the latest picture of each pane. One with no Image is still to come.
func (s *Studio) Shots() [2]Shot { return s.pictures.shots }

func (s *Studio) keepPainting() {
	if s.workers.painter.Busy() || s.Canvas.Dx() < 2*paneGap || s.Canvas.Dy() < 2*paneGap {
		return
	}
	e, shrink, quick := &s.pictures, 1, quickPicture
	if s.grip == nil {
		quick = max(quick, s.stepTime())
	}
	for moving := s.Playing || s.grip != nil; moving && shrink < 3 && e.fullTime > quick*time.Duration(shrink*shrink); {
		shrink++
	}
	var fresh [2]Shot
	for i, pane := range s.Panes() {
		if old := e.shots[i]; old.Image == nil || shrink < old.shrink || !samePane(old.pane, pane) {
			e.serial++
			fresh[i] = Shot{Image: e.spare[i].Image, Serial: e.serial, pane: pane, shrink: shrink}
		}
	}
	if fresh[0].Serial+fresh[1].Serial == 0 {
		return
	}
	var took time.Duration
	s.workers.painter.Start(func(job worker.Job) error {
		defer func(start time.Time) { took = time.Since(start) }(time.Now())
		for i := range fresh {
			if err := e.renderer.shoot(job, &fresh[i]); err != nil {
				return err
			}
		}
		return nil
	}, func(err error) {
		s.Failed(err)
		e.fullTime = (e.fullTime + took*time.Duration(shrink*shrink)) / 2
		for i, shot := range fresh {
			if shot.Serial != 0 && shot.Image != nil {
				e.shots[i], e.spare[i] = shot, e.shots[i]
			}
		}
	})
}

// renderer draws pictures on one worker.
type renderer struct {
	device *gpu.Device
	volume *render.Volume
}

func (b *renderer) shoot(job worker.Job, shot *Shot) (err error) {
	if shot.Serial == 0 {
		return nil
	}
	pane := shot.pane
	if size := pane.Rect.Size().Div(shot.shrink); shot.Image == nil || shot.Image.Rect.Size() != size {
		shot.Image = image.NewNRGBA(image.Rectangle{Max: size})
	}
	if pane.Flat() {
		shot.Range = render.Draw(shot.Image, pane.Picture, pane.View())
		return nil
	}
	shot.Range, err = b.march(job, shot.Image, pane.Picture, pane.Lens(shot.Image.Rect.Size()))
	return err
}

func (b *renderer) march(job worker.Job, dst *image.NRGBA, p render.Picture, lens render.Lens) (render.Range, error) {
	device, err := job.Device()
	if err != nil {
		return render.Range{}, err
	}
	if device != b.device {
		b.device, b.volume = device, render.NewVolume(device)
	}
	return b.volume.DrawThrough(dst, p, lens)
}

// samePane compares arrays by identity, as none is ever changed in place.
func samePane(a, b Pane) bool {
	p, q := a.Picture, b.Picture
	return a.Rect.Size() == b.Rect.Size() && a.Eye == b.Eye && p.Domain.Width == q.Domain.Width && slices.Equal(p.Domain.Cells, q.Domain.Cells) &&
		p.Look.Equal(q.Look) && p.Range == q.Range && p.Glyphs == q.Glyphs && p.Solid == q.Solid &&
		p.Footage == q.Footage && slices.Equal(p.Flow, q.Flow) && slices.Equal(p.Outlines, q.Outlines) &&
		a.Shot == b.Shot && p.Plate == q.Plate && sameFrame(p.Frame, q.Frame)
}
