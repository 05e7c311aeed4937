package render

import (
	"bytes"
	"image"
	"image/color"
	"math"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/sim/scene"
)

func whiteOnBlack() scene.Look { return scene.Look{Smoke: "#ffffff", Backdrop: "#000000"} }

func smoke(cells *array.Array) solve.Frame { return solve.Frame{Field: solve.Smoke, Cells: cells} }

func drawn(p Picture, v View, width, height int) *image.NRGBA {
	dst := image.NewNRGBA(image.Rect(0, 0, width, height))
	Draw(dst, p, v)
	return dst
}

func alike(a, b color.NRGBA, tolerance float64) bool {
	channels := func(c color.NRGBA) []float64 {
		return []float64{float64(c.R), float64(c.G), float64(c.B), float64(c.A)}
	}
	return near(channels(a), channels(b), tolerance)
}

func ball(d scene.Domain, cx, cy, cz, radius float64) *array.Array {
	return scalar(d, func(x, y, z float64) float64 {
		if d.Dim() == 2 {
			z = cz
		}
		return min(max(0.5+(radius-math.Hypot(math.Hypot(x-cx, y-cy), z-cz))/d.CellSize(), 0), 1)
	})
}

func TestEachPixelShowsItsPlaceInTheWorld(t *testing.T) {
	d := domain(2, 37, 23)
	ramp := func(x, y, _ float64) float64 { return 0.1*x + 0.6*y }
	p := Picture{Domain: d, Look: whiteOnBlack(), Frame: smoke(scalar(d, ramp))}
	inner := View{0.3, 0.3, 1.7, 0.95}
	for name, c := range map[string]struct {
		view          View
		width, height int
	}{
		"enlarged": {inner, 301, 140}, "reduced": {inner, 13, 7}, "zoomed": {inner.Zoom(500, 1, 0.5).Pan(0.2, 0.1), 64, 64},
	} {
		got := drawn(p, c.view, c.width, c.height)
		for i := range c.width * c.height {
			px, py := i%c.width, i/c.width
			x, y := c.view.World(float64(px)+0.5, float64(py)+0.5, c.width, c.height)
			if want := 255 * ramp(x, y, 0); math.Abs(float64(got.NRGBAAt(px, py).G)-want) > 1.1 {
				t.Fatalf("%s: pixel (%d, %d) is %v, want %.1f", name, px, py, got.NRGBAAt(px, py), want)
			}
		}
	}
}

func TestOnePixelToACellIsExact(t *testing.T) {
	d := domain(1, 11, 9)
	cells := array.OnCells(d.Cells, 3)
	for i := range cells.Data {
		cells.Data[i] = float32(i*37%256) / 255
	}
	got := drawn(Picture{Domain: d, Frame: smoke(cells)}, View{}, 11, 9)
	for i, v := range cells.Data {
		if pixel := got.Pix[got.PixOffset(i/3%11, 8-i/33):]; pixel[i%3] != level(v) || pixel[3] != 255 {
			t.Fatalf("value %d is drawn as %v", i, pixel[:4])
		}
	}
}

func TestFineStripesDoNotAlias(t *testing.T) {
	d := domain(1, 400, 400)
	stripes := scalar(d, func(x, _, _ float64) float64 { return float64(int(x*400) % 2) })
	got := drawn(Picture{Domain: d, Look: whiteOnBlack(), Frame: smoke(stripes)}, View{}, 37, 37)
	for x := 2; x < 35; x++ {
		if c := got.NRGBAAt(x, 18); !alike(c, rgb(0x808080), 3) {
			t.Fatalf("pixel %d is %v", x, c)
		}
	}
}

func TestAlphaIsTheSmokesOwnAndOutsideIsClear(t *testing.T) {
	d := domain(1, 8, 8)
	p := Picture{Domain: d, Look: scene.Look{Smoke: "#ff8000"}, Transparent: true,
		Frame: smoke(scalar(d, func(_, _, _ float64) float64 { return 0.25 }))}
	whole := image.NewNRGBA(image.Rect(0, 0, 50, 30))
	for i := range whole.Pix {
		whole.Pix[i] = 9
	}
	Draw(whole.SubImage(image.Rect(5, 5, 45, 25)).(*image.NRGBA), p, View{})
	for x, want := range map[int]color.NRGBA{4: {9, 9, 9, 9}, 14: {}, 15: {255, 128, 0, 64}, 34: {255, 128, 0, 64}, 35: {}, 45: {9, 9, 9, 9}} {
		if got := whole.NRGBAAt(x, 10); got != want {
			t.Errorf("pixel %d is %v, want %v", x, got, want)
		}
	}
}

func TestColorsFollowALockedRange(t *testing.T) {
	d := domain(1, 8, 8)
	for _, c := range []struct {
		field solve.Field
		value float64
		want  color.NRGBA
	}{
		{solve.Pressure, 0, rgb(0xf7f5f1)}, {solve.Pressure, -2, rgb(0x14306b)}, {solve.Pressure, 50, rgb(0x690c22)},
		{solve.Stretch, -2, rgb(0x440154)}, {solve.Stretch, 0, rgb(0x21918c)}, {solve.Stretch, 2, rgb(0xfde725)},
	} {
		frame := solve.Frame{Field: c.field, Cells: scalar(d, func(_, _, _ float64) float64 { return c.value })}
		if got := drawn(Picture{Domain: d, Frame: frame, Range: Range{-2, 2}}, View{}, 8, 8).NRGBAAt(4, 4); got != c.want {
			t.Errorf("%s at %g is %v, want %v", c.field, c.value, got, c.want)
		}
	}
}

func TestOutlineLiesOnTheShapesEdge(t *testing.T) {
	d := domain(1, 32, 32)
	cone := scalar(d, func(x, y, _ float64) float64 { return 1 - 2*math.Hypot(x-0.4, y-0.6) })
	p := Picture{Domain: d, Look: whiteOnBlack(), Outlines: []Outline{{Cells: cone, Color: rgb(0xff0000)}}}
	got, length := drawn(p, View{}, 200, 200), 0.0
	for i := range 200 * 200 {
		red := float64(got.Pix[4*i]) / 255
		if off := math.Hypot(float64(i%200)+0.5-80, float64(i/200)+0.5-80) - 50; red > 0 && math.Abs(off) > 1.5 {
			t.Fatalf("there is ink %.1f pixels from the circle", off)
		}
		length += red / 1.4
	}
	if math.Abs(length/(2*math.Pi*50)-1) > 0.03 {
		t.Errorf("the outline is %.0f pixels long", length)
	}
}

func TestAWallThatStraddlesTwoCellsShows(t *testing.T) {
	d := domain(1, 16, 16)
	wall := scalar(d, func(x, _, _ float64) float64 { return max(0, 1-16*math.Abs(x-0.5)) })
	got := drawn(Picture{Domain: d, Look: whiteOnBlack(), Solid: wall}, View{}, 160, 160)
	if in, out := got.NRGBAAt(80, 80), got.NRGBAAt(60, 80); !alike(in, obstacleColor(), 12) || out != rgb(0) {
		t.Errorf("the wall is %v, and the space beside it %v", in, out)
	}
}

func TestGlyphsRunWithTheFlow(t *testing.T) {
	d := domain(1, 16, 16)
	frame := solve.Frame{Field: solve.Velocity, Faces: staggered(d, func(_, _, _ float64) []float64 { return []float64{1, 1} })}
	p := Picture{Domain: d, Frame: frame, Range: Range{0, 3}}
	plain := drawn(p, View{}, 200, 200)
	for _, p.Glyphs = range []Glyphs{Arrows, Streamlines} {
		got := drawn(p, View{}, 200, 200)
		inked := func(x, y int) float64 { return float64(got.NRGBAAt(x, y).R) - float64(plain.NRGBAAt(x, y).R) }
		var along, across float64
		for i := range 190 * 190 {
			x, y := 5+i%190, 5+i/190
			along += inked(x, y) * inked(x+4, y-4)
			across += inked(x, y) * inked(x+4, y+4)
		}
		if along <= 3*across {
			t.Errorf("%s: ink is continued %g up the flow and %g across it", p.Glyphs, along, across)
		}
	}
}

func TestArrowheadsPointDownstream(t *testing.T) {
	d := domain(1, 8, 8)
	frame := solve.Frame{Field: solve.Wind, Faces: staggered(d, func(_, _, _ float64) []float64 { return []float64{0, 1} })}
	got := drawn(Picture{Domain: d, Frame: frame, Range: Range{0, 1}, Glyphs: Arrows}, View{}, 21, 21)
	var upper, lower int
	for i := range 21 * 10 {
		upper += 255 - int(got.NRGBAAt(i%21, i/21).R)
		lower += 255 - int(got.NRGBAAt(i%21, 20-i/21).R)
	}
	if upper < lower*3/2 {
		t.Errorf("an upward arrow has ink %d above and %d below", upper, lower)
	}
}

func TestCheckerboardMovesWithTheMap(t *testing.T) {
	d := domain(1, 32, 32)
	for shift, wantLighter := range map[float64]bool{0: true, 1.0 / checks: false, 2.0 / checks: true} {
		frame := solve.Frame{Field: solve.FlowMap, Cells: sampled(d, func(x, y, _ float64) []float64 { return []float64{x + shift, y} })}
		got := drawn(Picture{Domain: d, Frame: frame, Range: Range{0, 1}}, View{}, 160, 160)
		if first, second := got.NRGBAAt(5, 155).G, got.NRGBAAt(15, 155).G; first > second != wantLighter || first == second {
			t.Errorf("shifted by %g, the first squares are %d and %d", shift, first, second)
		}
	}
}

func TestSlicesShowTheirPlane(t *testing.T) {
	d := domain(1, 12, 18, 24)
	ramp := func(x, y, z float64) float64 { return 0.3*x + 0.2*y + 0.15*z }
	for axis := range 3 {
		p := Picture{Domain: d, Look: whiteOnBlack(), Frame: smoke(scalar(d, ramp)), Slice: &Slice{axis, 0.3}}
		x, y := p.Fit(60, 60).World(35.5, 20.5, 60, 60)
		at := p.Slice.Point(d, x, y)
		if got, want := drawn(p, View{}, 60, 60).NRGBAAt(35, 20).R, 255*ramp(at[0], at[1], at[2]); math.Abs(float64(got)-want) > 1.1 {
			t.Errorf("across axis %d the pixel is %d, want %.1f", axis, got, want)
		}
	}
}

func TestLegendIsOnlyForColorMaps(t *testing.T) {
	d := domain(1, 8, 8)
	for field, want := range map[solve.Field]bool{solve.Smoke: false, solve.Pressure: true} {
		p := Picture{Domain: d, Frame: solve.Frame{Field: field, Cells: array.OnCells(d.Cells, 1)}}
		plain := drawn(p, View{}, 200, 200)
		p.Legend = true
		if got := !bytes.Equal(plain.Pix, drawn(p, View{}, 200, 200).Pix); got != want {
			t.Errorf("%s has a legend: %t", field, got)
		}
	}
}

func TestWildValuesAndViewsStillGiveARange(t *testing.T) {
	d := domain(1, 9, 8)
	wild := []float32{float32(math.NaN()), float32(math.Inf(1)), -math.MaxFloat32, 1e-44, 0, 1, 0.7}
	fill := func(channels int) *array.Array {
		a := array.OnCells(d.Cells, channels)
		for i := range a.Data {
			a.Data[i] = wild[i%len(wild)]
		}
		return a
	}
	views := []View{{}, {5, 5, 6, 6}, {-1e9, -1e9, 1e9, 1e9}, {0.5, 0.5, 0.5 + 1e-12, 0.5 + 1e-12}, {0, 0, math.Inf(1), 1}, {math.NaN(), 0, 1, 1}, {-40, -40, 40, 40}}
	for _, info := range Fields(2) {
		frame := solve.Frame{Field: info.Field, Cells: fill(map[Kind]int{Density: 3, Vector: 2, Position: 2}[info.Kind])}
		for i, view := range views {
			for _, side := range []int{1, 2, 40} {
				p := Picture{Domain: d, Frame: frame, Glyphs: []Glyphs{Arrows, Streamlines}[i%2], Solid: fill(1), Outlines: []Outline{{Cells: fill(3), Color: rgb(1), Fill: 0.5}}}
				if r := Draw(image.NewNRGBA(image.Rect(0, 0, side, side)), p, view); !r.IsSet() || math.IsInf(r.High, 0) {
					t.Errorf("%s in %v has the range %v", info.Field, view, r)
				}
			}
		}
	}
}

func BenchmarkDraw(b *testing.B) {
	d := domain(1, 256, 256)
	disc := ball(d, 0.5, 0.5, 0, 0.25)
	swirl := func(x, y, _ float64) []float64 { return []float64{0.5 - y, x - 0.5} }
	velocity := solve.Frame{Field: solve.Velocity, Faces: staggered(d, swirl)}
	for name, p := range map[string]Picture{
		"smoke":       {Frame: smoke(disc)},
		"overlays":    {Frame: smoke(disc), Solid: ball(d, 0.2, 0.2, 0, 0.1), Outlines: []Outline{TargetOutline(disc)}},
		"color":       {Frame: smoke(sampled(d, func(x, y, _ float64) []float64 { return []float64{x, y, 1} }))},
		"arrows":      {Frame: velocity, Glyphs: Arrows},
		"streamlines": {Frame: velocity, Glyphs: Streamlines},
		"flow_map":    {Frame: solve.Frame{Field: solve.FlowMap, Cells: sampled(d, swirl)}},
	} {
		b.Run(name, func(b *testing.B) {
			p.Domain = d
			dst := image.NewNRGBA(image.Rect(0, 0, 600, 600))
			for b.Loop() {
				Draw(dst, p, View{})
			}
		})
	}
}
