//go:build !nogui

package ui

import (
	"fmt"
	"math"
	"slices"

	"github.com/AllenDang/cimgui-go/imgui"
	"github.com/AllenDang/cimgui-go/implot"
	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/ui/internal/studio"
)

type curve struct {
	name   string // starts with ## to stay out of the legend
	tint   tint
	xs, ys []float64
}

type chart struct {
	title, detail, empty string
	curves               []curve
	loss                 bool // a log scale over iterations; otherwise a linear one over steps
}

func (w *window) plot(c chart, height float32) {
	top := imgui.CursorPosY()
	w.strong(1, func() { label(textColor, c.title) })
	trailing(dimColor, clipped(c.detail, share(1)-textWidth(c.title)-em(1)))
	size := vec(share(1), max(height-(imgui.CursorPosY()-top)-gap(), em(3)))
	c.curves = slices.DeleteFunc(c.curves, func(line curve) bool { return len(line.xs) == 0 || len(line.xs) != len(line.ys) })
	if len(c.curves) == 0 {
		at, p := imgui.CursorScreenPos(), penOn(imgui.WindowDrawList())
		p.box(at, at.Add(size), wellColor, em(0.25))
		p.centered(at.Add(size.Mul(0.5)), dimColor, c.empty)
		imgui.Dummy(size)
		return
	}
	imgui.PushFont(imgui.CurrentFont(), 0.8*baseFontSize)
	defer imgui.PopFont()
	implot.PushStyleVarVec2(implot.StyleVarPlotPadding, vec(0, 0))
	implot.PushStyleVarVec2(implot.StyleVarPlotMinSize, vec(1, 1))
	defer implot.PopStyleVarV(2)
	if !implot.BeginPlotV("##"+c.title, size, implot.FlagsNoInputs|implot.FlagsNoMouseText) {
		return
	}
	defer implot.EndPlot()
	w.axes(c)
	implot.SetupLegendV(implot.LocationSouthWest, implot.LegendFlagsHorizontal)
	for _, line := range c.curves {
		implot.SetNextLineStyleV(rgba(line.tint), 1.4*stroke())
		if len(line.xs) == 1 {
			implot.SetNextMarkerStyleV(implot.MarkerCircle, 1.5*stroke(), rgba(line.tint), 0, rgba(0))
		}
		implot.PlotLinedoublePtrdoublePtrV(line.name, &line.xs[0], &line.ys[0], int32(len(line.xs)), 0, 0, 8)
	}
	if !c.loss {
		implot.SetNextLineStyleV(rgba(textColor.faded(0.5)), 1)
		implot.PlotInfLinesdoublePtrV("##playhead", new(float64(w.Step)), 1, 0, 0, 8)
	}
}

// axes leaves a margin, and labels few enough ticks for a small plot.
func (w *window) axes(c chart) {
	low, high, first, last := math.Inf(1), math.Inf(-1), 0.0, float64(w.Scene().Domain.Steps)
	for _, line := range c.curves {
		low, high = min(low, slices.Min(line.ys)), max(high, slices.Max(line.ys))
	}
	if math.IsNaN(high-low) || math.IsInf(high-low, 0) {
		low, high = 1, 1
	}
	var ticks []float64
	if c.loss {
		implot.SetupAxisScalePlotScale(implot.AxisY1, implot.ScaleLog10)
		first, last = c.curves[0].xs[0]-1, max(slices.Max(c.curves[len(c.curves)-1].xs), 10)
		low, high = math.Floor(math.Log10(low)), math.Floor(math.Log10(high))+1
		for power := high; power >= low; power -= math.Ceil((high - low) / 4) {
			ticks = append(ticks, math.Pow(10, power))
		}
		low, high = math.Pow(10, low-(high-low)/12), math.Pow(10, high+(high-low)/12)
	} else {
		pad := max((high-low)*0.15, math.Abs(high)*1e-4, 1e-12)
		low, high = low-pad, high+pad
		ticks = roundTicks(low+pad/2, high-pad/2, 4)
	}
	setAxis(implot.AxisY1, low, high, ticks)
	setAxis(implot.AxisX1, first, last+(last-first)*0.05, roundTicks(first, last, 6))
}

func setAxis(axis implot.AxisEnum, low, high float64, ticks []float64) {
	implot.SetupAxisLimitsV(axis, low, high, implot.CondAlways)
	if len(ticks) > 0 {
		implot.SetupAxisTicksdoublePtrV(axis, &ticks[0], int32(len(ticks)), nil, false)
	}
}

// roundTicks returns at most about so many multiples of 1, 2 or 5 times a power of ten.
func roundTicks(low, high, most float64) []float64 {
	step := math.Pow(10, math.Floor(math.Log10((high-low)/most)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > most {
			step *= factor
		}
	}
	var ticks []float64
	for i := math.Ceil(low / step); i*step <= high && len(ticks) <= int(most); i++ {
		ticks = append(ticks, i*step+0)
	}
	return ticks
}

func (w *window) lossPlot(height float32) {
	c := chart{title: "Loss by iteration", empty: "Press Enter to solve", loss: true}
	if w.Solver.On {
		c.empty = "Working on the first result…"
	}
	stretch, whole := -1, curve{name: "##loss", tint: dimColor.faded(0.3)}
	for _, l := range w.Solver.Losses {
		whole.xs, whole.ys = append(whole.xs, float64(l.Number)), append(whole.ys, max(l.Loss, 1e-30))
		if l.Stretch != stretch {
			stretch = l.Stretch
			c.curves = append(c.curves, curve{name: "##loss", tint: dimColor})
		}
		line := &c.curves[len(c.curves)-1]
		line.xs, line.ys = append(line.xs, float64(l.Number)), append(line.ys, max(l.Loss, 1e-30))
		c.detail = figure(l.Loss) + " at " + gridName(l.Cells)
	}
	if len(c.curves) > 0 {
		c.curves[len(c.curves)-1].tint = brightColor
		c.curves = slices.Insert(c.curves, 0, whole)
	}
	w.plot(c, height)
	tip("On a log scale. The line is faint across a change of grid or an edit, as those losses cannot be compared.")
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
	w.energyPlot(height)
	volume := chart{title: "Volume by step", detail: "% change", empty: w.waitingWords()}
	if summary, steps := w.Summary(); summary != nil && len(summary.Volume) > 0 && summary.Volume[0] != 0 {
		change := slices.Clone(summary.Volume)
		for i, v := range change {
			change[i] = 100 * (v/summary.Volume[0] - 1)
		}
		volume.curves = []curve{overSteps("##volume", goodColor, steps, change)}
	}
	w.plot(volume, height)
	w.probePlot(height)
}

func (w *window) probePlot(height float32) {
	c := chart{title: "Probe by step", empty: "Pin one with the Probe tool"}
	if w.View.Probe != nil {
		all, info := w.ProbeSeries(), w.Panes()[0].Info
		c.title, c.detail, c.empty = w.fieldName(info)+" by step", "at "+figures(w.View.Probe), w.waitingWords()
		for scheme, series := range all {
			for i, values := range series.Values {
				line := curve{"##probe", violetColor, series.Steps, values}
				if len(series.Values) > 1 {
					line.name, line.tint = componentName(info, i), [...]tint{faultColor, goodColor, brightColor}[i]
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
