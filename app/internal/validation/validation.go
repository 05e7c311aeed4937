// Package validation runs every scheme on the built-in examples, and writes the results as a page with plots.
package validation

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// study is a validation under way.
type study struct {
	dev   *gpu.Device
	plan  Plan
	log   io.Writer
	text  []byte
	files []file
}

// Run writes dir/validation.md and its plots. If it is stopped, or a file of one of those names is not
// its own, it writes nothing.
func Run(ctx context.Context, dev *gpu.Device, plan Plan, dir string, log io.Writer) error {
	if err := prepare(dir); err != nil {
		return err
	}
	v := &study{dev: dev, plan: plan, log: log}
	v.introduce()
	for _, s := range sections {
		if err := v.add(ctx, s, dir); err != nil {
			return err
		}
	}
	return publish(dir, append(v.files, file{pageName, v.text}))
}

func (v *study) say(format string, args ...any) {
	v.text = fmt.Appendf(v.text, "\n"+format+"\n", args...)
}

func (v *study) introduce() {
	v.text = []byte(marker + "\n# Validation\n")
	v.say("The solver against known answers, and its schemes against each other and the paper: Li et al., *An Adjoint Method\n" +
		"for Differentiable Fluid Simulation on Flow Maps*. This page and its plots are written by")
	v.say("    backdraft validate --out DIR%s", v.plan.flags)
	v.say("The renderer was `%s`.\n%s", v.dev.Renderer(), v.plan.caution)
	v.say("Where schemes are compared, each has the same limit on iterations, and none on time. Only the flow-map schemes get the\n" +
		"[correction that conserves smoke](method.md), so part of their lead in volume is due to that. The paper ran 256×256 cells\n" +
		"in 2D for 200 to 800 iterations, on its own shapes and scenes, so its figures are a guide and not a like-for-like comparison.")
}

// contest fills a table with one row a method. A trial that fails is a row that says why.
// Only a stop or a failed device ends the contest.
func (v *study) contest(ctx context.Context, t *table, s *scene.Scene, methods []method, trial func(*scene.Scene) (row, error)) error {
	for _, m := range methods {
		began := time.Now()
		r, err := trial(m.on(s))
		if fatal := errors.Join(context.Cause(ctx), v.dev.Err()); fatal != nil {
			return fatal
		}
		r.method, r.failure = m, err
		t.rows = append(t.rows, r)
		outcome := fmt.Sprintf("%.1f s", time.Since(began).Seconds())
		if err != nil {
			outcome += ", failed: " + err.Error()
		}
		_, _ = fmt.Fprintf(v.log, "%s, %s: %s\n", t.example, m.name, outcome) // Progress is not worth failing for.
	}
	return nil
}

func (v *study) replay(ctx context.Context, s *scene.Scene) (*solve.Summary, error) {
	return solve.Replay(ctx, v.dev, s, solve.ReplayOptions{Want: func(int) bool { return false }})
}

// solved is a solve's best result, and its replay.
type solved struct {
	*solve.Summary
	scene      *scene.Scene
	iterations float64
}

func (v *study) solve(ctx context.Context, s *scene.Scene) (solved, error) {
	result, err := solve.Solve(ctx, v.dev, s, solve.Options{})
	if err != nil {
		return solved{}, err
	}
	summary, err := v.replay(ctx, result.Scene)
	return solved{summary, result.Scene, float64(len(result.Iterations))}, err
}

// show adds a figure to the page.
func (v *study) show(name figure, caption string, panels ...panel) error {
	data, err := drawFigure(panels)
	if err != nil {
		return fmt.Errorf("cannot plot %s: %w", name, err)
	}
	v.files = append(v.files, file{name.path(), data})
	v.say("![%s](%s)", caption, name.path())
	return nil
}
