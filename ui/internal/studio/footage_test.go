package studio

import (
	"fmt"
	"image"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/assets/safefile"
	"backdraft/render"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

// particleClip writes three frames of 160×120 pixels, whose particles move 3 pixels to the right in each.
func particleClip(r *rig) string {
	dir := r.t.TempDir()
	for frame := range 3 {
		picture, random := image.NewGray(image.Rect(0, 0, 160, 120)), rand.New(rand.NewPCG(1, 2))
		for range 900 {
			px, py := 180*random.Float64()-15+3*float64(frame), 120*random.Float64()
			for y := max(int(py)-3, 0); y < min(int(py)+4, 120); y++ {
				for x := max(int(px)-3, 0); x < min(int(px)+4, 160); x++ {
					glow := 220 * math.Exp(-math.Pow(math.Hypot(float64(x)-px, float64(y)-py), 2)/1.5)
					picture.Pix[y*160+x] = max(picture.Pix[y*160+x], uint8(glow))
				}
			}
		}
		r.must(safefile.Write(filepath.Join(dir, fmt.Sprint(frame, ".png")), func(w io.Writer) error { return png.Encode(w, picture) }))
	}
	return dir
}

func TestADroppedClipIsMaskedMeasuredAndShownUnderItsFlow(t *testing.T) {
	r := newRig(t, scene.New(32, 32))
	r.must(r.drop(particleClip(r)))
	if s := r.Scene(); !s.Footage.Particles || !s.Boundary.Has(scene.Unseen, 2) || s.Domain.Cells[1] != 24 || s.Domain.Steps != 2 {
		t.Fatalf("the scene is %+v, with %+v", s.Domain, s.Footage)
	}
	r.Tools.Radius = 0.1
	r.drag(Held{}, r.pixel(0.2, 0.6))
	r.Edit("pixel size", func(s *scene.Scene) error {
		document.Rescale(s, 0.16)
		return nil
	})
	r.settle()
	r.wantNear("the mask's centre", r.layer(document.Mask).Centroid, 0.002, 0.2*0.16, 0.6*0.16)
	if under := r.Panes()[0].Picture.Footage; under == nil || under.Shape[1] != 160 {
		t.Fatal("the footage is not on show at its own resolution")
	}

	r.ToggleSolve()
	r.until("the measurement", func() bool { return r.Solver.Finished })
	r.Seek(1)
	r.settle()
	panes, domain := r.Panes(), r.Scene().Domain
	if panes[0].Info.Field != solve.Vorticity || panes[1].Info.Field != solve.Pressure || panes[1].Empty() || panes[1].Picture.Footage != r.film.frames[1] {
		t.Error("vorticity and pressure are not over the second frame")
	}
	arrow := render.Probe(domain, solve.Frame{Field: solve.Velocity, Faces: panes[0].Picture.Flow}, []float64{0.1, 0.05})
	r.wantNear("an arrow", arrow, 0.0001/domain.Dt, 0.003/domain.Dt, 0)

	r.Reframe("crop", func(f *scene.Footage) { f.Crop, f.First = [4]int{40, 0, 60, 120}, 1 })
	r.settle()
	if s := r.Scene(); s.Footage.Flow != nil || s.Domain.Steps != 1 || s.Domain.Cells[0] != 16 || math.Abs(s.Domain.Width-0.06) > 1e-9 || r.Panes()[0].Picture.Footage.Shape[1] != 60 {
		t.Errorf("the cropped scene is %+v", s.Domain)
	}
	r.Tools.Choose(Eraser)
	r.Tools.Radius = 2
	if r.drag(Held{}, r.pixel(0.03, 0.06)); r.Scene().Footage.Mask != nil {
		t.Error("the mask outlived its erasing")
	}
}
