//go:build !nogui

package ui

import (
	"math"
	"slices"

	"github.com/AllenDang/cimgui-go/imgui"
	"github.com/AllenDang/cimgui-go/implot"
)

// abscissa is what a chart's values are plotted against.
type abscissa int

const (
	byStep abscissa = iota
	byIteration
	byDecade
)

type curve struct {
	name   string // starts with ## to stay out of the legend
	tint   tint
	xs, ys []float64
}

type chart struct {
	title, detail, empty string
	curves               []curve
	over                 abscissa
	log                  bool // of the values
	skip                 int  // the first values of each curve, which may go off the scale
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
		if len(line.xs) == 1 || c.over == byDecade {
			implot.SetNextMarkerStyleV(implot.MarkerCircle, 1.5*stroke(), rgba(line.tint), 0, rgba(0))
		}
		implot.PlotLinedoublePtrdoublePtrV(line.name, &line.xs[0], &line.ys[0], int32(len(line.xs)), 0, 0, 8)
	}
	if c.over == byStep {
		implot.SetNextLineStyleV(rgba(textColor.faded(0.5)), 1)
		implot.PlotInfLinesdoublePtrV("##playhead", new(float64(w.Step)), 1, 0, 0, 8)
	}
}

// axes leaves a margin, and labels few enough ticks for a small plot.
func (w *window) axes(c chart) {
	low, high, first, last := math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	for _, line := range c.curves {
		settled := line.ys[min(c.skip, len(line.ys)-1):]
		low, high = min(low, slices.Min(settled)), max(high, slices.Max(settled))
		first, last = min(first, slices.Min(line.xs)), max(last, slices.Max(line.xs))
	}
	if math.IsNaN(high-low) || math.IsInf(high-low, 0) {
		low, high = 1, 1
	}
	if pad := max((high-low)*0.15, math.Abs(high)*1e-4, 1e-12); c.log {
		setLogAxis(implot.AxisY1, low, high)
	} else {
		setAxis(implot.AxisY1, low-pad, high+pad, roundTicks(low-pad/2, high+pad/2, 4))
	}
	switch c.over {
	case byDecade:
		setLogAxis(implot.AxisX1, first, last)
		return
	case byIteration:
		first, last = first-1, max(last, 10)
	case byStep:
		first, last = 0, float64(w.Scene().Domain.Steps)
	}
	setAxis(implot.AxisX1, first, last+(last-first)*0.05, roundTicks(first, last, 6))
}

func setLogAxis(axis implot.AxisEnum, low, high float64) {
	implot.SetupAxisScalePlotScale(axis, implot.ScaleLog10)
	low, high = math.Floor(math.Log10(low)), math.Floor(math.Log10(high))+1
	var ticks []float64
	for power := high; power >= low; power -= math.Ceil((high - low) / 4) {
		ticks = append(ticks, math.Pow(10, power))
	}
	setAxis(axis, math.Pow(10, low-(high-low)/12), math.Pow(10, high+(high-low)/12), ticks)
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
