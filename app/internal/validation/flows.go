package validation

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"backdraft/app/internal/cases"
)

func (v *study) flows(ctx context.Context) error {
	v.say("## Flows with known answers")
	v.say("The references are Schäfer and Turek (1996) for the cylinder in a channel, Botella and Peyret (1998) for the cavity,\n" +
		"Clift, Grace and Weber's (1978) fit to experiments for the sphere, and exact solutions for the rest.")
	return v.compare(ctx, "reference", v.plan.flows)
}

func (v *study) gradients(ctx context.Context) error {
	v.say("## Gradients at sides and obstacles")
	v.say("Each is the slope of the loss along the adjoint's gradient, as [`check`](checking.md) finds it. Where the goal is not a force,\n" +
		"two wide vortices carry a bell of smoke toward another.")
	return v.compare(ctx, "finite differences", v.plan.gradients)
}

// compare says each figure of some cases beside the right one.
func (v *study) compare(ctx context.Context, right string, all []cases.Case) error {
	lines := []string{heading("case", "grid", "figure", "measured", right, "error")}
	for _, c := range all {
		began := time.Now()
		figures, err := c.Run(ctx, v.dev)
		if fatal := errors.Join(context.Cause(ctx), v.dev.Err()); fatal != nil {
			return fatal
		}
		if err != nil {
			lines = append(lines, line(c.Name, c.Grid, failed(err), "", "", ""))
		}
		for _, f := range figures {
			measured, want := strconv.FormatFloat(f.Measured, 'g', 4, 64), strconv.FormatFloat(f.Want, 'g', 5, 64)
			if f.Want == 0 {
				measured, want = "", ""
			}
			lines, c.Name, c.Grid = append(lines, line(c.Name, c.Grid, f.Name, measured, want, fmt.Sprintf("%.2f%%", 100*f.Error()))), "", ""
			_, _ = fmt.Fprintf(v.log, "%s %.1f s\n", lines[len(lines)-1], time.Since(began).Seconds()) // Progress is not worth failing for.
		}
	}
	v.say("%s", strings.Join(lines, "\n"))
	return nil
}
