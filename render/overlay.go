package render

import (
	"image/color"

	"backdraft/assets/array"
	"backdraft/render/internal/ink"
)

// solidEdge is under a half, so that a wall one cell thick shows even where it straddles two.
const solidEdge = 0.45

func (c canvas) paintOverlays(p Picture) {
	if c.Rect.Empty() {
		return
	}
	plane := func(cells *array.Array) grid {
		return scalars(p.slice().cut(gridOf(cells, p.Domain.Dim())), Density, nil)
	}
	if p.Solid != nil {
		solid := plane(p.Solid)
		c.fillShape(solid, solidEdge, obstacleColor(), 1)
		c.traceShape(solid, solidEdge, blend(obstacleColor(), rgb(0xffffff), 0.45), nil)
	}
	for _, outline := range p.Outlines {
		if outline.Cells == nil {
			continue
		}
		shape := plane(outline.Cells)
		if outline.Fill > 0 {
			c.fillShape(shape, 0.5, outline.Color, float32(outline.Fill))
		}
		var strength *grid
		if outline.Strength != nil {
			strength = new(plane(outline.Strength))
		}
		c.traceShape(shape, 0.5, outline.Color, strength)
	}
}

// lineWidth grows with the image, so that a large export looks like a small one.
func (c canvas) lineWidth() float64 { return max(1.4, float64(min(c.Rect.Dx(), c.Rect.Dy()))/450) }

// fillShape covers what is above a level, with an edge about one pixel wide at any zoom.
func (c canvas) fillShape(g grid, edge float32, paint color.NRGBA, opacity float32) {
	steepness := float32(max(c.cellPixels(g), 1.25))
	c.scan(g, func(y int, values [][]float32) {
		row := c.row(y)
		for x, v := range values[0] {
			if cover := (v-edge)*steepness + 0.5; cover > 0 {
				ink.Paint(row[4*x:], paint, level(unit(cover)*opacity))
			}
		}
	})
}

// traceShape draws a level's contour by marching squares.
func (c canvas) traceShape(g grid, edge float32, paint color.NRGBA, strength *grid) {
	width, opacity := c.lineWidth(), func(ink.Point) float64 { return 1 }
	if strength != nil {
		width, opacity = 3*width, func(p ink.Point) float64 {
			return float64(unit(float32(strength.at([3]float64{c.toCell(*strength, 0, p.X), c.toCell(*strength, 1, p.Y)}, 0))))
		}
	}
	pen := ink.NewPen(c.NRGBA, width)
	nx, ny := g.cells[0], g.cells[1]
	corners := [4][2]int{{0, 0}, {1, 0}, {1, 1}, {0, 1}}
	// The squares reach one cell past the walls, so that a contour runs right up to them.
	for y := -1; y < ny; y++ {
		low, high := g.data[max(y, 0)*nx:][:nx], g.data[min(y+1, ny-1)*nx:][:nx]
		for x := -1; x < nx; x++ {
			left, right := max(x, 0), min(x+1, nx-1)
			v := [4]float32{low[left] - edge, low[right] - edge, high[right] - edge, high[left] - edge}
			if inside := v[0] > 0; inside == (v[1] > 0) && inside == (v[2] > 0) && inside == (v[3] > 0) {
				continue
			}
			crossings := make([]ink.Point, 0, 4)
			for i, from := range corners {
				if next := (i + 1) % 4; (v[i] > 0) != (v[next] > 0) {
					t, to := float64(unit(v[i]/(v[i]-v[next]))), corners[next]
					crossings = append(crossings, ink.Point{
						X: c.toPixel(g, 0, float64(x)+lerp(float64(from[0]), float64(to[0]), t)),
						Y: c.toPixel(g, 1, float64(y)+lerp(float64(from[1]), float64(to[1]), t)),
					})
				}
			}
			if len(crossings) == 4 && (v[0]+v[1]+v[2]+v[3] > 0) != (v[0] > 0) {
				crossings[1], crossings[3] = crossings[3], crossings[1]
			}
			for i := 0; i+1 < len(crossings); i += 2 {
				pen.Line(crossings[i], crossings[i+1], opacity(crossings[i]))
			}
		}
	}
	pen.Paint(paint)
}
