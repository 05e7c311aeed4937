package validation

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"backdraft/adjoint/solve"
	"backdraft/app/internal/cases"
)

// smokePlan sizes the section on smoke that rises.
type smokePlan struct {
	exact, gradients []cases.Case
	plumes           []cases.Shot
}

func fullSmoke() smokePlan {
	return smokePlan{
		exact:     []cases.Case{cases.Plume(192), cases.FadingGaussian(128)},
		gradients: slices.Concat(cases.SmokeGradients(64), cases.SmokeGradients(128)),
		plumes:    []cases.Shot{cases.PlumeToLetter("R", 96, 100)},
	}
}

func quickSmoke() smokePlan {
	return smokePlan{exact: []cases.Case{cases.Plume(32), cases.FadingGaussian(32)}, plumes: []cases.Shot{cases.PlumeToLetter("L", 16, 10)}}
}

func (v *study) smoke(ctx context.Context) error {
	v.say("## Smoke that rises")
	v.say("No wall pushes back in a periodic box, so there a plume's momentum is the integral of its buoyancy over time.")
	if err := v.compare(ctx, "exact", v.plan.smoke.exact); err != nil || len(v.plan.smoke.gradients) == 0 {
		return err
	}
	v.say("For the gradients, one bell emits smoke, another bell of smoke rises beside it, and the goal is a third.")
	return v.compare(ctx, "finite differences", v.plan.smoke.gradients)
}

func (v *study) shots(ctx context.Context) error {
	v.say("## Directing smoke")
	v.say("These are first guesses, with no iteration of the adjoint. Each plume rises under an open top, is compared by opacity\n" +
		"with `match_volume`, and holds its letter for the last tenth of the steps. Its IoU is the worst during that hold.\n" +
		"It is then solved again, with a third of its effort for `wind.budget`.")
	lines := []string{heading("shot", "IoU", "effort", "IoU on a third", "effort")}
	for _, shot := range v.plan.smoke.plumes {
		free, err := shot.FirstGuess(ctx, v.dev, nil)
		if err != nil {
			return fmt.Errorf("%s: %w", shot.Name, err)
		}
		thrifty, err := shot.FirstGuess(ctx, v.dev, new(free.Effort/3))
		if err != nil {
			return fmt.Errorf("%s, on a budget: %w", shot.Name, err)
		}
		lines = append(lines, line(shot.Name, heldIoU(free), number(free.Effort), heldIoU(thrifty), number(thrifty.Effort)))
		_, _ = fmt.Fprintln(v.log, lines[len(lines)-1]) // Progress is not worth failing for.
	}
	v.say("%s", strings.Join(lines, "\n"))
	return nil
}

func heldIoU(summary *solve.Summary) string { return number(orNaN(summary.Keyframes[0].HeldIoU)) }
