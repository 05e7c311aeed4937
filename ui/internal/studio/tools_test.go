package studio

import (
	"image"
	"image/color"
	"image/gif"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"backdraft/adjoint/solve"
	"backdraft/assets/safefile"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/viewport"
)

func (r *rig) layer(kind document.Kind) Layer {
	r.settle()
	return r.Sketch.Layers[document.Slot{Kind: kind}]
}

func TestAStrokeShowsAndEscapeTakesItBack(t *testing.T) {
	r := newRig(t, scene.New(64, 64))
	r.Press(r.pixel(0.2, 0.75), Held{})
	r.Pull([]r2.Vec{r.pixel(0.8, 0.75)})
	r.settle()
	if got := r.Shots()[0].Image.NRGBAAt(100, 51); got != (color.NRGBA{0xf2, 0xed, 0xe4, 0xff}) {
		t.Errorf("the stroke is drawn as %v", got)
	}
	r.Escape()
	r.Pull([]r2.Vec{r.pixel(0.5, 0.5)})
	r.Release()
	if r.settle(); r.Scene().Smoke != nil || r.Doc.Unsaved() || r.Shots()[0].Image.NRGBAAt(100, 51).R != 0x10 {
		t.Error("the cancelled stroke left something")
	}
}

func TestLettersMoveAndScale(t *testing.T) {
	r := newRig(t, scene.New(100, 100))
	r.Type("H")
	before := r.layer(document.Smoke)
	r.drag(Held{}, r.pixel(0.5, 0.5), r.pixel(0.6, 0.45))
	moved := r.layer(document.Smoke)
	r.wantNear("the moved centre", moved.Center(), 0.01, 0.6, 0.45)
	corner := r.pixel(moved.High...)
	r.drag(Held{}, corner, r2.Scale(0.5, r2.Add(corner, r.pixel(moved.Center()...))))
	scaled := r.layer(document.Smoke)
	r.wantNear("the scaled centre", scaled.Center(), 0.01, 0.6, 0.45)
	r.wantNear("the volume's share", []float64{scaled.Volume / before.Volume}, 0.01, 0.25)
	if r.Scene().Smoke.Text != "H" {
		t.Error("the letter is no longer text")
	}
}

func TestAMatchedKeyframeScalesFromItsSizeOnShow(t *testing.T) {
	s := discScene()
	s.Domain.Cells = []int{100, 100}
	s.Keyframes[0].Shape, s.Keyframes[0].MatchVolume = scene.BallShape([]float64{0.5, 0.5}, 0.4), true
	r := newRig(t, s)
	r.Tools.Choose(Move)
	r.Seek(8)
	r.wantNear("the matched volume", []float64{r.layer(document.Keyframe).Volume}, 1e-3, math.Pi*0.16*0.16)
	r.drag(Held{}, r.pixel(0.66, 0.66), r.pixel(0.7, 0.7))
	r.wantNear("the scaled volume", []float64{r.layer(document.Keyframe).Volume}, 0.01, math.Pi*0.2*0.2)
}

func TestVorticesArePlacedDraggedAndAimed(t *testing.T) {
	r := newRig(t, scene.New(32, 32))
	r.Tools.Choose(Vortex)
	r.drag(Held{Shift: true}, r.pixel(0.3, 0.3), r.pixel(0.4, 0.3))
	r.drag(Held{}, r.pixel(0.3, 0.3), r.pixel(0.5, 0.6))
	r.drag(Held{}, r.pixel(0.6, 0.6), r.pixel(0.5, 0.4))
	r.drag(Held{Ctrl: true}, r.pixel(0.5, 0.6), r.pixel(1.4, 0.9))
	if n := len(r.Scene().Vortices); n != 1 {
		t.Fatalf("%d vortices", n)
	}
	v := r.Scene().Vortices[0]
	r.wantNear("the vortex", append([]float64{v.Strength, v.Radius}, v.Center...), 1e-9, -0.006, 0.2, 0.5, 0.6)
	r.wantNear("its target, kept inside the walls", v.Target, 1e-9, 1, 0.9)
	r.settle()
	if summary, _ := r.Summary(); summary == nil || len(summary.Vortices[0].CenterGradient) != 2 || summary.Vortices[0].CenterGradient[0] >= 0 {
		t.Errorf("no arrow points to the target: %+v", summary)
	}
	if r.Delete(); len(r.Scene().Vortices) != 0 {
		t.Error("it was not deleted")
	}
}

func TestTheToolsWorkIn3D(t *testing.T) {
	r := newRig(t, scene.New(24, 24, 24))
	r.Tools.Radius = 0.2
	empty := r.Shots()[0].Image.NRGBAAt(100, 100)
	r.drag(Held{}, r.pixel(0.5, 0.5, 0.5))
	r.wantNear("the ball's volume", []float64{r.layer(document.Smoke).Volume}, 1e-3, 4*math.Pi/3*0.008)
	if got := r.Shots()[0].Image.NRGBAAt(100, 100); got.R < empty.R+80 {
		t.Errorf("the ball is drawn as %v over %v", got, empty)
	}
	r.View.Eye.Mode, r.View.Eye.Slice.At = viewport.SliceInBox, 0.75
	r.Tools.Choose(Vortex)
	r.drag(Held{}, r.pixel(0.3, 0.4, 0.75))
	r.wantNear("the ring on the slice", r.Scene().Rings[0].Center, 1e-9, 0.3, 0.4, 0.75)
	r.View.Eye.Mode = viewport.Flat
	r.drag(Held{}, r.pixel(RingTip(r.Scene().Rings[0])...), r.pixel(0.3, 0.9, 0.75))
	r.wantNear("its direction", r.Scene().Rings[0].Normal, 1e-9, 0, 1, 0)
}

func square(left int) *image.Paletted {
	picture := image.NewPaletted(image.Rect(0, 0, 40, 40), color.Palette{color.Black, color.White})
	for i := range 100 {
		picture.SetColorIndex(left+i%10, 15+i/10, 1)
	}
	return picture
}

func TestDroppedFilesAreTakenByKind(t *testing.T) {
	r, dir := newRig(t, scene.New(40, 40)), t.TempDir()
	write := func(name string, content func(io.Writer) error) string {
		r.must(safefile.Write(filepath.Join(dir, name), content))
		return filepath.Join(dir, name)
	}
	first := write("50% ##1.png", func(w io.Writer) error { return png.Encode(w, square(5)) })
	second := write("50% ##2.png", func(w io.Writer) error { return png.Encode(w, square(7)) })
	clip := write("clip.gif", func(w io.Writer) error {
		return gif.EncodeAll(w, &gif.GIF{Image: []*image.Paletted{square(5), square(9)}, Delay: []int{4, 4}})
	})
	r.Seek(30)
	r.must(r.drop(first))
	r.wantNear("the keyframe's centre", r.layer(document.Keyframe).Center(), 1e-6, 0.25, 0.5)
	r.Tools.Choose(Obstacle)
	r.must(r.drop(second))
	r.wantNear("the obstacle's centre", r.layer(document.Obstacle).Center(), 1e-6, 0.3, 0.5)

	revision := r.Doc.Revision()
	for _, name := range []string{"broken.png", "broken.mp4", "broken.npz"} {
		r.must(os.WriteFile(filepath.Join(dir, name), []byte("not what it says"), 0o600))
		if err := r.drop(filepath.Join(dir, name)); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s gave %v", name, err)
		}
	}
	if r.drop(first, clip) == nil || r.Doc.Revision() != revision {
		t.Error("a bad drop changed the scene")
	}

	for left, dropped := range map[int][]string{7: {second, first}, 9: {clip}} {
		r.must(r.drop(dropped...))
		if r.Scene().Footage == nil { // A plain square is taken for a figure.
			r.FilmFigure(0)
			r.must(r.outcome())
		}
		r.Seek(r.Scene().Footage.Every)
		r.settle()
		if r.Sketch.Clip.Frames != 2 {
			t.Errorf("the timeline has %d frames of %v", r.Sketch.Clip.Frames, dropped)
		}
		beside := r.Panes()[1].Picture.Frame
		if row := beside.Cells.Data[3*20*40:]; beside.Field != solve.Target || row[3*left] < 0.9 || row[3*(left-1)] > 0.1 {
			t.Errorf("the second frame of %v is not beside the smoke", dropped)
		}
	}
}

func TestADroppedMeshFillsTheBox(t *testing.T) {
	r, path := newRig(t, scene.New(20, 20, 20)), filepath.Join(t.TempDir(), "corner.obj")
	r.must(os.WriteFile(path, []byte("v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"), 0o600))
	r.must(r.drop(path))
	r.wantNear("its volume", []float64{r.layer(document.Smoke).Volume}, 0.002, 0.6*0.6*0.6/6)
}

func TestPaintingKeepsMatchVolume(t *testing.T) {
	s := discScene()
	s.Domain.Cells, s.Keyframes[0].MatchVolume = []int{64, 64}, true
	r := newRig(t, s)
	r.Seek(8)
	r.drag(Held{}, r.pixel(0.55, 0.5), r.pixel(0.55, 0.85))
	if k := r.Scene().Keyframes[0]; !k.MatchVolume || k.Shape.Values == nil || !strings.Contains(r.Notice.Text, "Match volume") {
		t.Fatalf("the keyframe is %+v, and the window says %q", k, r.Notice.Text)
	}
	r.wantNear("its volume", []float64{r.layer(document.Keyframe).Volume}, 1e-3, math.Pi*0.16*0.16)
	if r.Undo(); r.Doc.Unsaved() {
		t.Error("the stroke took more than one undo")
	}
	if r.Type("A"); !r.Scene().Keyframes[0].MatchVolume {
		t.Error("typing unticked it")
	}
}
