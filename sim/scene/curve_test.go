package scene

import (
	"path/filepath"
	"strings"
	"testing"
)

const curved = `
[domain]
cells = [16, 16]
steps = 20
dt = 0.1
viscosity = 0.01
buoyancy = { times = [0, 1], values = [[0, 0], [0.5, -2]] }
fade = { times = [0.5, 1.5], values = [0, 2] }
[boundary]
left = { inflow = { times = [0, 2], values = [[0, 0], [1, 0]] }, profile = "parabolic" }
right = "open"
top = { wall = { every = 0.3, min = [-1, 0], max = [1, 0] } }
[[source]]
ball = { center = [0.5, 0.5], radius = 0.2 }
rate = { times = [0, 1, 2], values = [0, 5, 0], max = 6 }
[turbulence]
strength = { every = 0.5, values = [0, 1, 0.5] }
`

func TestACurveIsLinearBetweenItsKnotsAndConstantOutside(t *testing.T) {
	rate := loadIn(t, t.TempDir(), curved).Sources[0].RateCurve
	for _, c := range [][3]float64{{-1, -1, 0}, {0.2, 0.2, 1}, {1, 1, 5}, {7, 7, 0}, {0, 2, 2.5}, {0.5, 1.5, 3.75}, {-2, 3, 1}} {
		near(t, "the mean", rate.Number(c[0], c[1], 0), c[2], 1e-12)
	}
}

func TestCurvesSurviveSavingAndCountInTheFingerprint(t *testing.T) {
	dir := t.TempDir()
	s := loadIn(t, dir, curved)
	wall, _ := s.Quantity("boundary.top.wall")
	if times := wall.Curve.Times; len(times) != 8 || times[3] != 0.9 {
		t.Errorf("a knot every 0.3 s of 2 gives %v", times)
	}
	path := filepath.Join(dir, "saved.toml")
	must(t, s.Save(path))
	again, err := Load(path)
	must(t, err)
	if again.Fingerprint() != s.Fingerprint() {
		t.Error("the saved scene differs")
	}
	if least, most := mustFind(t, again, "source.0.rate").Bounds(0); least != 0 || most != 6 {
		t.Errorf("the saved rate lies between %g and %g", least, most)
	}
	for _, setting := range []string{
		"source.0.rate.values.0=1", "source.0.rate=5", "domain.fade.times=[0.5,1.6]", "boundary.left.inflow.values.0=[0.1,0]",
		"source.0.velocity={times=[0],values=[[0,0]]}", "turbulence.strength.every=0.4",
	} {
		if loadIn(t, dir, curved, setting).Fingerprint().Flow == s.Fingerprint().Flow {
			t.Errorf("%s changes nothing", setting)
		}
	}
	edited := s.Clone()
	edited.SetQuantity(mustFind(t, s, "source.0.rate").WithKnots([][]float64{{1}, {2}, {3}}))
	if must(t, edited.Check()); edited.Sources[0].Rate != 3 || s.Fingerprint() != again.Fingerprint() {
		t.Error("a copy's curve was not set on its own")
	}
	if edited.Sources[0].Rate = 1; edited.Check() == nil {
		t.Error("a value that a curve hides is passed over in silence")
	}
}

func mustFind(t *testing.T, s *Scene, key string) Quantity {
	t.Helper()
	q, found := s.Quantity(key)
	if !found {
		t.Fatalf("there is no %s", key)
	}
	return q
}

func TestABadCurveIsRefusedByName(t *testing.T) {
	dir := t.TempDir()
	must(t, loadIn(t, dir, curved).Save(filepath.Join(dir, "saved.toml")))
	for setting, want := range map[string]string{
		"source.0.rate={times=[0,1],values=[1]}":           "there are 1, for 2 times",
		"source.0.rate={times=[1,1],values=[1,2]}":         "not after",
		"source.0.rate={times=[0,nan],values=[1,2]}":       "finite",
		"source.0.rate={times=[0]}":                        "values: missing",
		"source.0.rate={values=[1]}":                       "one of times and every",
		"source.0.rate={time=[0],values=[1]}":              "times",
		"source.0.rate={every=0}":                          "more than 0",
		"source.0.rate={every=1e-9}":                       "knots",
		"source.0.rate={every=1,min=2,max=3}":              "outside its min and max",
		"source.0.rate={every=1,min=[0,0]}":                "one for each component",
		"source.0.rate={times=[0],values=[[1,2]]}":         "must be a number",
		"domain.fade={times=[0,1],values=[2,-1]}":          "values[1]: must be 0 or more",
		"domain.buoyancy={times=[0,1],values=[1,2]}":       "needs 2 numbers",
		"domain.buoyancy={times=[0,1],values=[[1,2],[]]}":  "has 0 numbers",
		"domain.viscosity={times=[0],values=[1]}":          "must be a number",
		"boundary.top.wall={every=1,values=[[3,0],[0,1]]}": "slides along itself",
		"boundary.right={inflow={every=2,values=[[1,0]]}}": "no way in",
		"boundary.left.inflow={every=1,values=[[0],[1]]}":  "needs 2 numbers",
	} {
		if _, err := Load(filepath.Join(dir, "saved.toml"), setting); !IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", setting, err, want)
		}
	}
}
