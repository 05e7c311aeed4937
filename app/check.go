package app

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"backdraft/adjoint/solve"
	"backdraft/app/internal/progress"
	"backdraft/render/export/report"
	"backdraft/sim/scene"
)

type checkCommand struct {
	sceneFlags
	Out   *string `placeholder:"DIR" help:"A folder for report.json."`
	Start string  `placeholder:"SCENE" help:"The scene that this one was solved from. The default is this one with its winds calm."`
	Grids bool    `help:"Check on three grids, each twice as fine as the last, and give the order of convergence."`
}

func (*checkCommand) Help() string {
	return `It prints each gradient, found both ways, how far apart they are, and what that means.

Examples:

	backdraft check morph
	backdraft check morph --grids
	backdraft check out/steer/solved.toml --start steer-one --out out/check`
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
		options := solve.CheckOptions{Grids: cmd.Grids, Progress: func(done, total int) {
			c.Show("comparing gradients", float64(done)/float64(total))
		}}
		if cmd.Start != "" {
			if options.Start, err = scene.Open(cmd.Start, cmd.Set...); err != nil {
				return err
			}
		}
		var checks []solve.GradientCheck
		j.Report.SetChecks(nil, nil)
		err = j.perform(cmd.Device, cmd.Out, func() (err error) {
			c.Show("comparing gradients", progress.Unknown)
			defer c.Clear()
			checks, err = solve.CheckGradients(s.first, j.Device, j.scene, options)
			j.Report.SetChecks(checks, j.scene.Domain.Cells)
			return err
		})
		if err != nil {
			return err
		}
		own := slices.DeleteFunc(slices.Clone(checks), func(check solve.GradientCheck) bool { return !slices.Equal(check.Cells, j.scene.Domain.Cells) })
		lines := checkTable(own)
		for _, check := range own {
			lines = append(lines, explainCheck(check)...)
			if grids := solve.ChecksOf(check.Name, checks); len(grids) > 1 {
				lines = append(lines, explainGrids(grids)...)
			}
		}
		return c.printTable(lines)
	})
}

func checkTable(checks []solve.GradientCheck) []string {
	rows := []string{"unknown\tadjoint\tfinite difference\tapart\tof the start's gradient\tfinding"}
	for _, c := range checks {
		rows = append(rows, fmt.Sprintf("%s\t%v\t%v\t%s\t%s\t%s",
			c.Name, report.Figure(c.Adjoint), report.Figure(c.FiniteDifference), percent(c.Apart()), percent(c.ApartOfStart()), c.Finding()))
	}
	return rows
}

func explainCheck(c solve.GradientCheck) []string {
	steps, slopes := "  step", "  slope"
	for _, d := range c.Differences {
		steps, slopes = fmt.Sprintf("%s\t%.2g", steps, d.Step), fmt.Sprintf("%s\t%v", slopes, report.Figure(d.Slope))
	}
	title := c.Name
	if c.OneSided {
		title += " (at a bound, so the differences are one-sided)"
	}
	return slices.Concat([]string{"", title, steps, slopes}, paragraph(c.Meaning()))
}

func explainGrids(checks []solve.GradientCheck) []string {
	cells, gaps := "  cells", "  apart"
	for _, c := range checks {
		cells += "\t" + strings.ReplaceAll(strings.Trim(fmt.Sprint(c.Cells), "[]"), " ", "x")
		gaps += "\t" + percent(c.Apart())
	}
	_, meaning := solve.Convergence(checks)
	return append([]string{cells, gaps}, paragraph(meaning)...)
}

func percent(fraction float64) string {
	switch {
	case math.IsNaN(fraction) || math.IsInf(fraction, 0):
		return "-"
	case fraction < 0.01:
		return fmt.Sprintf("%.3f%%", 100*fraction)
	}
	return fmt.Sprintf("%.1f%%", 100*fraction)
}

// paragraph breaks text into indented lines that fit a terminal.
func paragraph(text string) (lines []string) {
	line := " "
	for word := range strings.FieldsSeq(text) {
		if len(line)+len(word) >= 80 {
			lines, line = append(lines, line), " "
		}
		line += " " + word
	}
	return append(lines, line)
}
