package render

import (
	"image"
	"image/color"
	"math"
	"testing"

	"backdraft/assets/array"
	"backdraft/render/internal/ink"
	"backdraft/render/internal/optics"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

func smokeLook() scene.Look {
	return scene.Look{Smoke: "#ffffff", Backdrop: "#000000", Style: scene.SmokeStyle}
}

func lampAt(yaw, pitch float64) scene.Look {
	look := smokeLook()
	look.Light = &[2]float64{yaw, pitch}
	return look
}

func fog(d scene.Domain, channels ...float64) *array.Array {
	if len(channels) == 1 {
		return scalar(d, func(_, _, _ float64) float64 { return channels[0] })
	}
	return sampled(d, func(_, _, _ float64) []float64 { return channels })
}

// flat draws a unit square, and returns the colour at a place in it.
func flat(p Picture, x, y float64) color.NRGBA {
	dst := image.NewNRGBA(image.Rect(0, 0, 100, 100))
	Draw(dst, p, View{})
	return dst.NRGBAAt(int(100*x), int(100*(1-y)))
}

func TestFlatSmokeFollowsBeerAndLambert(t *testing.T) {
	d, look := domain(1, 16, 16), smokeLook()
	for _, density := range []float64{1, 0.2} {
		look.Density = &density
		for _, amount := range []float64{-1, 0, 0.02, 0.3, 1, 4, 1e30} {
			want := 255 * (1 - math.Exp(-3*density*max(amount, 0)))
			for _, cells := range []*array.Array{fog(d, amount), fog(d, amount/2, amount, min(amount, 0))} {
				got := flat(Picture{Domain: d, Look: look, Frame: smoke(cells), Transparent: true}, 0.5, 0.5).A
				if !(math.Abs(float64(got)-want) <= 1) {
					t.Errorf("%g of smoke in %v at a density of %g has alpha %d, want %.1f", amount, cells.Shape, density, got, want)
				}
			}
		}
	}
}

func TestFlatSmokeTakesItsRampOrItsOwnHue(t *testing.T) {
	d, look := domain(1, 16, 16), smokeLook()
	look.Shading = new(0.0)
	if got := flat(Picture{Domain: d, Look: look, Frame: smoke(fog(d, 20, 10, 0))}, 0.5, 0.5); !alike(got, rgb(0xff8000), 1) {
		t.Errorf("thick orange smoke is %v", got)
	}
	look.Ramp = &[]string{"#0000ff", "#00ff00", "#ff0000"}
	for amount, want := range map[float64]color.NRGBA{0.002: rgb(0x0000ff), math.Ln2: rgb(0x00ff00), 20: rgb(0xff0000)} {
		got := flat(Picture{Domain: d, Look: look, Frame: smoke(fog(d, amount)), Transparent: true}, 0.5, 0.5)
		if got.A = 255; !alike(got, want, 2) {
			t.Errorf("%g of smoke is %v, want %v", amount, got, want)
		}
	}
}

func TestFlatSmokeIsBrightestTowardTheLamp(t *testing.T) {
	for lamp, toward := range map[[2]float64][2]float64{{70, 0}: {1, 0}, {-70, 0}: {-1, 0}, {0, 70}: {0, 1}, {0, -70}: {0, -1}, {-90, 45}: {-0.7, 0.7}} {
		var lit []color.NRGBA
		for _, d := range []scene.Domain{domain(1, 48, 48), domain(1, 144, 144)} {
			disc := scalar(d, func(x, y, _ float64) float64 { return 3 * float64(unit(float32(0.3-math.Hypot(x-0.5, y-0.5))*50)) })
			p := Picture{Domain: d, Look: lampAt(lamp[0], lamp[1]), Frame: smoke(disc)}
			near, far := flat(p, 0.5+0.26*toward[0], 0.5+0.26*toward[1]), flat(p, 0.5-0.26*toward[0], 0.5-0.26*toward[1])
			if lit = append(lit, far); int(near.G) < int(far.G)+30 {
				t.Errorf("with the lamp at %v on %v, the near side is %v and the far one %v", lamp, d.Cells, near, far)
			}
		}
		if !alike(lit[0], lit[1], 4) {
			t.Errorf("with the lamp at %v, the shade depends on the grid: %v", lamp, lit)
		}
	}
}

func TestSmokeVolume(t *testing.T) {
	v := NewVolume(gputest.Device(t))
	defer v.Close()
	checkTransmittance(t, v)
	checkLamp(t, v)
	checkLayerAgreesWithPicture(t, v)
}

// checkTransmittance looks through black fog at a white backdrop, and at unshaded white fog against a black one.
func checkTransmittance(t *testing.T, v *Volume) {
	for i, d := range []scene.Domain{domain(2, 16, 12, 8), domain(2, 48, 36, 24)} {
		black := scene.Look{Smoke: "#000000", Backdrop: "#ffffff", Style: scene.SmokeStyle, Density: new(float64(1 + i))}
		white := smokeLook()
		white.Density, white.Shading = black.Density, new(0.0)
		through := math.Exp(-0.02 * *black.Density * optics.BoxDepth / 2)
		for look, light := range map[scene.Look]float64{black: through, white: 1 - through} {
			got := shoot(t, v, Picture{Domain: d, Look: look, Frame: smoke(fog(d, 0.02))}, Camera{}).at(1, 0.75, 0.5)
			if want := 255 * optics.SRGB(light); !(math.Abs(float64(got.G)-want) <= 1.5) {
				t.Errorf("on %v, fog of %s is %v, want %.1f", d.Cells, look.Smoke, got, want)
			}
		}
	}
}

func checkLamp(t *testing.T, v *Volume) {
	d := domain(1, 25, 23, 21)
	cells := ball(d, 0.5, 0.46, 0.42, 0.3)
	for lamp, toward := range map[[2]float64][2]float64{{90, 0}: {1, 0}, {-90, 0}: {-1, 0}, {0, -90}: {0, -1}} {
		s := shoot(t, v, Picture{Domain: d, Look: lampAt(lamp[0], lamp[1]), Frame: smoke(cells)}, Camera{})
		near, far := s.at(0.5+0.2*toward[0], 0.46+0.2*toward[1], 0.42), s.at(0.5-0.2*toward[0], 0.46-0.2*toward[1], 0.42)
		if int(near.G) < int(far.G)+50 || far.G < 50 {
			t.Errorf("with the lamp at %v, the near side is %v, and the far one, which the sky should reach, %v", lamp, near, far)
		}
	}
	dark := smokeLook()
	dark.Brightness, dark.Ambient = new(0.0), new(0.0)
	if got := shoot(t, v, Picture{Domain: d, Look: dark, Frame: smoke(cells)}, Camera{}).at(0.5, 0.46, 0.42); got != rgb(0) {
		t.Errorf("with no light the smoke is %v", got)
	}
}

// checkLayerAgreesWithPicture lays a transparent picture over its backdrop, as a viewer of a PNG would.
func checkLayerAgreesWithPicture(t *testing.T, v *Volume) {
	d := domain(1, 16, 16, 16)
	wisp := sampled(d, func(x, y, _ float64) []float64 { return []float64{0.2 * x * y, 0.1 * x * y, 0} })
	p := Picture{Domain: d, Look: smokeLook(), Frame: smoke(wisp)}
	p.Look.Backdrop, p.Look.Edges = "#204060", new(false)
	whole := shoot(t, v, p, DefaultCamera())
	p.Transparent = true
	layer := shoot(t, v, p, DefaultCamera())
	if thin := layer.at(0.3, 0.3, 0.5); thin.A < 10 || thin.A > 160 || thin.R <= thin.G || thin.G <= thin.B {
		t.Errorf("thin orange smoke is %v", thin)
	}
	ink.Flatten(layer.NRGBA, rgb(0x204060))
	for i, want := range whole.Pix {
		if got := layer.Pix[i]; math.Abs(float64(got)-float64(want)) > 1 {
			t.Fatalf("byte %d is %d, but %d with the backdrop drawn in", i, got, want)
		}
	}
}

func BenchmarkSmokeVolume(b *testing.B) {
	v, d := NewVolume(gputest.Device(b)), domain(1, 64, 64, 64)
	p := Picture{Domain: d, Look: smokeLook(), Frame: smoke(ball(d, 0.5, 0.5, 0.5, 0.25))}
	dst := image.NewNRGBA(image.Rect(0, 0, 640, 480))
	for b.Loop() {
		if _, err := v.Draw(dst, p, DefaultCamera()); err != nil {
			b.Fatal(err)
		}
	}
}
