package shape

import (
	"bytes"
	"image/jpeg"
	"math"
	"strings"
	"testing"

	"backdraft/assets/array"
)

func read(t tester, data []byte, r Reading) Source {
	t.Helper()
	s, err := Read("file", data, r)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return s
}

func warned(t tester, s Source, words string) {
	t.Helper()
	if all := strings.Join(Warnings(s, unit(32, 32)), "\n"); !strings.Contains(all, words) || words == "" && all != "" {
		t.Fatalf("the warnings are %q, want %q", all, words)
	}
}

// room gives the shades of a tilted page, on a desk if there is one, in some light.
func room(desk *shade, light func(x, y float64) float64) func(x, y float64) (shade, shade) {
	return func(x, y float64) (paper, ink shade) {
		paper, ink = shade{230, 225, 210, 255}, shade{30, 40, 90, 255}
		if u, v := x-0.5+0.08*(y-0.5), y-0.5-0.05*(x-0.5); desk != nil && max(math.Abs(u), math.Abs(v)) > 0.41 {
			paper = *desk
		}
		for c := range 3 {
			paper[c], ink[c] = paper[c]*light(x, y), ink[c]*light(x, y)
		}
		return paper, ink
	}
}

func TestAPhotographOfADrawing(t *testing.T) {
	g, wood := unit(40, 40), &shade{120, 75, 45, 255}
	pixels := cover(t, text(t, "R"), unit(400, 400), Placement{Size: 0.45})
	lamp := func(x, y float64) float64 { return 0.4 + 0.6*math.Exp(-((x-0.2)*(x-0.2)+(y-0.7)*(y-0.7))/0.2) }
	shadow := func(softness float64) func(x, y float64) float64 {
		return func(x, y float64) float64 { return 0.8 - 0.2*math.Tanh(min(x-0.5, 0.45-y)/softness) }
	}
	for name, c := range map[string]struct {
		shades func(x, y float64) (shade, shade)
		grain  float64
	}{
		"a soft shadow":           {room(nil, shadow(0.04)), 3},
		"a sharp shadow":          {room(nil, shadow(0.002)), 3},
		"a lamp and a desk":       {room(wood, lamp), 3},
		"in much grain":           {room(wood, lamp), 8},
		"a sharp shadow and desk": {room(wood, shadow(0.002)), 3},
		"a white desk":            {room(&shade{254, 254, 254, 255}, func(_, _ float64) float64 { return 0.9 }), 2},
	} {
		t.Run(name, func(t *testing.T) {
			var file bytes.Buffer
			_ = jpeg.Encode(&file, drawn(pixels, c.grain, c.shades), &jpeg.Options{Quality: 85})
			s := decoded(t, file.Bytes())
			alike(t, cover(t, s, g, Placement{}), array.Resample(pixels, g.Cells), 0.03)
			warned(t, s, "")
		})
	}
	// With no grain and no shadow it may as well be a logo.
	clean := asPNG(drawn(pixels, 0, room(wood, func(_, _ float64) float64 { return 1 })))
	warned(t, decoded(t, clean), `ink = "dark" takes only the drawing`)
	alike(t, cover(t, read(t, clean, Reading{Ink: Dark}), g, Placement{}), array.Resample(pixels, g.Cells), 0.03)
}

func TestShadeIsTheGreyLevel(t *testing.T) {
	want := array.New(32, 32)
	for i := range want.Data {
		want.Data[i] = float32(0.6 * math.Exp(-(math.Pow(float64(i%32-12), 2)+math.Pow(float64(i/32-18), 2))/30))
	}
	for _, c := range []struct {
		paper, smoke float64
		ink          Ink
	}{{0, 255, ""}, {60, 255, Light}, {230, 0, Dark}} {
		s := read(t, asPNG(drawn(want, 0, even(grey(c.paper), grey(c.smoke)))), Reading{Shade: true, Ink: c.ink})
		alike(t, cover(t, s, unit(32, 32), Placement{}), want, 0.02)
		warned(t, s, "")
	}
	warned(t, read(t, asPNG(drawn(want, 0, even(grey(230), grey(0)))), Reading{Shade: true}), "backdrop")
}

func TestFillClosesSmallGapsOnly(t *testing.T) {
	g := unit(200, 200)
	disc, hole := cover(t, Ball([]float64{0.5, 0.5}, 0.4), g, Placement{}), cover(t, Ball([]float64{0.5, 0.5}, 0.385), g, Placement{})
	ring := func(gap int) []byte {
		line := disc.Clone()
		for i := range line.Data {
			if line.Data[i] -= hole.Data[i]; i/200 < 100 && i%200 >= 100 && i%200 < 100+gap {
				line.Data[i] = 0
			}
		}
		return asPNG(drawn(line, 0, even(grey(255), grey(0))))
	}
	for _, gap := range []int{0, 3} {
		if !IsOutline(decoded(t, ring(gap))) {
			t.Errorf("a ring with a gap of %d is no outline", gap)
		}
		alike(t, cover(t, read(t, ring(gap), Reading{Fill: true}), g, Placement{}), disc, 0.005)
	}
	warned(t, read(t, ring(30), Reading{Fill: true}), "no closed outline")
	for _, cells := range [][]int{{32, 32}, {32, 32, 32}} {
		letter := cover(t, Filled(text(t, "O")), unit(cells...), Placement{})
		near(t, "the middle of a filled O", float64(letter.Data[len(letter.Data)/2+16+(len(cells)-2)*16*32]), 1, 1e-5)
	}
}

func TestRotationIsAnticlockwiseAndKeepsTheVolume(t *testing.T) {
	g := unit(40, 40)
	bar := cover(t, Box([]float64{0.2, 0.45}, []float64{0.8, 0.55}), g, Placement{Rotate: []float64{30}})
	near(t, "the area", bar.Sum(), 96, 0.1)
	near(t, "up and to the right", float64(bar.Data[24*40+27]), 1, 1e-4)
	near(t, "down and to the right", float64(bar.Data[15*40+27]), 0, 0)
	// About x, the sides along y and z swap; about z, then those along x and y.
	block := cover(t, Box([]float64{0.1, 0.3, 0.4}, []float64{0.9, 0.7, 0.6}), unit(10, 10, 10), Placement{Rotate: []float64{90, 0, 90}})
	alike(t, block, cover(t, Box([]float64{0.4, 0.1, 0.3}, []float64{0.6, 0.9, 0.7}), unit(10, 10, 10), Placement{}), 1e-4)
}
