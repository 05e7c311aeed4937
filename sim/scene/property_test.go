package scene

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"pgregory.net/rapid"

	"backdraft/assets/array"
)

// drawer makes valid scenes of one dimension.
type drawer struct {
	*rapid.T
	dim int
}

func (d drawer) upTo(most int) int { return rapid.IntRange(0, most).Draw(d.T, "count") }

func (d drawer) flip() bool { return rapid.Bool().Draw(d.T, "flip") }

func (d drawer) length() float64 { return rapid.Float64Range(1e-3, 10).Draw(d.T, "length") }

func (d drawer) number() float64 {
	return rapid.Float64Range(-maxQuantity, maxQuantity).Draw(d.T, "number")
}

func (d drawer) point() []float64 {
	return rapid.SliceOfN(rapid.Float64Range(-2, 2), d.dim, d.dim).Draw(d.T, "point")
}

func (d drawer) cells() []int {
	return rapid.SliceOfN(rapid.IntRange(8, 11), d.dim, d.dim).Draw(d.T, "cells")
}

func (d drawer) shape() *Shape {
	var s *Shape
	switch d.upTo(4) {
	case 0:
		s = BallShape(d.point(), d.length())
	case 1:
		s = BoxShape(d.point(), slices.Repeat([]float64{2 + d.length()}, d.dim))
	case 2:
		s = Painted(ramp(array.OnCells(d.cells(), 1), float32(d.upTo(2))))
	case 3:
		s, _ = NewFileShape(rapid.StringN(1, 300, -1).Draw(d.T, "name"), square(3+d.upTo(5)), false)
	case 4:
		pieces := []string{`"`, `'`, `"""`, `'''`, `\`, `\n`, "\n", "\r\n", " ", "#", "é", "[domain]", `file = "`, "}", ","}
		s = &Shape{Text: "G" + strings.Join(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 8).Draw(d.T, "text"), "")}
	}
	if d.flip() {
		s.Center, s.Size, s.Depth, s.Invert = d.point(), d.length(), d.length(), d.flip()
	}
	return s
}

func (d drawer) scene() *Scene {
	s := New(d.cells()...)
	s.Domain.Width, s.Domain.Dt, s.Domain.Viscosity, s.Domain.Steps = d.length(), d.length(), d.length(), 1+d.upTo(99_999)
	s.Method = Method{Scheme: schemes[d.upTo(3)], Backward: []Scheme{"", EFM}[d.upTo(1)], Long: 5 + d.upTo(9), Short: 1 + d.upTo(4), Modes: 1 + d.upTo(9)}
	if d.flip() {
		s.Smoke, s.Wind.Table = d.shape(), someWinds(d.dim)
	} else if d.flip() {
		s.Smoke, s.Velocity = Painted(array.OnCells(d.cells(), 3)), &Velocity{Faces: someFaces(d.cells()...)}
	}
	for range d.upTo(2) {
		if d.dim == 2 {
			target := [][]float64{nil, {0, 0}}[d.upTo(1)]
			s.Vortices = append(s.Vortices, Vortex{Center: d.point(), Strength: d.number(), Radius: d.length(), Fixed: d.flip(), Target: target})
		} else {
			s.Rings = append(s.Rings, Ring{Center: d.point(), Normal: []float64{d.number(), 1, 0}, Radius: d.length(), Core: d.length(), Circulation: d.number()})
		}
		s.Obstacles = append(s.Obstacles, *d.shape())
	}
	for range d.upTo(3) {
		k := Keyframe{Step: 1 + d.upTo(s.Domain.Steps-1), Weight: float64(d.upTo(2)) / 3}
		if d.flip() {
			k.Shape, k.MatchVolume = d.shape(), d.flip()
		} else {
			k.Velocity = &Velocity{Faces: []array.Faces{nil, someFaces(d.cells()...)}[d.upTo(1)]}
		}
		s.Keyframes = append(s.Keyframes, k)
	}
	s.Solve.Vary = []Unknown{VaryVelocity, VaryWind, VaryViscosity}[:d.upTo(3)]
	s.Solve.Seed = rapid.Int64().Draw(d.T, "seed")
	if d.flip() {
		s.Solve.Iterations, s.Solve.Seconds, s.Solve.Residual = new(d.upTo(2)), new(float64(d.upTo(2))), new(d.length())
	}
	return s
}

func anyScene(t *rapid.T) *Scene { return drawer{t, rapid.IntRange(2, 3).Draw(t, "dim")}.scene() }

// roundTrips saves a scene in memory and opens it again.
func roundTrips(t tester, s *Scene) {
	t.Helper()
	files, err := s.Files("saved.toml")
	must(t, err)
	saved := fstest.MapFS{}
	for _, file := range files {
		saved[file.Name] = &fstest.MapFile{Data: written(file.Write)}
	}
	back, err := LoadFS(saved, "saved.toml")
	must(t, err)
	same(t, back, s)
	if changes := back.Fingerprint().Changes(s.Fingerprint()); changes != nil {
		t.Fatalf("saving changed the %v", changes)
	}
}

func TestAnySceneRoundTripsExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { roundTrips(t, anyScene(t)) })
}

// scribble overwrites everything that may be edited in place.
func scribble(v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		if !v.IsNil() && v.Type() != reflect.TypeFor[*array.Array]() && v.Type() != reflect.TypeFor[*Winds]() {
			scribble(v.Elem())
		}
	case reflect.Struct:
		for i := range v.NumField() {
			if v.Type().Field(i).IsExported() {
				scribble(v.Field(i))
			}
		}
	case reflect.Slice:
		for i := range v.Len() {
			scribble(v.Index(i))
		}
	}
	if v.CanSet() {
		v.SetZero()
	}
}

func TestEditingACloneLeavesTheOriginal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := anyScene(t)
		state := func() string { return fmt.Sprint(s.Fingerprint(), string((&bundle{}).text(s))) }
		before := state()
		scribble(reflect.ValueOf(s.Clone()))
		if state() != before {
			t.Fatalf("the original became %s", state())
		}
	})
}

func TestAnySlipInAKeySuggestsAKey(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.SampledFrom(knownKeys[""][1:]).Draw(t, "table")
		key := rapid.SampledFrom(knownKeys[name]).Draw(t, "key")
		at := rapid.IntRange(0, len(key)-1).Draw(t, "at")
		typed := key[:at] + rapid.SampledFrom([]string{"", "q", "q" + key[at:at+1]}).Draw(t, "slip") + key[at+1:]
		if got := suggestKey(name, typed); got != fmt.Sprintf("did you mean %q?", key) && editDistance(typed, strings.Trim(strings.TrimPrefix(got, "did you mean "), `"?`)) > 1 {
			t.Fatalf("for %s under [%s]: %s", typed, name, got)
		}
	})
}
