package export

import (
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/sim/scene"
)

func TestCSVHasOpenPIVsColumnsAtCellCentres(t *testing.T) {
	s := newScene(1, 8, 10)
	s.Footage = &scene.Footage{Truth: newScene(1, 8, 10), Every: 1, Particles: true}
	files := contents(t, exported(t, patterned, s, Options{Fields: []solve.Field{solve.Velocity, solve.Smoke, solve.Pressure}, Formats: []Format{CSV}}))
	for name, header := range map[string]string{"velocity": "x,y,u,v,flags,mask\n", "smoke": "x,y,smoke_r,smoke_g,smoke_b\n", "pressure": "x,y,pressure\n"} {
		if !strings.HasPrefix(files[name+"/0000.csv"], header) {
			t.Errorf("%s starts with %.40q", name, files[name+"/0000.csv"])
		}
	}
	rows, err := csv.NewReader(strings.NewReader(files["velocity/0000.csv"])).ReadAll()
	if must(t, err); len(rows) != 81 {
		t.Fatalf("80 cells have %d rows", len(rows))
	}
	// The pattern numbers each array's values in turn, so the last rows are unexplained and the upper half is solid.
	for cell, want := range map[int][]float64{
		10: {0.625, 0.375, 12.5 / 90, 16.0 / 88, 0, 0},
		50: {0.625, 1.625, 57.5 / 90, 56.0 / 88, 0, 1},
		70: {1.625, 2.125, 79.5 / 90, 76.0 / 88, 1, 1},
	} {
		if !slices.EqualFunc(rows[1+cell], want, func(text string, value float64) bool {
			got, err := strconv.ParseFloat(text, 64)
			return err == nil && math.Abs(got-value) <= 1e-6
		}) {
			t.Errorf("cell %d has %v, want %v", cell, rows[1+cell], want)
		}
	}
}
