package report

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"testing"

	"backdraft/adjoint/solve"
)

func TestUndefinedFiguresAreNull(t *testing.T) {
	nan, half := math.NaN(), 0.5
	r := New()
	r.SetSummary(&solve.Summary{
		Loss:      math.Inf(1),
		Keyframes: []solve.KeyframeScore{{Step: 3, IoU: &half, Residual: &nan}},
		Vortices:  []solve.VortexPath{{Center: []float64{0.25, 0.5}, Strength: 1, Radius: 2, End: []float64{nan, 1}}},
		Footage:   &solve.FootageScore{Explained: &half},
	})
	r.SetChecks([]solve.GradientCheck{{Comparison: solve.Comparison{Name: "wind", Adjoint: 2, FiniteDifference: math.Inf(-1)}}}, nil)
	var file bytes.Buffer
	if err := r.Write(&file); err != nil {
		t.Fatal(err)
	}
	var compact bytes.Buffer
	if err := json.Compact(&compact, file.Bytes()); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		`"loss":null`, `"volume_error":null`, `"backward_seconds":null`, `"iterations":[]`,
		`"keyframes":[{"step":3,"iou":0.5,"residual":null}]`,
		`"vortices":[{"center":[0.25,0.5],"strength":1,"radius":2,"end":[null,1]}]`,
		`"footage":{"explained":0.5,"prediction_error":null,"velocity_error":null}`,
		`"checks":[{"name":"wind","adjoint":2,"finite_difference":null,`,
	} {
		if !bytes.Contains(compact.Bytes(), []byte(want)) {
			t.Errorf("no %s in %s", want, &compact)
		}
	}

	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, Name), file.Bytes(), 0o666); err != nil {
		t.Fatal(err)
	}
	back, err := Read(dir)
	if err != nil {
		t.Fatal(err)
	}
	if k := back.Keyframes[0]; k.IoU != 0.5 || k.Residual.Defined() {
		t.Errorf("read back %+v, want an IoU of 0.5 and no residual", k)
	}
}
