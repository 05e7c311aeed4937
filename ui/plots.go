//go:build !nogui

package ui

import (
	"fmt"
	"slices"

	"github.com/AllenDang/cimgui-go/imgui"
	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/studio"
)

func (w *window) lossPlot(height float32) {
	c := chart{title: "Loss by iteration", empty: "Press Enter to solve", over: byIteration, log: true}
	if w.Solver.On {
		c.empty = "Working on the first result…"
	}
	c.log = !slices.ContainsFunc(w.Solver.Losses, func(l studio.Loss) bool { return l.Loss <= 0 }) && len(w.Scene().Forces) == 0
	stretch, whole := -1, curve{name: "##loss", tint: dimColor.faded(0.3)}
	for _, l := range w.Solver.Losses {
		whole.xs, whole.ys = append(whole.xs, float64(l.Number)), append(whole.ys, l.Loss)
		if l.Stretch != stretch {
			stretch = l.Stretch
			c.curves = append(c.curves, curve{name: "##loss", tint: dimColor})
		}
		line := &c.curves[len(c.curves)-1]
		line.xs, line.ys = append(line.xs, float64(l.Number)), append(line.ys, l.Loss)
		c.detail = figure(l.Loss) + " at " + gridName(l.Cells)
	}
	if len(c.curves) > 0 {
		c.curves[len(c.curves)-1].tint = brightColor
		c.curves = slices.Insert(c.curves, 0, whole)
	}
	w.plot(c, height)
	tip("The line is faint across a change of grid or an edit, as those losses cannot be compared.")
}

// meanForcePlot has a line for each force goal and each grid, as a force depends on the grid.
func (w *window) meanForcePlot(height float32) {
	now := w.Scene()
	c := chart{title: "Force by iteration", empty: "Press Enter to solve", over: byIteration}
	if w.Solver.On {
		c.empty = "Working on the first result…"
	}
	for i, goal := range now.Forces {
		name, sign := forceName(now, goal)
		label, history := fmt.Sprint(name, "##", i), w.Solver.ForceHistory(i)
		if len(now.Forces) == 1 && len(name) <= len("drag") {
			c.title, label = sentence(name)+" by iteration", "##force"
		}
		for k, l := range history {
			if k == 0 || l.Stretch != history[k-1].Stretch {
				c.curves = append(c.curves, curve{name: label, tint: [...]tint{brightColor, amberColor, goodColor}[i%3]})
			}
			line := &c.curves[len(c.curves)-1]
			line.xs, line.ys = append(line.xs, float64(l.Number)), append(line.ys, sign*l.Forces[i])
			if i == 0 {
				c.detail = figure(sign*l.Forces[i]) + " at " + gridName(l.Cells)
			}
		}
	}
	w.plot(c, height)
	tip("The mean force of each goal, since the last edit. The line breaks where the grid changes.")
}

func overSteps(name string, t tint, steps []int, values []float64) curve {
	line := curve{name: name, tint: t, ys: values}
	for _, step := range steps {
		line.xs = append(line.xs, float64(step))
	}
	return line
}

func (w *window) waitingWords() string {
	if _, running := w.Replaying(); !running && w.Solver.On {
		return "Shown once solving stops"
	} else if running {
		return "Simulating…"
	}
	return "Nothing to plot"
}

func (w *window) energyPlot(height float32) {
	c, name := chart{title: "Kinetic energy by step", empty: w.waitingWords()}, "##energy"
	if w.View.Beside == studio.OtherScheme {
		name = string(w.Scene().Method.Scheme)
	}
	if summary, steps := w.Summary(); summary != nil {
		c.curves = append(c.curves, overSteps(name, brightColor, steps, summary.Energy))
	}
	if summary, steps := w.OtherSummary(); summary != nil {
		c.curves = append(c.curves, overSteps(string(w.View.Scheme)+"##other", amberColor, steps, summary.Energy))
	}
	w.plot(c, height)
}

// comparisonPlot goes under two panes that are being compared.
func (w *window) comparisonPlot(height float32) {
	if w.View.Beside != studio.ExactAdjoint {
		w.energyPlot(height)
		return
	}
	steps, gaps := w.AdjointErrors()
	floats.Scale(100, gaps)
	w.plot(chart{
		title: "The adjoint's error by step", detail: "% of the exact value", empty: w.waitingWords(),
		curves: []curve{overSteps("##error", brightColor, steps, gaps)},
	}, height)
}

func (w *window) plotsTab() {
	height := max(imgui.ContentRegionAvail().Y/3, em(7))
	if len(w.Scene().Forces) > 0 { // The force has taken its usual place.
		w.lossPlot(height)
	}
	w.forcePlot(height)
	w.energyPlot(height)
	volume := chart{title: "Volume by step", detail: "% change", empty: w.waitingWords()}
	if summary, steps := w.Summary(); summary != nil && len(w.Scene().Sources) > 0 {
		volume.detail, volume.curves = "", []curve{overSteps("##volume", goodColor, steps, summary.Volume)}
	} else if summary != nil && len(summary.Volume) > 0 && summary.Volume[0] != 0 {
		change := slices.Clone(summary.Volume)
		for i, v := range change {
			change[i] = 100 * (v/summary.Volume[0] - 1)
		}
		volume.curves = []curve{overSteps("##volume", goodColor, steps, change)}
	}
	w.plot(volume, height)
	w.probePlot(height)
}

// forcePlot is of the selected obstacle, or else of the first that has a true outline.
func (w *window) forcePlot(height float32) {
	obstacles := w.Scene().Obstacles
	shown := slices.IndexFunc(obstacles, func(o scene.Shape) bool { return o.Body.Surface != scene.Stepped })
	if shown < 0 {
		return
	}
	if w.Selected.Kind == document.Obstacle && w.Selected.Index < len(obstacles) {
		shown = w.Selected.Index
	}
	// An impulsive start gives a spike that would flatten the rest.
	c := chart{title: "Force by step", empty: w.waitingWords(), skip: w.Scene().Domain.Steps/20 + 2}
	var now []float64
	for axis, values := range w.ForceSeries(shown) {
		line := curve{name: fmt.Sprintf("%c", 'x'+axis), tint: componentTint(axis), ys: values}
		line.xs = floats.Span(make([]float64, len(values)), 0, float64(len(values)-1))
		c.curves, now = append(c.curves, line), append(now, values[min(w.Step, len(values)-1)])
	}
	c.detail = figures(now)
	w.plot(c, height)
	tip("The fluid's force on the " + describe(&obstacles[shown]) + " obstacle, for a density of 1. Select another to see its force.")
}

func componentTint(i int) tint { return [...]tint{faultColor, goodColor, brightColor}[i] }

func (w *window) probePlot(height float32) {
	c := chart{title: "Probe by step", empty: "Pin one with the Probe tool"}
	if w.View.Probe != nil {
		all, info := w.ProbeSeries(), w.Panes()[0].Info
		c.title, c.detail, c.empty = w.fieldName(info)+" by step", "at "+figures(w.View.Probe), w.waitingWords()
		for scheme, series := range all {
			for i, values := range series.Values {
				line := curve{"##probe", violetColor, series.Steps, values}
				if len(series.Values) > 1 {
					line.name, line.tint = componentName(info, i), componentTint(i)
				} else if len(all) > 1 {
					line.name, line.tint = fmt.Sprint(series.Scheme, "##", scheme), [...]tint{brightColor, amberColor}[scheme]
				}
				if len(series.Values) > 1 && scheme > 0 {
					line.name, line.tint, c.detail = "##other", line.tint.faded(0.45), "faint: "+string(series.Scheme)
				}
				c.curves = append(c.curves, line)
			}
		}
	}
	w.plot(c, height)
}

func componentName(info render.Info, i int) string {
	if info.Kind == render.Density || info.Field == solve.AdjointSmoke {
		return [...]string{"red", "green", "blue"}[i]
	}
	return fmt.Sprintf("%c", 'x'+i)
}
