package paint

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/sim/scene"
)

func draw(t *testing.T, s *scene.Scene, brush Brush, points ...r3.Vec) error {
	t.Helper()
	p, err := Begin(s, brush)
	if err != nil {
		t.Fatal(err)
	}
	for _, point := range points {
		p.To(point)
	}
	if _, err := p.Apply(s); err != nil {
		return err
	}
	return s.Check()
}

func TestStrokesCoverTheirExactVolume(t *testing.T) {
	const r = 0.08
	from, to := r3.Vec{X: 0.2, Y: 0.3, Z: 0.5}, r3.Vec{X: 0.8, Y: 0.6, Z: 0.5}
	length := r3.Norm(r3.Sub(to, from))
	var slow, circle []r3.Vec
	for i := range 201 {
		slow = append(slow, r3.Add(from, r3.Scale(float64(i)/200, r3.Sub(to, from))))
	}
	for i := range 11 {
		sin, cos := math.Sincos(float64(i) * math.Pi / 4)
		circle = append(circle, r3.Vec{X: 0.5 + 0.3*cos, Y: 0.5 + 0.3*sin})
	}
	for name, c := range map[string]struct {
		cells  []int
		points []r3.Vec
		want   float64
		within float64
	}{
		"a click":           {[]int{100, 100}, []r3.Vec{from}, math.Pi * r * r, 0.01},
		"one jump":          {[]int{100, 75}, []r3.Vec{from, to}, math.Pi*r*r + 2*r*length, 0.01},
		"a slow mouse":      {[]int{100, 75}, slow, math.Pi*r*r + 2*r*length, 0.01},
		"through the walls": {[]int{100, 100}, []r3.Vec{{X: -3, Y: 0.5}, {X: 4, Y: 0.5}}, 2 * r, 0.01},
		"a ball brush":      {[]int{64, 64, 64}, []r3.Vec{from, to}, math.Pi * r * r * (4*r/3 + length), 0.02},
		// An octagon through these points would be 3% short.
		"a fast circle": {[]int{100, 100}, circle, 2 * math.Pi * 0.3 * 2 * r, 0.015},
	} {
		s := scene.New(c.cells...)
		if err := draw(t, s, Brush{Radius: r}, c.points...); err != nil {
			t.Fatal(name, err)
		}
		got := s.Smoke.Values.Sum() * math.Pow(s.Domain.CellSize(), float64(len(c.cells)))
		if !(math.Abs(got/c.want-1) <= c.within) {
			t.Errorf("%s covers %g, want %g", name, got, c.want)
		}
	}
}

func TestPaintingMakesAKeyframeAndErasingDoesNot(t *testing.T) {
	s, middle := scene.New(32, 32), r3.Vec{X: 0.5, Y: 0.5}
	if err := draw(t, s, Brush{Radius: 0.1, Step: 40, Erase: true}, middle); !errors.Is(err, ErrUntouched) || len(s.Keyframes) != 0 {
		t.Fatalf("erasing nothing gave %v and %d keyframes", err, len(s.Keyframes))
	}
	for _, brush := range []Brush{{Radius: 0.3, Step: 40}, {Radius: 0.1, Step: 40, Erase: true}} {
		if err := draw(t, s, brush, middle); err != nil {
			t.Fatal(err)
		}
	}
	if len(s.Keyframes) != 1 || s.Keyframes[0].Step != 40 || s.Smoke != nil {
		t.Fatalf("scene %+v", s)
	}
	if row := s.Keyframes[0].Shape.Values.Data[16*32:]; row[16] != 0 || row[22] != 1 || row[30] != 0 {
		t.Errorf("not a ring: %v", row[:32])
	}
}

func TestPaintingAMatchedKeyframeKeepsWhatWasShown(t *testing.T) {
	s := scene.New(64, 64)
	s.Smoke = scene.BallShape([]float64{0.5, 0.5}, 0.25)
	s.Keyframes = []scene.Keyframe{{Step: 9, Weight: 2, MatchVolume: true, Shape: scene.BallShape([]float64{0.5, 0.5}, 0.1)}}
	if err := draw(t, s, Brush{Radius: 0.05, Step: 9}, r3.Vec{X: 0.1, Y: 0.1}); err != nil {
		t.Fatal(err)
	}
	k, want := s.Keyframes[0], math.Pi*(0.25*0.25+0.05*0.05)*64*64
	if got := k.Shape.Values.Sum(); k.MatchVolume || k.Weight != 2 || !(math.Abs(got/want-1) <= 0.01) {
		t.Errorf("keyframe %+v covers %g cells, want %g", k, got, want)
	}
}

func TestObstaclesKeepTheirFormUntilErased(t *testing.T) {
	s := scene.New(32, 32)
	s.Obstacles = []scene.Shape{*scene.BallShape([]float64{0.2, 0.2}, 0.1)}
	for _, x := range []float64{0.6, 0.66, 0.85} {
		if err := draw(t, s, Brush{Radius: 0.05, On: Obstacles}, r3.Vec{X: x, Y: 0.8}); err != nil {
			t.Fatal(err)
		}
	}
	if len(s.Obstacles) != 3 || s.Obstacles[0].Ball == nil || s.Obstacles[1].Body.Surface != scene.SlipSurface {
		t.Fatalf("obstacles %+v", s.Obstacles)
	}
	if err := draw(t, s, Brush{Radius: 0.3, On: Obstacles, Erase: true}, r3.Vec{X: 0.7, Y: 0.8}); err != nil {
		t.Fatal(err)
	}
	if len(s.Obstacles) != 1 || s.Obstacles[0].Ball == nil {
		t.Errorf("after erasing: %+v", s.Obstacles)
	}
}

func TestASoftBrushFadesAndBuildsUp(t *testing.T) {
	left, right := r3.Vec{X: 0.1, Y: 0.505}, r3.Vec{X: 0.9, Y: 0.505}
	for name, c := range map[string]struct {
		strokes [][]r3.Vec
		want    float32
	}{
		"a click":        {[][]r3.Vec{{{X: 0.505, Y: 0.505}}}, 0.3},
		"one pass":       {[][]r3.Vec{{left, right}}, 0.3},
		"there and back": {[][]r3.Vec{{left, right, left}}, 1 - 0.7*0.7},
		"three strokes":  {[][]r3.Vec{{left, right}, {left, right}, {right, left}}, 1 - 0.7*0.7*0.7},
	} {
		s := scene.New(100, 100)
		for _, points := range c.strokes {
			if err := draw(t, s, Brush{Radius: 0.15, Softness: 0.8, Flow: 0.3}, points...); err != nil {
				t.Fatal(err)
			}
		}
		at := func(y int) float32 { return s.Smoke.Values.Data[y*100+50] }
		if !(math.Abs(float64(at(50)-c.want)) < 0.01 && at(57) < 0.8*at(50) && at(62) < 0.5*at(57) && at(62) > 0 && at(66) == 0) {
			t.Errorf("%s lays %g, want %g, and fades through %g and %g to %g", name, at(50), c.want, at(57), at(62), at(66))
		}
	}
}

func TestAMovingObstacleIsErasedWhereItStands(t *testing.T) {
	s := scene.New(50, 50)
	s.Obstacles = []scene.Shape{*scene.BoxShape([]float64{0.1, 0.46}, []float64{0.5, 0.54})}
	s.Obstacles[0].Body = scene.Body{Surface: scene.SlipSurface, Path: []scene.Pose{{}, {Time: 1, Offset: []float64{0.4, 0}, Angle: 90}}}
	// Its right end has turned to the top.
	if err := draw(t, s, Brush{Radius: 0.1, On: Obstacles, Erase: true, Step: 100}, r3.Vec{X: 0.7, Y: 0.7}); err != nil {
		t.Fatal(err)
	}
	o := s.Obstacles[0]
	if row := o.Values.Data[25*50:]; row[6] < 0.99 || row[23] > 0.01 || len(o.Body.Path) != 2 {
		t.Errorf("it is now %v, on the path %v", row[:50], o.Body.Path)
	}
}
