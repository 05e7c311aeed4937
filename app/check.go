package app

import (
	"fmt"
	"math"
	"strings"

	"backdraft/adjoint/solve"
	"backdraft/app/internal/progress"
	"backdraft/render/export/report"
)

type checkCommand struct {
	sceneFlags
	Out *string `placeholder:"DIR" help:"A folder for report.json."`
}

func (*checkCommand) Help() string {
	return `It prints each gradient, found both ways, and how far apart they are.

Examples:

	backdraft check morph
	backdraft check shot.toml --set 'domain.cells=[64,64]' --out out/check`
}

func (cmd *checkCommand) Run(c *console) error {
	return interruptible(func(s *signals) error {
		j, err := newJob(c, cmd.sceneFlags)
		if err != nil {
			return err
		}
		if err := j.advise(); err != nil {
			return err
		}
		j.report.SetChecks(nil)
		err = j.perform(cmd.Device, cmd.Out, func() error {
			c.Show("comparing gradients", progress.Unknown)
			defer c.Clear()
			comparisons, err := solve.Check(s.first, j.dev, j.scene)
			j.report.SetChecks(comparisons)
			return err
		})
		if err != nil {
			return err
		}
		return printChecks(c, j.report.Checks)
	})
}

func printChecks(c *console, checks []report.Check) error {
	rows := []string{"unknown\tadjoint\tfinite difference\tapart"}
	for _, check := range checks {
		apart := "-"
		if gap := report.Figure(math.Abs(float64(check.Adjoint/check.FiniteDifference - 1))); gap.Defined() {
			apart = fmt.Sprintf("%.1f%%", 100*gap)
		}
		rows = append(rows, strings.Join([]string{check.Name, check.Adjoint.String(), check.FiniteDifference.String(), apart}, "\t"))
	}
	return c.printTable(rows)
}
