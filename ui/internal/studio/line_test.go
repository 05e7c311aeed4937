package studio

import (
	"slices"
	"testing"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

func torchScene() *scene.Scene {
	s := scene.New(24, 24)
	s.Domain.Steps, s.Domain.Dt = 8, 0.05
	s.Sources = []scene.Source{scene.NewSource(scene.BallShape([]float64{0.25, 0.25}, 0.1))}
	return s
}

func TestALineFromASourceIsItsPathAndAnyOtherAGuide(t *testing.T) {
	r := newRig(t, torchScene())
	r.Playing = false
	r.Seek(0)
	r.Tools.Choose(Line)
	r.drag(Held{}, r.pixel(0.27, 0.25), r.pixel(0.4, 0.25), r.pixel(0.72, 0.25), r.pixel(0.72, 0.4))
	path := r.Scene().Sources[0].Path
	if len(path) != 3 {
		t.Fatalf("a line with one corner gives %v", path)
	}
	r.wantNear("the corner", append(slices.Clone(path[1].Offset), path[1].Time), 1e-6, 0.45, 0, 0.3)
	r.Seek(8)
	r.settle()
	r.wantNear("the source at the end", r.Layer(r.Selected).Centroid, 0.01, 0.7, 0.4)

	r.drag(Held{}, r.pixel(0.2, 0.8), r.pixel(0.21, 0.8))
	r.drag(Held{}, r.pixel(0.2, 0.8), r.pixel(0.5, 0.8), r.pixel(0.8, 0.8))
	r.drag(Held{}, r.pixel(0.8, 0.8), r.pixel(0.8, 0.7))
	if guides := r.Scene().Guides; len(guides) != 1 {
		t.Fatalf("a click, a line and a drag of its end give %v", guides)
	}
	r.wantNear("the guide", slices.Concat(r.Scene().Guides[0].Points...), 1e-6, 0.2, 0.8, 0.8, 0.7)
	r.Delete()
	for range 4 {
		r.Undo()
	}
	if r.Scene().Fingerprint() != torchScene().Fingerprint() {
		t.Error("each gesture is not one step to undo")
	}
}

func TestAValueIsKeyedAndBecomesAConstantAgain(t *testing.T) {
	s, rate := torchScene(), document.Value("source.0.rate")
	rate.Set(s, 3, []float64{2})
	rate.Key(s, 2, rate.At(s, 2))
	rate.Set(s, 6, []float64{4})
	if err := rate.MoveKey(s, 6, 0); err != nil || rate.At(s, 1)[0] != 3 || rate.MoveKey(s, 0, 2) == nil || s.Check() != nil {
		t.Fatalf("the keys give %v, and %v", rate.Curve(s), err)
	}
	rate.Unkey(s, 0)
	rate.Unkey(s, 2)
	if source := s.Sources[0]; source.RateCurve != nil || source.Rate != 2 {
		t.Errorf("with no keys the source is %+v", source)
	}
}
