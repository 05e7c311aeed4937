package export

import (
	"math"
	"testing"

	"backdraft/sim/scene"
)

// The readers of shapes share no code with the writers.
func TestAVariedShapeReadsBackFromItsFile(t *testing.T) {
	for name, cells := range map[string][]int{"obstacle-0.svg": {48, 32}, "obstacle-0.stl": {48, 36, 36}} {
		s := scene.New(cells...)
		s.Domain.Steps, s.Solve.Vary = 1, []scene.Unknown{scene.VaryObstacleShape}
		letter, err := scene.TextShape("R")
		must(t, err)
		letter.Body.Surface, letter.Size = scene.SlipSurface, 0.6
		s.Obstacles = []scene.Shape{*letter}
		read, err := scene.NewFileShape(name, []byte(contents(t, exported(t, sliding, s, Options{Formats: []Format{NPY}}))[name]), false)
		must(t, err)
		read.Size, read.Center = 0.6, []float64{0.5, s.Domain.Extent()[1] / 2, 0.375}[:len(cells)]
		got, err := read.On(s.Domain, cells)
		must(t, err)
		want, err := letter.On(s.Domain, cells)
		must(t, err)
		miss := 0.0
		for cell, covered := range want.Data {
			miss += math.Abs(float64(got.Data[cell]-covered)) / want.Sum()
		}
		if !(miss < 0.06) {
			t.Errorf("%s differs from the shape by %.3f of its volume", name, miss)
		}
	}
}
