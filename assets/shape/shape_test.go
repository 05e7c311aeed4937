package shape

import (
	"bytes"
	"flag"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"backdraft/assets/array"
)

// TestMain seeds the property tests. Pass -rapid.seed=0 to explore.
func TestMain(m *testing.M) {
	_, _ = flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true")
	os.Exit(m.Run())
}

// tester is what testing.T and rapid.T share.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
}

func unit(cells ...int) Grid { return Grid{Cells: cells, CellSize: 1 / float64(cells[0])} }

func cover(t tester, s Source, g Grid, p Placement) *array.Array {
	t.Helper()
	a, err := s.Cover(g, p)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return a
}

func decoded(t tester, data []byte) Source {
	t.Helper()
	s, err := Decode("file", data)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return s
}

func near(t tester, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("%s is %g, want %g within %g", what, got, want, tolerance)
	}
}

// alike compares two covers, as a share of the second one's volume.
func alike(t tester, got, want *array.Array, tolerance float64) {
	t.Helper()
	if !slices.Equal(got.Shape, want.Shape) {
		t.Fatalf("the size is %v, want %v", got.Shape, want.Shape)
	}
	sum := 0.0
	for i, v := range got.Data {
		sum += math.Abs(float64(v - want.Data[i]))
	}
	near(t, "the difference", sum/want.Sum(), 0, tolerance)
}

func hasBounds(t tester, s Source, g Grid, p Placement, want ...float64) {
	t.Helper()
	low, high, err := s.Bounds(g, p)
	if err != nil {
		t.Fatalf("%v", err)
	}
	if got := append(low, high...); !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-5 }) {
		t.Fatalf("the bounds are %v, want %v", got, want)
	}
}

func says(t tester, err error, words ...string) {
	t.Helper()
	for _, word := range words {
		if err == nil || !strings.Contains(err.Error(), word) {
			t.Fatalf("the error is %v, want one with %q", err, word)
		}
	}
}

func text(t tester, letters string) Source {
	t.Helper()
	s, err := Text(letters)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return s
}

func TestBallsAndBoxesHaveTheirExactVolumes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := rapid.SliceOfN(rapid.Float64Range(0.4, 0.6), 3, 3).Draw(t, "center")
		r, n := rapid.Float64Range(0.005, 0.39).Draw(t, "radius"), rapid.IntRange(8, 21).Draw(t, "cells")
		across := r * float64(n)
		near(t, "the disc", cover(t, Ball(c[:2], r), unit(n, n), Placement{}).Sum()/(math.Pi*across*across), 1, 1e-6)
		near(t, "the ball", cover(t, Ball(c, r), unit(n, n, n), Placement{}).Sum()/(4*math.Pi/3*across*across*across), 1, 3e-3)
		box := Box([]float64{-1, r, c[2] - r}, c)
		near(t, "the box", cover(t, box, unit(n, n, n), Placement{}).Sum()/math.Pow(float64(n), 3), c[0]*(c[1]-r)*r, 1e-7)
	})
}

func TestRowZeroIsAtTheBottom(t *testing.T) {
	got := cover(t, Box([]float64{0, 0}, []float64{0.375, 0.25}), unit(4, 2), Placement{Invert: true})
	alike(t, got, &array.Array{Shape: []int{2, 4}, Data: []float32{0, 0.5, 1, 1, 1, 1, 1, 1}}, 0)
	ell := cover(t, text(t, "L"), unit(20, 20), Placement{})
	if ell.Data[4*20+12] != 1 || ell.Data[15*20+12] != 0 || ell.Data[15*20+7] != 1 {
		t.Error("an L's foot is not at the lower right")
	}
}

func TestTextIsCentredAtItsDefaultSize(t *testing.T) {
	// A hyphen is a rectangle, so it must cover just what its bounding box does.
	g := Grid{Cells: []int{60, 30}, CellSize: 0.1}
	low, high, _ := text(t, "-").Bounds(g, Placement{})
	hasBounds(t, text(t, "-"), g, Placement{}, 2.1, 3-high[1], 3.9, 3-low[1])
	alike(t, cover(t, text(t, "-"), g, Placement{}), cover(t, Box(low, high), g, Placement{}), 0.01)
	alike(t, cover(t, text(t, "e\u0301 Ж\r\nλ"), g, Placement{}), cover(t, text(t, "é Ж\nλ"), g, Placement{}), 0)
}

func TestTextThatCannotBeDrawnIsNamed(t *testing.T) {
	for letters, want := range map[string]string{"A\U0010fffd": "(U+10FFFD)", " \n": "blank", "\x00": "U+0000", strings.Repeat("a", 2001): "limit"} {
		_, err := Text(letters)
		says(t, err, want)
	}
}

func TestExtrusion(t *testing.T) {
	flat := cover(t, text(t, "G"), unit(20, 20), Placement{})
	near(t, "the default depth", cover(t, text(t, "G"), unit(20, 20, 30), Placement{}).Sum()/flat.Sum(), 4.5, 1e-5)
	solid := cover(t, text(t, "G"), unit(20, 20, 30), Placement{Center: []float64{0.5, 0.5, 0.1}, Depth: 0.1})
	for z, share := range []float64{0, 1, 1, 0} {
		layer := array.Array{Data: solid.Data[400*z:][:400]}
		near(t, "a layer", layer.Sum()/flat.Sum(), share, 1e-5)
	}
}

func TestCenterAndSizeAreThoseOfTheShapeItself(t *testing.T) {
	painted := array.New(32, 32)
	for i := range 8 * 4 {
		painted.Data[(3+i/8)*32+20+i%8] = 1
	}
	sources := []Source{
		Box([]float64{0, 0}, []float64{0.2, 0.1}), Values(painted),
		decoded(t, []byte(`<svg viewBox="0 0 64 32"><rect x="40" y="4" width="16" height="8"/></svg>`)),
		decoded(t, []byte("v 5 5 0\nv 7 5 0\nv 7 6 0\nv 5 6 0\nf 1 2 3 4")),
	}
	rapid.Check(t, func(t *rapid.T) {
		s := rapid.SampledFrom(sources).Draw(t, "source")
		c, size := rapid.SliceOfN(rapid.Float64Range(0.2, 0.8), 2, 2).Draw(t, "center"), rapid.Float64Range(0.2, 0.25).Draw(t, "size")
		p, low, high := Placement{Center: c, Size: size}, []float64{c[0] - size/2, c[1] - size/4}, []float64{c[0] + size/2, c[1] + size/4}
		hasBounds(t, s, unit(32, 32), p, append(low, high...)...)
		alike(t, cover(t, s, unit(32, 32), p), cover(t, Box(low, high), unit(32, 32), Placement{}), 0.015)
	})
}

func npy(t tester, a *array.Array) []byte {
	var file bytes.Buffer
	if err := array.WriteNPY(&file, a); err != nil {
		t.Fatalf("%v", err)
	}
	return file.Bytes()
}

func TestValuesStayAsTheyAreAndKeepTheirMean(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		dim := rapid.IntRange(2, 3).Draw(t, "dim")
		cells, others := rapid.SliceOfN(rapid.IntRange(4, 7), dim, dim).Draw(t, "cells"), rapid.SliceOfN(rapid.IntRange(2, 15), dim, dim).Draw(t, "others")
		a := array.OnCells(cells, 1)
		a.Data = rapid.SliceOfN(rapid.SampledFrom([]float32{0, 0, 0.3, 1, -2, 7}), len(a.Data), len(a.Data)).Draw(t, "values")
		s := decoded(t, npy(t, a))
		if got := cover(t, s, unit(cells...), Placement{}); !slices.Equal(got.Data, a.Data) {
			t.Fatalf("got %v", got.Data)
		}
		b := cover(t, s, unit(others...), Placement{})
		near(t, "the mean", b.Sum()/float64(len(b.Data)), a.Sum()/float64(len(a.Data)), 1e-5)
	})
}

func TestArraysOfTheWrongKind(t *testing.T) {
	near(t, "an erased painting", cover(t, decoded(t, npy(t, array.New(8, 8))), unit(9, 9), Placement{}).Sum(), 0, 0)
	_, err := Decode("a.npy", npy(t, array.New(8, 8, 3)))
	says(t, err, "a.npy", "color = true")
	_, err = DecodeColor("a.npy", npy(t, array.New(8, 8)))
	says(t, err, "last axis of 3")
	for _, a := range []*array.Array{array.New(8, 9), array.New(), array.New(0, 8, 8)} {
		_, err = Values(a).Cover(unit(8, 8, 8), Placement{})
		says(t, err, "[z, y, x]")
	}
}

func TestPlacementsThatMakeNoSense(t *testing.T) {
	for want, p := range map[string]Placement{"3 coordinates": {Center: []float64{0, 0, 0}}, "above zero": {Size: -1}, "far larger": {Size: 1e300}, "far outside": {Center: []float64{math.NaN(), 0}}} {
		_, err := text(t, "G").Cover(unit(8, 8), p)
		says(t, err, want)
	}
}

func TestFilesThatAreNotShapesAreNamed(t *testing.T) {
	for data, want := range map[string]string{
		"": "empty", "%PDF-1.7": "a PDF", "\x00\x00\x00\x18ftypheic": "HEIC", "hello": "no format", "\x89PNG\r\n\x1a\n": "cut short",
		"version https://git-lfs.github.com/spec/v1": "Git LFS", "<html><svg/></html>": "<html> document",
	} {
		_, err := Decode("mine.png", []byte(data))
		says(t, err, "mine.png: ", want)
	}
}
