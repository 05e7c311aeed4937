package shape

import (
	"bytes"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"backdraft/assets/array"
)

func asPNG(img image.Image) []byte {
	var file bytes.Buffer
	_ = (&png.Encoder{CompressionLevel: png.NoCompression}).Encode(&file, img)
	return file.Bytes()
}

type shade = [4]float64

// drawn paints a cover, pixel for cell, with the paper and the ink that shades gives for each place from 0 to 1.
func drawn(want *array.Array, grain float64, shades func(x, y float64) (paper, ink shade)) *image.NRGBA {
	height, width := want.Shape[0], want.Shape[1]
	img, random := image.NewNRGBA(image.Rect(0, 0, width, height)), rand.New(rand.NewPCG(1, 2))
	for i, share := range want.Data {
		x, y := i%width, i/width
		paper, ink := shades(float64(x)/float64(width), float64(y)/float64(height))
		noise := grain * random.NormFloat64()
		for c, add := range []float64{noise, noise, noise, 0} {
			img.Pix[img.PixOffset(x, height-1-y)+c] = uint8(min(max(paper[c]+float64(share)*(ink[c]-paper[c])+add+0.5, 0), 255))
		}
	}
	return img
}

func grey(v float64) shade { return shade{v, v, v, 255} }

func even(paper, ink shade) func(x, y float64) (shade, shade) {
	return func(_, _ float64) (shade, shade) { return paper, ink }
}

func TestAnyInkOnAnyPaperGivesTheSameShape(t *testing.T) {
	g := unit(64, 64)
	pixels := cover(t, text(t, "R"), unit(256, 256), Placement{})
	want := array.Resample(pixels, g.Cells)
	for name, c := range map[string]struct {
		shades           func(x, y float64) (paper, ink shade)
		grain, tolerance float64
	}{
		"black on white":    {even(grey(255), grey(0)), 0, 0.001},
		"white on black":    {even(grey(0), grey(255)), 0, 0.001},
		"equally bright":    {even(shade{255, 0, 0, 255}, shade{0, 130, 0, 255}), 0, 0.001},
		"white on clear":    {even(shade{255, 255, 255, 0}, grey(255)), 0, 0.001},
		"a veil on clear":   {even(shade{}, shade{0, 0, 0, 90}), 0, 0.002},
		"a hole in a sheet": {even(grey(255), shade{255, 255, 255, 0}), 0, 0.001},
		"faint":             {even(grey(180), grey(165)), 0, 0.005},
		"pencil":            {even(grey(180), grey(130)), 3, 0.015},
		"pencil, rough":     {even(grey(180), grey(130)), 12, 0.03},
		"black and pale":    {func(x, _ float64) (shade, shade) { return grey(255), grey(190 * math.Round(x)) }, 0, 0.01},
		"ink that fades":    {func(_, y float64) (shade, shade) { return grey(255), grey(200 * y) }, 0, 0.02},
		"lit from the side": {func(x, _ float64) (shade, shade) { return grey(150 + 60*x), grey(100 + 60*x) }, 2, 0.015},
		"with dark corners": {func(x, y float64) (shade, shade) { return grey(170 + 90*(x-x*x+y-y*y)), grey(120) }, 2, 0.015},
	} {
		t.Run(name, func(t *testing.T) {
			s := decoded(t, asPNG(drawn(pixels, c.grain, c.shades)))
			alike(t, cover(t, s, g, Placement{}), want, c.tolerance)
			low, high, _ := s.Bounds(g, Placement{})
			near(t, "the height", high[1]-low[1], 0.6, 0.03)
		})
	}
}

func TestCompressionAndDustLeaveTheShapeAlone(t *testing.T) {
	g := unit(96, 96)
	want := cover(t, text(t, "R"), g, Placement{})
	var file bytes.Buffer
	_ = jpeg.Encode(&file, drawn(want, 0, even(grey(255), grey(0))), &jpeg.Options{Quality: 50})
	alike(t, cover(t, decoded(t, file.Bytes()), g, Placement{}), want, 0.03)
	dusty := drawn(want, 0, even(grey(200), grey(170)))
	dusty.Set(5, 5, color.Black)
	alike(t, cover(t, decoded(t, asPNG(dusty)), g, Placement{}), want, 0.005)
}

func TestAFigureMayRunOffTheEdge(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// It takes up to 46% of the border.
		want := cover(t, Box([]float64{0, 0}, []float64{1, float64(rapid.IntRange(2, 21).Draw(t, "rows")) / 48}), unit(48, 48), Placement{})
		paper := float64(rapid.IntRange(20, 235).Draw(t, "paper"))
		img := drawn(want, float64(rapid.IntRange(0, 4).Draw(t, "grain")), even(grey(paper), grey(20+math.Mod(paper+88, 216))))
		alike(t, cover(t, decoded(t, asPNG(img)), unit(48, 48), Placement{}), want, 0.02)
	})
}

func TestSoftEdgesStaySoft(t *testing.T) {
	want := array.New(64, 64)
	for i := range want.Data {
		want.Data[i] = float32(min(max(2-math.Hypot(float64(i%64-32), float64(i/64-32))/12, 0), 1))
	}
	alike(t, cover(t, decoded(t, asPNG(drawn(want, 0, even(grey(0), grey(255))))), unit(64, 64), Placement{}), want, 0.02)
}

func TestBlankImagesAreRefused(t *testing.T) {
	_, err := Decode("a.png", asPNG(image.NewGray(image.Rect(0, 0, 1, 1))))
	says(t, err, "all one colour")
	_, err = Decode("a.png", asPNG(image.NewNRGBA(image.Rect(0, 0, 9, 9))))
	says(t, err, "transparent")
}

func stripes() []byte {
	img := image.NewGray(image.Rect(0, 0, 4000, 4000))
	for i := range img.Pix {
		if x, y := i%4000, i/4000; x%4 == 0 && min(x, y) >= 1000 && max(x, y) < 3000 {
			img.Pix[i] = 255
		}
	}
	return asPNG(img)
}

func TestFineStripesDoNotAlias(t *testing.T) {
	a := cover(t, decoded(t, stripes()), unit(64, 64), Placement{})
	near(t, "the total", a.Sum(), 64*64/16, 1e-3)
	for _, v := range a.Data[30*64:][16:48] {
		near(t, "a cell", float64(v), 0.25, 0.011)
	}
}

func TestAnImageIsFittedWholeButColourIsCropped(t *testing.T) {
	data := effPNG(8, 0, 1, false, nil)
	hasBounds(t, decoded(t, data), Grid{Cells: []int{24, 24}, CellSize: 2}, Placement{}, 8, 12, 40, 36)
	hasBounds(t, decoded(t, data), Grid{Cells: []int{96, 32, 20}, CellSize: 1}, Placement{}, 32, 4, 8.5, 64, 28, 11.5)
	s, err := DecodeColor("a.png", data)
	if err != nil {
		t.Fatal(err)
	}
	want, letter := array.New(32, 32, 3), eff()
	for i := range want.Data {
		want.Data[i] = letter.Data[i/3/32*effWidth+8+i/3%32]
	}
	alike(t, cover(t, s, unit(32, 32), Placement{}), want, 1e-6)
	near(t, "the brightest, enlarged", float64(slices.Max(cover(t, s, unit(77, 77), Placement{}).Data)), 1, 1e-6)
}

func TestAnEnlargedWallStaysSolid(t *testing.T) {
	want := cover(t, Box([]float64{0.5, 0}, []float64{0.5625, 1}), unit(16, 16), Placement{})
	s := decoded(t, asPNG(drawn(want, 0, even(grey(255), grey(0)))))
	alike(t, cover(t, s, unit(32, 32), Placement{}), cover(t, Box([]float64{0.5, 0}, []float64{0.5625, 1}), unit(32, 32), Placement{}), 0)
}

func BenchmarkImage4000(b *testing.B) {
	data := stripes()
	for b.Loop() {
		cover(b, decoded(b, data), unit(256, 256), Placement{})
	}
}
