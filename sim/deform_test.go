package sim_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"backdraft/assets/array"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// filmed returns a sequence of the balls that there are at each time, with 10 frames a second for as long as a scene lasts.
func filmed(t *testing.T, s *scene.Scene, balls func(time float64) []scene.Shape) *scene.Shape {
	t.Helper()
	dir, drawn := t.TempDir(), *s
	for frame := range int(10*s.Domain.Dt*float64(s.Domain.Steps)) + 2 {
		drawn.Obstacles = balls(float64(frame) / 10)
		var file bytes.Buffer
		err := array.WriteNPY(&file, must(drawn.SolidOn(lattice.Box(s.Domain.Cells).Scaled(float64(8-2*s.Domain.Dim()), 1))))
		if err := errors.Join(err, os.WriteFile(filepath.Join(dir, fmt.Sprint(frame, ".npy")), file.Bytes(), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	shape := must(scene.ReadSequence(dir))
	shape.FPS = 10
	return shape
}

func TestASequenceStirsAsObstaclesOnPathsDo(t *testing.T) {
	stirsAsPathsDo(t, scene.SlipSurface, 0.03, 40, 40)
	stirsAsPathsDo(t, scene.NoSlipSurface, 0.05, 40, 40)
}

// stirsAsPathsDo has balls go different ways, so that no rigid motion stands for their sequence.
func stirsAsPathsDo(t *testing.T, surface scene.Surface, limit float64, cells ...int) {
	d := gputest.Device(t)
	s, dim := box(8, 0.025, cells...), len(cells)
	s.Domain.Viscosity = 0.004
	velocities := [][]float64{{0.5, 0.1, 0}, {-0.3, 0.25, 0}}
	balls := func(time float64) (all []scene.Shape) {
		for i, v := range velocities {
			ball := scene.BallShape([]float64{0.3 + 0.4*float64(i) + v[0]*time, 0.25 + 0.45*float64(i) + v[1]*time, 0.25}[:dim], 0.13)
			ball.Body = scene.Body{Surface: surface, Path: []scene.Pose{{}, {Time: 1, Offset: v[:dim]}}}
			all = append(all, *ball)
		}
		return all
	}
	played := s.Clone()
	s.Obstacles, played.Obstacles = balls(0), []scene.Shape{*filmed(t, s, balls)}
	played.Obstacles[0].Body.Surface = surface
	want, got := start(t, d, s).finish(), start(t, d, played).finish()
	solid, wanted, found := must(want.grid.Cover(s, 8)), want.velocity(), got.velocity()
	for axis := range wanted {
		for cell, covered := range solid.Data {
			if covered > 0 {
				wanted[axis][cell], found[axis][cell] = 0, 0
			}
		}
	}
	atMost(t, fmt.Sprint("the gap on ", cells, surface), fieldGap(found, wanted), limit)
	if warnings := sim.Pistons(played); warnings != nil {
		t.Errorf("a steady volume has the warning %q", warnings)
	}
}

func TestASwellingObstaclePushesOutWhatItGains(t *testing.T) {
	s := box(10, 0.025, 32, 32)
	s.Obstacles = []scene.Shape{*filmed(t, s, func(time float64) []scene.Shape {
		return []scene.Shape{*scene.BallShape([]float64{0.5, 0.5}, 0.15+0.3*time)}
	})}
	s.Obstacles[0].Body.Surface = scene.SlipSurface
	if warnings := strings.Join(sim.Pistons(s), ""); !strings.Contains(warnings, "squeezed") {
		t.Errorf("in a closed box the warning is %q", warnings)
	}
	s.Boundary.Set(1, true, scene.Side{Kind: scene.OpenSide})
	outflow := 0.0
	for _, v := range start(t, gputest.Device(t), s).finish().velocity()[1][28*32:][:32] {
		outflow += float64(v) / 32 / 32 / s.Domain.Dt
	}
	atMost(t, "the outflow's error", math.Abs(outflow/(2*math.Pi*0.225*0.3)-1), 0.03)
}

func TestASourceEmitsFromEachFrameInTurn(t *testing.T) {
	s := box(16, 0.025, 24, 24)
	disc := func(time float64) []scene.Shape {
		return []scene.Shape{*scene.BallShape([]float64{0.2 + 2*time, 0.5}, 0.1)}
	}
	s.Sources = []scene.Source{scene.NewSource(filmed(t, s, disc))}
	s.Sources[0].Start = 0.1
	want := array.OnCells(s.Domain.Cells, 1)
	for frame, seconds := range []float32{0.05, 0.1, 0.1, 0.05} {
		lattice.AddScaled(want.Data, seconds, must(s.CoverOn(&disc(float64(frame) / 10)[0], s.Domain.Cells)).Data)
	}
	d := gputest.Device(t)
	atMost(t, "the smoke's gap", gap(start(t, d, s).finish().smoke().Data, want.Data), 1e-4)
	atMost(t, "the supply's gap", gap(must(s.SupplyOn(16, s.Domain.Cells)).Data, want.Data), 1e-4)
}
