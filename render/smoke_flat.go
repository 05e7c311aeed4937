package render

import (
	"image/color"
	"math"

	"backdraft/render/internal/ink"
	"backdraft/render/internal/optics"
)

// A flat picture is shaded as a sheet of smoke.
const (
	sheetDepth    = 0.04 // from front to back, as a share of the longer side
	shadowDepth   = 1.5  // the optical depth that the lamp meets, straight through the thickest smoke
	deepestShadow = 8
)

// paintSmoke draws a plane in the smoke style: its opacity follows the Beer–Lambert law, and it shadows itself.
func (c canvas) paintSmoke(values grid, r Range, p Picture, backdrop color.NRGBA) {
	colored := values.channels == 3
	m := newMedium(p, r, SmokeRamp(p.Look, colored, true))
	lighting := m.lighting()
	ink.Fill(c.NRGBA, backdrop)
	c.scan(m.sheet(values, p.slice()), func(y int, rows [][]float32) {
		pixels := c.row(y)
		for x, depth := range rows[1] {
			s := m.swatches.at(rows[0][x])
			if colored {
				s = s.tinted(rows[2][x], rows[3][x], rows[4][x])
			}
			if s.opacity > 0 {
				light := lighting.at(depth / deepestShadow)
				lit := color.NRGBA{R: level(s.color[0] * light[0]), G: level(s.color[1] * light[1]), B: level(s.color[2] * light[2]), A: 255}
				ink.Paint(pixels[4*x:], lit, level(s.opacity))
			}
		}
	})
}

// sheet has the channels that a plane is drawn from: its thickness, its optical depth toward the lamp, and any colours.
// Thickness is resampled in place of the amount, whose steep edges would show the cells.
func (m medium) sheet(values grid, plane Slice) grid {
	amounts := scalars(values, Density, nil)
	thickness := amounts.like(1)
	for i, v := range amounts.data {
		thickness.data[i] = m.thickness(m.amount(v))
	}
	right, up := plane.Axes()
	toLight := list(m.ToLight)
	layers := []grid{thickness, m.shadows(thickness, toLight[right], toLight[up])}
	if values.channels == 3 {
		layers = append(layers, values)
	}
	return stack(layers)
}

// lampAt is the lamp's light at an optical depth in a sheet. The second term is light that has bounced, and so reaches deeper.
func (m medium) lampAt(depth float64) float64 {
	return m.Lamp * (1.15*math.Exp(-depth) + 0.35*math.Exp(-0.25*depth))
}

// lighting gives what a colour is multiplied by, in sRGB, at an optical depth from the lamp.
func (m medium) lighting() curve[[3]float32] {
	return tabulate(func(share float64) (light [3]float32) {
		lamp := m.lampAt(share * deepestShadow)
		for channel, sky := range m.Sky {
			light[channel] = float32(optics.SRGB(lerp(1, lamp+sky, m.Shading)))
		}
		return light
	})
}

// shadows returns each cell's optical depth toward the lamp, whose direction has these parts in the plane.
// One sweep away from the lamp carries the depth from line to line. It fades as rays leave the sheet.
func (m medium) shadows(smoke grid, right, up float64) grid {
	depths := smoke.like(1)
	toLight, strides := [2]float64{right, up}, [2]int{1, smoke.cells[0]}
	along, across := 0, 1
	if math.Abs(up) > math.Abs(right) {
		along, across = 1, 0
	}
	reach := math.Abs(toLight[along])
	if m.Shading == 0 || reach < 1e-6 {
		return depths
	}
	sheet := sheetDepth * float64(max(smoke.cells[0], smoke.cells[1])) // in cells
	outward := max(math.Sqrt(max(1-right*right-up*up, 0)), 0.2)
	kept := math.Exp(-outward / reach / sheet)
	gain := float32(shadowDepth * (1 - kept) / outward * math.Hypot(right, up))
	slant, toward := toLight[across]/reach, int(math.Copysign(1, toLight[along]))

	lines, length := smoke.cells[along], smoke.cells[across]
	before := grid{cells: [3]int{length, 1, 1}}.like(1)
	now := before.like(1)
	for line := range lines {
		if toward > 0 {
			line = lines - 1 - line
		}
		for k := range length {
			// Two taps widen a shadow as it goes.
			from := float64(k) + slant
			arriving := kept * (before.at([3]float64{from - 0.7}, 0) + before.at([3]float64{from + 0.7}, 0)) / 2
			cell := line*strides[along] + k*strides[across]
			own := gain * smoke.data[cell]
			depths.data[cell], now.data[k] = float32(arriving)+own/2, float32(arriving)+own
		}
		before, now = now, before
	}
	return depths
}

// stack joins the channels of grids that share their cells.
func stack(layers []grid) grid {
	channels := 0
	for _, layer := range layers {
		channels += layer.channels
	}
	all, first := layers[0].like(channels), 0
	for _, layer := range layers {
		for i := range layer.count() {
			copy(all.data[i*channels+first:], layer.data[i*layer.channels:][:layer.channels])
		}
		first += layer.channels
	}
	return all
}
