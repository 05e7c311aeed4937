package scene

import (
	"fmt"
	"path/filepath"
	"reflect"
	"testing"

	"backdraft/assets/array"
)

// atOrigin is one scene, written in coordinates in which the box's corner is at a point.
func atOrigin(x, y float64) string {
	at := func(dx, dy float64) string { return fmt.Sprintf("[%.10g, %.10g]", x+dx, y+dy) }
	return `[domain]
cells = [16, 16]
origin = ` + at(0, 0) + `
[smoke]
ball = { center = ` + at(0.3, 0.4) + `, radius = 0.2 }
[[vortex]]
center = ` + at(0.5, 0.6) + `
target = ` + at(0.7, 0.1) + `
[[obstacle]]
polygon = [` + at(0.6, 0.6) + "," + at(0.9, 0.6) + "," + at(0.7, 0.9) + `]
[[obstacle]]
box = { min = ` + at(0.1, 0.7) + `, max = ` + at(0.3, 0.9) + ` }
[[source]]
text = "A"
center = ` + at(0.4, 0.4) + `
path = [{ time = 0, offset = [0.1, 0] }]
[[guide]]
points = [` + at(0.1, 0.2) + "," + at(0.8, 0.3) + "]\n"
}

func TestAnOriginShiftsEveryPoint(t *testing.T) {
	dir := t.TempDir()
	plain, shifted := loadIn(t, dir, atOrigin(0, 0)), loadIn(t, dir, atOrigin(-0.5, 1000.1))
	for name, draw := range map[string]func(*Scene) (*array.Array, error){
		"smoke":     func(s *Scene) (*array.Array, error) { return s.SupplyOn(5, s.Domain.Cells) },
		"obstacles": func(s *Scene) (*array.Array, error) { return s.SolidOn(s.Domain.Cells) },
	} {
		want, err := draw(plain)
		must(t, err)
		got, err := draw(shifted)
		must(t, err)
		for cell, v := range got.Data {
			near(t, name, float64(v), float64(want.Data[cell]), 1e-4)
		}
	}
	near(t, "the vortex", shifted.Vortices[0].Target[1], 0.1, 1e-9)
	near(t, "the guide", shifted.Guides[0].Points[1][0], 0.8, 1e-9)

	shifted.Wind.Table = &Winds{Times: []float64{0, 1}, Centers: array.New(1, 2), Radii: array.New(1), Strengths: array.New(1, 1, 2)}
	shifted.Wind.Table.Centers.Data[1], shifted.Wind.Table.Radii.Data[0] = 0.123456, 0.1
	path := filepath.Join(dir, "saved.toml")
	must(t, shifted.Save(path))
	again, err := Load(path)
	must(t, err)
	if again.Fingerprint() != shifted.Fingerprint() || !reflect.DeepEqual(again.Vortices, shifted.Vortices) {
		t.Error("saving changes the scene")
	}
	near(t, "a saved wind's centre", float64(again.Wind.Table.Centers.Data[1]), float64(float32(0.123456)), 0)
	moved, err := Load(path, "domain.origin=[-0.5,1000]")
	must(t, err)
	near(t, "the wind in a box that has moved", float64(moved.Wind.Table.Centers.Data[1]), 0.223456, 1e-6)
}
