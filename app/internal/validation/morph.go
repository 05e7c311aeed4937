package validation

import (
	"context"
	"fmt"
	"strings"

	"backdraft/sim/scene"
)

// The columns of a morph's table.
const (
	iou = iota
	residual
	volumeError
)

// paperVolumeErrors gives the paper's table of final volume errors, in percent, by method.
func paperVolumeErrors(shape string) map[string]float64 {
	errs := map[string][4]float64{
		"dragon": {0.0016, 2.89, 6.54, 0.44},
		"snake":  {0.0056, 1.50, 4.91, 3.28},
		"turtle": {0.0018, 2.84, 3.46, 2.02},
	}[shape]
	return map[string]float64{ours: errs[0], string(scene.Eigenfluids): errs[1], improved: errs[2], string(scene.SemiLagrangian): errs[3]}
}

func (v *study) morphs(ctx context.Context) error {
	v.say("## Smoke control")
	v.say("Winds turn one shape into another, and every scheme starts from zero wind (`solve.start = \"zero\"`). IoU compares the\n" +
		"cells above 0.5. The residual is Σ(smoke − target)² over Σ(initial smoke − target)². The improved semi-Lagrangian, after\n" +
		"Tang et al. 2021, is `semi-lagrangian` with `wind.kind = \"spectral\"`. A solve ends short of its limit when it stops gaining.")
	shapes := []string{"dragon", "snake", "turtle"}
	panels := []panel{
		{x: "shape", y: "IoU", groups: shapes},
		{x: "shape", y: "residual", groups: shapes, log: true},
		{x: "shape", y: "volume error (%)", groups: shapes, log: true},
	}
	claims := []string{heading("expectation", "measured", "holds")}
	for group, shape := range shapes {
		t, err := v.morph(ctx, shape)
		if err != nil {
			return err
		}
		paper := paperVolumeErrors(shape)
		panels[iou].addDots(t, iou, group, 1, nil)
		panels[residual].addDots(t, residual, group, 1, nil)
		panels[volumeError].addDots(t, volumeError, group, 100, paper)
		own := t.value(ours, volumeError)
		words := fmt.Sprintf("on `%s`, the volume error of %s is within the paper's %g%%", shape, ours, paper[ours])
		least := min(t.value(string(scene.SemiLagrangian), volumeError), t.value(improved, volumeError), t.value(string(scene.Eigenfluids), volumeError))
		claims = append(claims, claim(words, own, percent, 100*own <= paper[ours]),
			claim(fmt.Sprintf("on `%s`, the least volume error of the paper's three rivals is above that of %s", shape, ours), least, percent, least > own))
	}
	v.say("### All three")
	v.say("%s", strings.Join(claims, "\n"))
	v.say("The paper's volume errors are the crosses, in the colour of their scheme. The smoke is held in float32, so a volume\n" +
		"error near 0.00001%% or below is rounding.")
	return v.show(morphFigure, "IoU, residual and volume error by shape and scheme", panels...)
}

func (v *study) morph(ctx context.Context, shape string) (*table, error) {
	s, err := v.plan.morph.load(shape, `solve.start="zero"`)
	if err != nil {
		return nil, err
	}
	t := &table{
		example: shape, paper: "volume error in the paper", quotes: map[string]string{},
		columns: []column{{"IoU", number}, {"residual", number}, {"volume error", percent}, {"iterations", whole}},
	}
	for method, quoted := range paperVolumeErrors(shape) {
		t.quotes[method] = fmt.Sprintf("%g%%", quoted)
	}
	methods := append(schemes(2), method{name: improved, scheme: scene.SemiLagrangian, spectral: true, look: 5})
	err = v.contest(ctx, t, s, methods, func(s *scene.Scene) (row, error) {
		r, err := v.solve(ctx, s)
		if err != nil {
			return row{}, err
		}
		last := r.Keyframes[len(r.Keyframes)-1]
		return row{values: []float64{orNaN(last.IoU), orNaN(last.Residual), orNaN(r.VolumeError), r.iterations}}, nil
	})
	v.say("### `%s`", shape)
	v.say("%s, with %d winds and at most %d iterations. Eigenfluids has %d modes a side.\n\n%s\n\n%s",
		describe(s), s.Wind.Count, *s.Solve.Iterations, s.Method.Modes, t, t.standing(residual))
	return t, err
}
