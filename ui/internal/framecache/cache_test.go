package framecache

import (
	"slices"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/render"
	"backdraft/sim/scene"
)

func TestOldFramesStandInUntilNewOnesArrive(t *testing.T) {
	var r Cache
	old, fresh := array.New(1), array.New(1)
	for _, step := range []int{30, 20, 10, 0} { // Adjoint fields come in falling order.
		r.Add(solve.Frame{Field: solve.AdjointSmoke, Step: step, Cells: old}, render.Range{High: 9})
	}
	r.Outdate()
	r.Add(solve.Frame{Field: solve.AdjointSmoke, Step: 30, Cells: fresh}, render.Range{High: 2})
	for step, want := range map[int]solve.Frame{4: {Step: 0, Cells: old}, 16: {Step: 20, Cells: old}, 26: {Step: 30, Cells: fresh}} {
		if got, _ := r.At(solve.AdjointSmoke, step); got.Step != want.Step || got.Cells != want.Cells {
			t.Errorf("step %d shows step %d, fresh %v", step, got.Step, got.Cells == fresh)
		}
	}
	if r.Range(solve.AdjointSmoke).High != 9 {
		t.Error("the range dropped the frames still on show")
	}
	r.Complete()
	if got, _ := r.At(solve.AdjointSmoke, 0); got.Cells != fresh || r.Range(solve.AdjointSmoke).High != 2 {
		t.Error("old frames outlived a whole replay")
	}
	if _, found := r.At(solve.Smoke, 0); found {
		t.Error("found a field that was never added")
	}
}

func TestAPlanThinsTheStepsToItsBudget(t *testing.T) {
	s, fields := scene.New(10, 10, 10), []solve.Field{solve.Smoke, solve.Velocity}
	s.Keyframes = []scene.Keyframe{{Step: 33}}
	const whole = 4 * 4 * 1000 * 101
	if got := len(NewPlan(s, fields, 0, whole).Steps()); got != 101 {
		t.Errorf("kept %d steps where all fit", got)
	}
	want := []int{0, 20, 33, 40, 48, 49, 50, 51, 52, 60, 80, 100}
	if got := NewPlan(s, fields, 50, whole/20).Steps(); !slices.Equal(got, want) {
		t.Errorf("kept %v, want %v", got, want)
	}
}
