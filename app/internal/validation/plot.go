package validation

import (
	"bytes"
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// panel is one pair of axes: curves over time, or dots in named groups.
type panel struct {
	x, y   string
	groups []string
	log    bool
	series []series
}

type series struct {
	method method
	points plotter.XYs
	quoted bool // from the paper
}

func (t *table) curves(curve int, x, y string) panel {
	p := panel{x: x, y: y}
	for _, r := range t.rows {
		if r.failure == nil {
			p.series = append(p.series, series{method: r.method, points: r.curves[curve]})
		}
	}
	return p
}

// addDots adds a column of a table, times a scale, as one group, with any figures quoted from the paper.
func (p *panel) addDots(t *table, column, group int, scale float64, quoted map[string]float64) {
	for i, r := range t.rows {
		x := float64(group) + 0.7*((float64(i)+0.5)/float64(len(t.rows))-0.5)
		if y := scale * r.value(column); defined(y) && (y > 0 || !p.log) {
			p.series = append(p.series, series{r.method, plotter.XYs{{X: x, Y: y}}, false})
		}
		if y, ok := quoted[r.method.name]; ok {
			p.series = append(p.series, series{r.method, plotter.XYs{{X: x, Y: y}}, true})
		}
	}
}

// ink is from Okabe and Ito's palette, for colour-blind readers. Dashes and glyphs differ too.
func (m method) ink() color.Color {
	return []color.RGBA{
		{0, 0, 0, 255}, {230, 159, 0, 255}, {0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {86, 180, 233, 255},
	}[m.look]
}

func (s series) line() *plotter.Line {
	dashes := [][]vg.Length{nil, {6, 2}, {2, 2}, {10, 3}, {6, 2, 2, 2}, {4, 4}, {8, 2, 2, 2, 2, 2}}[s.method.look]
	return &plotter.Line{XYs: s.points, LineStyle: draw.LineStyle{Color: s.method.ink(), Width: 1.6, Dashes: dashes}}
}

func (s series) dots() *plotter.Scatter {
	shape := []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.PlusGlyph{},
	}[s.method.look]
	if s.quoted {
		shape = draw.CrossGlyph{}
	}
	return &plotter.Scatter{XYs: s.points, GlyphStyle: draw.GlyphStyle{Color: s.method.ink(), Radius: 4, Shape: boldGlyph{shape}}}
}

// boldGlyph draws a glyph at a larger scale, as outlines are otherwise hairlines.
type boldGlyph struct{ draw.GlyphDrawer }

func (g boldGlyph) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	const scale = 3
	c.Push()
	defer c.Pop()
	c.Translate(at)
	c.Scale(scale, scale)
	style.Radius /= scale
	g.GlyphDrawer.DrawGlyph(c, style, vg.Point{})
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func (p panel) plot() *plot.Plot {
	out, grid := plot.New(), plotter.NewGrid()
	out.X.Label.Text, out.Y.Label.Text = p.x, p.y
	for _, axis := range []*plot.Axis{&out.X, &out.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Label.Padding = sans(11), sans(10), 4
	}
	grid.Vertical.Color, grid.Horizontal.Color = nil, color.Gray{Y: 220}
	out.Add(grid)
	for _, s := range p.series {
		if p.groups == nil {
			out.Add(s.line())
		} else {
			out.Add(s.dots())
		}
	}
	if p.groups != nil {
		out.NominalX(p.groups...)
		out.X.Min, out.X.Max, out.Y.Padding = -0.5, float64(len(p.groups))-0.5, 4
	}
	if p.log && len(p.series) > 0 {
		useDecades(&out.Y)
	}
	return out
}

// useDecades makes an axis logarithmic, between whole powers of ten.
func useDecades(axis *plot.Axis) {
	low, high := int(math.Floor(math.Log10(axis.Min))), int(math.Floor(math.Log10(axis.Max)))+1
	var ticks plot.ConstantTicks
	for power := low; power <= high; power++ {
		ticks = append(ticks, plot.Tick{Value: math.Pow10(power), Label: strconv.FormatFloat(math.Pow10(power), 'g', -1, 64)})
		for multiple := 2.0; multiple < 10 && power < high && high-low < 6; multiple++ {
			tick := plot.Tick{Value: multiple * math.Pow10(power)}
			if high-low <= 2 && (multiple == 2 || multiple == 5) {
				tick.Label = strconv.FormatFloat(tick.Value, 'g', 4, 64)
			}
			ticks = append(ticks, tick)
		}
	}
	axis.Min, axis.Max, axis.Scale, axis.Tick.Marker = math.Pow10(low), math.Pow10(high), plot.LogScale{}, ticks
}

func legendOf(p panel) plot.Legend {
	legend := plot.NewLegend()
	legend.TextStyle.Font, legend.Top, legend.Left, legend.Padding, legend.ThumbnailWidth = sans(10), true, true, 5, 26
	var named []method
	for _, s := range p.series {
		if slices.Contains(named, s.method) {
			continue
		}
		if named = append(named, s.method); p.groups == nil {
			legend.Add(s.method.name, s.line())
		} else {
			legend.Add(s.method.name, s.dots())
		}
	}
	return legend
}

// drawFigure returns an SVG of panels side by side, with the first one's legend on the right.
func drawFigure(panels []panel) ([]byte, error) {
	const height, legendWidth, gap = 240, 205, 10
	width := vg.Length(280 + 160*len(panels))
	svg := vgsvg.New(width+legendWidth, height)
	canvas := draw.New(svg)
	canvas.SetColor(color.White)
	canvas.Fill(canvas.Path())
	tiles := draw.Tiles{Rows: 1, Cols: len(panels), PadX: 2 * gap, PadTop: gap, PadBottom: gap, PadLeft: gap, PadRight: gap}
	for i, p := range panels {
		p.plot().Draw(tiles.At(draw.Crop(canvas, 0, -legendWidth, 0, 0), i, 0))
	}
	legend := legendOf(panels[0])
	legend.Draw(draw.Crop(canvas, width, 0, 0, -gap))
	var out bytes.Buffer
	if _, err := svg.WriteTo(&out); err != nil {
		return nil, err
	}
	// Arial has Liberation's widths, for a reader who lacks that.
	data := bytes.ReplaceAll(out.Bytes(), []byte("font-family:Liberation Sans"), []byte("font-family:Liberation Sans,Arial,sans-serif"))
	return bytes.Replace(data, []byte("<svg"), []byte(marker+"\n<svg"), 1), nil
}
