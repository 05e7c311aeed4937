package studio

import (
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"os"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"backdraft/sim/scene"
)

func TestAViewKeptAsACameraShowsTheSameAndSeesKeyframes(t *testing.T) {
	r := newRig(t, ballIn3D())
	direction := func() []float64 {
		way := r2.Unit(r2.Sub(r.pixel(1, 0.2, 0.1), r.pixel(0.5, 0.5, 0.5)))
		return []float64{way.X, way.Y}
	}
	free := direction()
	r.AddCamera()
	r.wantNear("the way to a point", direction(), 1e-3, free...)
	r.View.Eye = r.ViewportAt(r2.Vec{}).Zoomed(2, r2.Vec{X: 30, Y: 150})
	r.wantNear("the point under its own pixel", r.ViewportAt(r2.Vec{}).Pick(r.pixel(0.5, 0.5, 0.5)), 1e-6, 0.5, 0.5, 0.5)

	r.NextCamera()
	r.See(0, "shot")
	r.EditCamera(func(c *scene.Camera) { c.Name = "hero" })
	if r.Camera() == nil || r.Scene().Keyframes[0].View != "hero" {
		t.Fatalf("the canvas looks through %q, and the keyframe through %q", r.View.Eye.Shot, r.Scene().Keyframes[0].View)
	}
	r.DeleteCamera()
	if r.outcome() == nil {
		t.Error("a camera that a keyframe needs was deleted")
	}
}

func TestAPlatePlaysBehindACamerasFrame(t *testing.T) {
	dir, r := t.TempDir(), newRig(t, ballIn3D())
	for frame := range 3 {
		picture := image.NewNRGBA(image.Rect(0, 0, 32, 18))
		draw.Draw(picture, picture.Rect, image.Black, image.Point{}, draw.Src)
		draw.Draw(picture, image.Rect(0, 0, 16, 9), image.NewUniform(color.NRGBA{R: uint8(100 + 50*frame), A: 255}), image.Point{}, draw.Src)
		file, err := os.Create(filepath.Join(dir, fmt.Sprintf("plate%d.png", 1001+frame)))
		r.must(err)
		r.must(png.Encode(file, picture))
		r.must(file.Close())
	}
	r.AddCamera()
	r.ImportPlate(filepath.Join(dir, "plate1002.png"))
	r.must(r.outcome())
	for step, want := range map[int]uint8{0: 100, 1: 150, 5: 200} {
		r.Seek(step)
		r.settle()
		frame, shown := r.Panes()[0].ShotFrame(), r.Shots()[0].Image
		left := int(frame.Min.X) + 5
		top, bottom := shown.NRGBAAt(left, int(frame.Min.Y)+5), shown.NRGBAAt(left, int(frame.Max.Y)-5)
		if top != (color.NRGBA{R: want, A: 255}) || bottom != (color.NRGBA{A: 255}) || shown.NRGBAAt(left, int(frame.Min.Y)-5).R == want {
			t.Errorf("at step %d the frame's left corners are %v and %v", step, top, bottom)
		}
	}
}
