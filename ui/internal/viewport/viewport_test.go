package viewport

import (
	"image"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r2"

	"backdraft/sim/scene"
)

func viewports() map[string]Viewport {
	all := map[string]Viewport{}
	for name, mode := range map[string]Mode{"2D": Volume, "volume": Volume, "slice": SliceInBox, "flat slice": Flat} {
		s := Viewport{Rect: image.Rect(100, 50, 700, 450), Domain: scene.New(32, 16, 24).Domain, Eye: NewEye()}
		if s.Eye.Mode = mode; name == "2D" {
			s.Domain = scene.New(32, 16).Domain
		}
		all[name] = s
	}
	return all
}

func near(a, b r2.Vec) bool { return r2.Norm(r2.Sub(a, b)) < 1e-6 }

func TestTheDomainStartsCentredWithYUp(t *testing.T) {
	for name, s := range viewports() {
		middle := s.Domain.Extent()
		floats.Scale(0.5, middle)
		if got := s.Pick(r2.Vec{X: 400, Y: 250}); !floats.EqualApprox(got, middle, 1e-9) {
			t.Errorf("%s: the middle pixel is at %v, want %v", name, got, middle)
		}
		if up := s.Pick(r2.Vec{X: 400, Y: 230}); up[1] <= middle[1] {
			t.Errorf("%s: y runs down", name)
		}
		frame := s.Frame(make([]float64, len(middle)), s.Domain.Extent())
		if frame.Min.X < 100 || frame.Min.Y < 50 || frame.Max.X > 700 || frame.Max.Y > 450 {
			t.Errorf("%s: the domain reaches %v", name, frame)
		}
	}
}

func TestPointsFollowTheMouse(t *testing.T) {
	at, by := r2.Vec{X: 430, Y: 240}, r2.Vec{X: -12, Y: 9}
	for name, s := range viewports() {
		s.Eye = s.Zoomed(1.5, r2.Vec{X: 380, Y: 260})
		s.Eye = s.Dragged(by, false)
		point := s.Pick(at)
		if got := s.Pixel(point); !near(got, at) {
			t.Errorf("%s: picked at %v, drawn at %v", name, at, got)
		}
		if got := s.Pixel(s.Carry(point, by)); !near(got, r2.Add(at, by)) {
			t.Errorf("%s: carried to %v", name, got)
		}
	}
}

func TestZoomAndPanKeepThePointUnderTheMouse(t *testing.T) {
	s, at, by := viewports()["2D"], r2.Vec{X: 210, Y: 300}, r2.Vec{X: 40, Y: -25}
	point := s.Pick(at)
	_, before := s.Project(point)
	s.Eye = s.Zoomed(3, at)
	s.Eye = s.Dragged(by, false)
	if got, scale := s.Project(point); !near(got, r2.Add(at, by)) || !floats.EqualApprox([]float64{scale}, []float64{3 * before}, 1e-9) {
		t.Errorf("the point is at %v, at scale %g from %g", got, scale, before)
	}
	if s.Eye.Fit(); !near(s.Pixel(point), at) {
		t.Error("fitting did not bring the first view back")
	}
}
