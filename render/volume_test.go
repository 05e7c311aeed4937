package render

import (
	"image"
	"image/color"
	"math"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

// shot is a volume's picture, wider than one tile, that is read by places in the world.
type shot struct {
	*image.NRGBA
	lens Lens
}

func shoot(t *testing.T, v *Volume, p Picture, camera Camera) shot {
	t.Helper()
	s := shot{image.NewNRGBA(image.Rect(0, 0, 340, 300)), camera.Lens(p.Domain, 340, 300)}
	if _, err := v.Draw(s.NRGBA, p, camera); err != nil {
		t.Fatal(err)
	}
	return s
}

func (s shot) at(point ...float64) color.NRGBA {
	x, y, _ := s.lens.Project(point)
	return s.NRGBAAt(int(x), int(y))
}

func TestVolume(t *testing.T) {
	dev := gputest.Device(t)
	v := NewVolume(dev)
	defer v.Close()
	d := domain(1, 25, 23, 21)
	for name, check := range map[string]func(*testing.T, *Volume, scene.Domain){
		"opacity": checkOpacity, "place": checkPlace, "shadow": checkShadow, "layers": checkLayers, "colors": checkColors,
	} {
		check(t, v, d)
		if t.Failed() {
			t.Fatalf("in the check of %s", name)
		}
	}
	objects := 0
	for side := 8; side < 14; side++ {
		d := domain(1, side, 8, 8)
		if _, err := v.Draw(image.NewNRGBA(image.Rect(0, 0, 3*side, 20)), Picture{Domain: d, Frame: smoke(ball(d, 0.3, 0.3, 0.3, 0.2))}, Camera{}); err != nil {
			t.Fatal(err)
		}
		if side > 8 && dev.Objects() != objects {
			t.Errorf("GL objects went from %d to %d with the size", objects, dev.Objects())
		}
		objects = dev.Objects()
	}
}

// checkOpacity compares a uniform fog with the Beer–Lambert law, on two grids.
func checkOpacity(t *testing.T, v *Volume, _ scene.Domain) {
	for _, d := range []scene.Domain{domain(2, 16, 12, 8), domain(2, 32, 24, 16)} {
		fog := scalar(d, func(_, _, _ float64) float64 { return 0.02 })
		got := shoot(t, v, Picture{Domain: d, Frame: smoke(fog), Transparent: true}, Camera{}).at(1, 0.75, 0.5).A
		if want := 255 * (1 - math.Exp(-0.02*smokeDepth/2)); math.Abs(float64(got)-want) > 1 {
			t.Errorf("on %v the fog's alpha is %d, want %.1f", d.Cells, got, want)
		}
	}
}

func checkPlace(t *testing.T, v *Volume, d scene.Domain) {
	p := Picture{Domain: d, Frame: smoke(ball(d, 0.75, 0.3, 0.6, 0.12)), Transparent: true}
	for _, camera := range []Camera{{}, DefaultCamera(), {Yaw: 2.5, Pitch: -0.6}, DefaultCamera().Orbit(0, 9), {Zoom: 2, Shift: [3]float64{0.1, -0.1, 0}}} {
		s := shoot(t, v, p, camera)
		var x, y, total float64
		for i := range 340 * 300 {
			alpha := float64(s.Pix[4*i+3])
			x, y, total = x+alpha*(float64(i%340)+0.5), y+alpha*(float64(i/340)+0.5), total+alpha
		}
		if wantX, wantY, _ := s.lens.Project([]float64{0.75, 0.3, 0.6}); !near([]float64{x / total, y / total}, []float64{wantX, wantY}, 0.7) {
			t.Errorf("%+v shows the ball at (%.1f, %.1f), want (%.1f, %.1f)", camera, x/total, y/total, wantX, wantY)
		}
	}
}

// checkShadow puts a second ball between the first and the lamp.
func checkShadow(t *testing.T, v *Volume, d scene.Domain) {
	cells := ball(d, 0.62, 0.3, 0.3, 0.13)
	p := Picture{Domain: d, Look: whiteOnBlack(), Frame: smoke(cells)}
	lit := shoot(t, v, p, Camera{}).at(0.58, 0.35, 0.41)
	for i, density := range ball(d, 0.62-0.6*0.45, 0.3+0.75*0.45, 0.3+0.5*0.45, 0.17).Data {
		cells.Data[i] += density
	}
	if shaded := shoot(t, v, p, Camera{}).at(0.58, 0.35, 0.41); lit.G < 200 || int(shaded.G) > int(lit.G)*2/3 {
		t.Errorf("the ball is %v in the light and %v in the shade", lit, shaded)
	}
}

func checkLayers(t *testing.T, v *Volume, d scene.Domain) {
	p := Picture{Domain: d, Look: scene.Look{Smoke: "#00ff00"}, Transparent: true,
		Frame: smoke(ball(d, 0.5, 0.46, 0.2, 0.15)), Solid: ball(d, 0.5, 0.46, 0.65, 0.1),
		Outlines: []Outline{{Cells: ball(d, 0.2, 0.75, 0.4, 0.12), Color: rgb(0xff0000)}}}
	front, back := shoot(t, v, p, Camera{}), shoot(t, v, p, Camera{Yaw: math.Pi})
	if solid, cloud := front.at(0.5, 0.46, 0.42), back.at(0.5, 0.46, 0.42); solid.B < 80 || cloud.B > 5 || cloud.G < 150 {
		t.Errorf("the nearer should hide the farther, but the obstacle is %v and the smoke %v", solid, cloud)
	}
	if middle, rim := front.at(0.2, 0.75, 0.4), front.at(0.2, 0.86, 0.4); middle.R < 150 || middle.A > 40 || int(rim.A) < 2*int(middle.A) {
		t.Errorf("the ghost is %v in the middle and %v at its rim", middle, rim)
	}
	if corner := front.NRGBAAt(3, 3); corner != (color.NRGBA{}) {
		t.Errorf("empty space is %v", corner)
	}
}

func checkColors(t *testing.T, v *Volume, d scene.Domain) {
	blue := sampled(d, func(_, _, _ float64) []float64 { return []float64{0, 0, 1} })
	if got := shoot(t, v, Picture{Domain: d, Frame: smoke(blue)}, Camera{}).at(0.5, 0.5, 0.5); got.R != 0 || got.B < 60 {
		t.Errorf("blue smoke is %v", got)
	}
	ramp := func(x, y, z float64) float64 { return 2*x - 1 + 0.3*(y-0.46) + 0.2*(z-0.42) }
	p := Picture{Domain: d, Frame: solve.Frame{Field: solve.Pressure, Cells: scalar(d, ramp)}, Range: Range{-1, 1}}
	s := shoot(t, v, p, Camera{})
	if low, high := s.at(0.15, 0.46, 0.42), s.at(0.85, 0.46, 0.42); low.B <= low.R || high.R <= high.B {
		t.Errorf("low pressure is %v and high pressure %v", low, high)
	}
	for axis := range 3 {
		p.Slice, p.Transparent = &Slice{axis, 0.4}, true
		at := p.Slice.Point(d, 0.25, 0.6)
		got := shoot(t, v, p, Camera{Yaw: 0.8, Pitch: 0.6}).at(at...)
		if want := diverging().At(ramp(at[0], at[1], at[2])/2 + 0.5); !alike(got, want, 5) {
			t.Errorf("the slice across axis %d is %v, want %v", axis, got, want)
		}
	}
}

func TestPickingUndoesProjection(t *testing.T) {
	d := domain(2, 32, 16, 24)
	lens, point := Camera{Yaw: -2, Pitch: 0.4, Zoom: 1.3}.Lens(d, 301, 200), []float64{1.5, 0.25, 0.3}
	x, y, _ := lens.Project(point)
	if got := lens.PickFacing(x, y, point); !near(got, point, 1e-9) {
		t.Errorf("the facing plane gives %v", got)
	}
	if got := lens.PickSlice(x, y, Slice{1, 0.25}); !near(got, point, 1e-9) {
		t.Errorf("the slice gives %v", got)
	}
	if got := lens.PickSlice(0, 0, Slice{1, 0.25}); got != nil {
		t.Errorf("a ray that misses gives %v", got)
	}
	rightX, upY, _ := Camera{}.Lens(d, 100, 100).Project([]float64{2, 1, 0.75})
	if rightX <= 50 || upY >= 50 {
		t.Errorf("x and y should run right and up, but the far corner is at (%g, %g)", rightX, upY)
	}
}

func TestTheBoxFitsFromEverySide(t *testing.T) {
	for _, d := range []scene.Domain{domain(1, 8, 8, 8), domain(2, 64, 8, 16), domain(1, 8, 64, 8)} {
		reach := 0.0
		for yaw := 0.0; yaw < 7; yaw += 0.05 {
			for bits := range 8 {
				at, _ := DefaultCamera().Orbit(yaw, 0).Lens(d, 200, 100).corner(bits)
				reach = max(reach, math.Abs(at.X-100)/100, math.Abs(at.Y-50)/50)
			}
		}
		if reach > 1 || reach < 0.9 {
			t.Errorf("a box of %v reaches %.2f of the way to the image's edge", d.Cells, reach)
		}
	}
}

func BenchmarkVolume(b *testing.B) {
	v, d := NewVolume(gputest.Device(b)), domain(1, 64, 64, 64)
	p := Picture{Domain: d, Frame: smoke(ball(d, 0.5, 0.5, 0.5, 0.25)), Outlines: []Outline{TargetOutline(ball(d, 0.4, 0.6, 0.5, 0.25))}}
	dst := image.NewNRGBA(image.Rect(0, 0, 640, 480))
	for b.Loop() {
		if _, err := v.Draw(dst, p, DefaultCamera()); err != nil {
			b.Fatal(err)
		}
	}
}
