package scene

import (
	"context"
	"errors"
	"image"
	"image/color"
	"math"
	"slices"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"backdraft/assets/array"
)

func TestASceneMeansTheSameOnAnyGrid(t *testing.T) {
	s := loadIn(t, t.TempDir(), `domain = { cells = [40, 20], width = 4 }
smoke = { ball = { center = [1, 1.25], radius = 0.5 } }
keyframe = [{ box = { min = [2, 0.5], max = [3.1, 1] } }, { velocity = "rest" }]`)
	for _, cells := range [][]int{{40, 20}, {18, 9}, {100, 50}} {
		grid := s.Domain.grid(cells)
		smoke, err := s.SmokeOn(cells)
		must(t, err)
		near(t, "the smoke's area", smoke.Sum()*grid.CellSize*grid.CellSize, math.Pi/4, 1e-5)
		near(t, "the smoke's height", centroid(smoke, grid)[1], 1.25, 5e-3)
		target, err := s.TargetOn(0, cells)
		must(t, err)
		near(t, "the target's area", target.Sum()*grid.CellSize*grid.CellSize, 0.55, 1e-5)
	}
	if target, err := s.TargetOn(1, s.Domain.Cells); target != nil || err != nil {
		t.Errorf("a velocity's keyframe gave the smoke %v, %v", target, err)
	}
}

func TestObstaclesThatAbutLeaveNoSeam(t *testing.T) {
	s := New(8, 8)
	s.Obstacles = []Shape{
		*BoxShape([]float64{0, 0}, []float64{0.45, 1}), *BoxShape([]float64{0.45, 0}, []float64{1, 1}), *BallShape([]float64{0.2, 0.2}, 0.1),
	}
	solid, err := s.SolidOn(s.Domain.Cells)
	must(t, err)
	near(t, "the emptiest cell", float64(slices.Min(solid.Data)), 1, 1e-6)
	near(t, "the fullest cell", float64(slices.Max(solid.Data)), 1, 0)
}

func TestMatchVolumeScalesAboutTheCentroid(t *testing.T) {
	// An L, whose centroid is at (11/24, 11/24), away from the middle of its bounding box.
	corner := array.New(8, 8)
	for i := range corner.Data {
		if x, y := i%8, i/8; min(x, y) >= 2 && max(x, y) < 6 && min(x, y) < 4 {
			corner.Data[i] = 1
		}
	}
	s := New(64, 64)
	s.Smoke = BoxShape([]float64{0, 0}, []float64{0.25, 0.25})
	s.Keyframes = []Keyframe{{Step: 1, Shape: Painted(array.Resample(corner, s.Domain.Cells)), MatchVolume: true}}
	target, err := s.TargetOn(0, s.Domain.Cells)
	must(t, err)
	near(t, "the volume", target.Sum(), 256, 0.256)
	for _, x := range centroid(target, s.Domain.grid(s.Domain.Cells)) {
		near(t, "the centroid", x, 11.0/24, 1e-3)
	}
	near(t, "the inside", float64(slices.Max(target.Data)), 1, 1e-5)
}

func TestMatchVolumeOfAnyShape(t *testing.T) {
	image, err := NewFileShape("square.png", square(5), false)
	must(t, err)
	rapid.Check(t, func(t *rapid.T) {
		dim := rapid.IntRange(2, 3).Draw(t, "dim")
		s := New(slices.Repeat([]int{rapid.IntRange(8, 20).Draw(t, "cells")}, dim)...)
		at := func(x float64) []float64 { return slices.Repeat([]float64{x}, dim) }
		s.Smoke = BallShape(at(0.5), rapid.Float64Range(0.05, 0.3).Draw(t, "radius"))
		shapes := []*Shape{BallShape(at(0.5), 0.1), BoxShape(at(0.2), at(0.9)), image.Clone(), {Text: "G"}}
		k := Keyframe{Step: 1, MatchVolume: true, Shape: shapes[rapid.IntRange(0, 3).Draw(t, "shape")]}
		if k.Shape.Text == "" { // A letter need not fill the domain at any scale.
			k.Shape.Center, k.Shape.Invert = at(rapid.Float64Range(0, 1).Draw(t, "center")), rapid.Bool().Draw(t, "invert")
		}
		s.Keyframes = []Keyframe{k}
		smoke, err := s.SmokeOn(s.Domain.Cells)
		must(t, err)
		target, err := s.TargetOn(0, s.Domain.Cells)
		must(t, err)
		near(t, "the ratio of volumes", target.Sum()/smoke.Sum(), 1, 1e-3)
		if slices.Min(target.Data) < -1e-6 || slices.Max(target.Data) > 1+1e-6 {
			t.Fatalf("the values run from %g to %g", slices.Min(target.Data), slices.Max(target.Data))
		}
	})
}

func TestMatchVolumeOfShapesThatTheWallsCut(t *testing.T) {
	for _, c := range []struct {
		radius float64
		invert bool
	}{{0.3, false}, {0.05, true}} {
		s := New(8, 8, 8)
		s.Smoke = BallShape([]float64{0.5, 0.5, 0.5}, c.radius)
		s.Keyframes = []Keyframe{{Step: 1, MatchVolume: true, Shape: BallShape([]float64{1, 1, 1}, 0.1)}}
		s.Keyframes[0].Shape.Invert = c.invert
		target, err := s.TargetOn(0, s.Domain.Cells)
		must(t, err)
		near(t, "the volume over the ball's", target.Sum()/512/(4*math.Pi/3*c.radius*c.radius*c.radius), 1, 3e-3)
	}
}

func TestAVolumeThatCannotBeMatched(t *testing.T) {
	for shapes, cause := range map[string]string{
		"smoke.text = 'G'\nkeyframe = [{ text = 'R', center = [9, 9], match_volume = true }]":          "covers none of the domain",
		"smoke = { text = 'G', center = [9, 9] }\nkeyframe = [{ text = 'R', match_volume = true }]":    "no volume to match",
		"smoke.box = { min = [0, 0], max = [1, 1] }\nkeyframe = [{ text = 'O', match_volume = true }]": "no scale",
	} {
		s := loadIn(t, t.TempDir(), shapes+"\n"+flat)
		_, err := s.TargetOn(0, s.Domain.Cells)
		refused(t, err, "line 2: keyframe[0].match_volume", cause)
	}
}

func TestAPlainTargetTakesTheColourOfTheSmoke(t *testing.T) {
	orange := array.New(8, 8, 3)
	for cell := range 16 {
		copy(orange.Data[3*cell:], []float32{1, 0.5, 0})
	}
	s := New(8, 8)
	s.Smoke = Painted(orange)
	s.Keyframes = []Keyframe{{Step: 1, Shape: BoxShape([]float64{0, 0}, []float64{0.125, 1})}}
	target, err := s.TargetOn(0, s.Domain.Cells)
	must(t, err)
	if s.Channels() != 3 || !slices.Equal(target.Data[:6], []float32{1, 0.5, 0, 0, 0, 0}) {
		t.Errorf("the target begins %v", target.Data[:6])
	}
}

func TestFootageGivesItsFramesInOrderAndTheFirstAsSmoke(t *testing.T) {
	dir := t.TempDir()
	for i, name := range []string{"f2.png", "f10.png", "f11.png", "f100.png"} {
		put(t, dir, name, picture(color.RGBA{uint8(51 * (i + 1)), 0, 255, 255}, image.Rect(0, 0, 16, 16)))
	}
	s := loadIn(t, dir, flat+"steps = 7\n[footage]\nfile = '*.png'\nevery = 3")
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if _, err := s.FramesOn(stopped, []int{8, 8}); !errors.Is(err, context.Canceled) || IsInput(err) {
		t.Errorf("a stopped read gave %v", err)
	}
	frames, err := s.FramesOn(t.Context(), []int{8, 8})
	if err != nil || len(frames) != 3 {
		t.Fatalf("got %d frames, %v", len(frames), err)
	}
	for i, frame := range frames {
		near(t, "red", float64(frame.Data[0]), 0.2*float64(i+1), 1e-5)
	}
	smoke, err := s.SmokeOn([]int{8, 8})
	if err != nil || s.Channels() != 3 || !slices.Equal(smoke.Data, frames[0].Data) {
		t.Errorf("the smoke is not the first frame (%v)", err)
	}
}

func TestMoveAndScale(t *testing.T) {
	image, err := NewFileShape("square.png", square(5), false)
	must(t, err)
	for _, d := range []Domain{New(16, 16).Domain, New(16, 12, 20).Domain} {
		offset := []float64{0.1, -0.2, 0.05}[:d.Dim()]
		for _, shape := range []*Shape{image.Clone(), {Text: "Hi"}, BoxShape(offset, []float64{0.3, 0.2, 0.9}[:d.Dim()])} {
			low, high, err := shape.Bounds(d)
			must(t, errors.Join(err, shape.Move(d, offset), shape.Scale(d, 0.5)))
			newLow, newHigh, err := shape.Bounds(d)
			must(t, err)
			for axis, shift := range offset {
				near(t, "the low side", newLow[axis], 0.75*low[axis]+0.25*high[axis]+shift, 1e-9)
				near(t, "the high side", newHigh[axis], 0.25*low[axis]+0.75*high[axis]+shift, 1e-9)
			}
		}
	}
}

func TestCopiesOfAShapeNeverSeeEachOthersEdits(t *testing.T) {
	d, original := New(16, 16).Domain, BoxShape([]float64{0, 0}, []float64{1, 1})
	var group sync.WaitGroup
	for i := range 4 * memoEntries {
		group.Go(func() {
			shape, columns := original.Clone(), float64(i%16+1)
			shape.Box.Max[0] = columns / 16
			for range 2 {
				cover, err := shape.On(d, d.Cells)
				if err != nil || cover.Sum() != 16*columns {
					t.Errorf("a box %g cells wide gave %v, %v", columns, cover, err)
					return
				}
				clear(cover.Data)
			}
		})
	}
	group.Wait()
	if kept := len(original.covers.entries); kept > memoEntries {
		t.Errorf("%d covers are kept", kept)
	}
}
