package studio

import (
	"bytes"
	"image"
	"image/color"
	"image/gif"
	"testing"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

// slidingSquare is a GIF at 10 frames a second, in which a square moves right by an eighth of the picture.
func (r *rig) slidingSquare() string {
	var all gif.GIF
	for i := range 4 {
		m := image.NewPaletted(image.Rect(0, 0, 64, 64), color.Palette{color.White, color.Black})
		for pixel := range 256 {
			m.SetColorIndex(8+8*i+pixel%16, 24+pixel/16, 1)
		}
		all.Image, all.Delay = append(all.Image, m), append(all.Delay, 10)
	}
	var file bytes.Buffer
	r.must(gif.EncodeAll(&file, &all))
	return r.file("slide.gif", file.Bytes())
}

func (r *rig) scrubbedTo(step int, slot document.Slot) []float64 {
	r.Seek(step)
	r.until("the frame is drawn", func() bool { return r.Sketch.drawn == r.known.shapes && !r.Sketch.wantsMoving(step) })
	return r.Layer(slot).Centroid
}

func TestADroppedFigureIsScrubbedAndDragged(t *testing.T) {
	r, figure := newRig(t, scene.New(32, 32)), document.Slot{Kind: document.Figure}
	r.must(r.drop(r.slidingSquare()))
	r.until("it is followed", func() bool { return figure.Exists(r.Scene()) })
	r.wantNear("the figure at 0.2 s", r.scrubbedTo(20, figure), 1e-3, 0.5, 0.5)
	if panes := r.Panes(); len(panes[0].Skins) != 1 || panes[0].Picture.Outlines[0].Cells != r.Layer(figure).Cells {
		t.Errorf("the canvas outlines %v", panes[0].Skins)
	}
	if long := r.Scene().Method.Long; long != 2 {
		t.Errorf("the long map is of %d steps, unlike that of a scene file with a figure", long)
	}
	r.drag(Held{}, r.pixel(0.5, 0.5), r.pixel(0.5, 0.75))
	r.wantNear("the dragged figure, a loop later", r.scrubbedTo(50, figure), 0.01, 0.375, 0.75)
	r.wantNear("the initial smoke", r.layer(document.Smoke).Centroid, 0.01, 0.25, 0.75)

	r.FilmFigure(0)
	r.until("it is footage", func() bool { return r.Scene().Footage != nil && !figure.Exists(r.Scene()) })
	r.FollowFootage()
	r.until("it is a figure again", func() bool { return r.Scene().Footage == nil && figure.Exists(r.Scene()) })
	if !r.Scene().Varies(scene.VaryWind) {
		t.Errorf("it varies %v", r.Scene().Solve.Vary)
	}
}

func TestWithTheObstacleToolAClipIsAnObstacle(t *testing.T) {
	r, obstacle := newRig(t, scene.New(32, 32)), document.Slot{Kind: document.Obstacle}
	r.Tools.Choose(Obstacle)
	r.must(r.drop(r.slidingSquare()))
	r.wantNear("the obstacle at 0.3 s", r.scrubbedTo(30, obstacle), 1e-3, 0.625, 0.5)
}
