package render

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/assets/array"
	"backdraft/render/internal/optics"
	"backdraft/shaders"
	"backdraft/shaders/gpu"
)

// The optical depth of the box's longest side, when it is full. The picture is thus the same on any grid.
const (
	smokeDepth = 70
	fieldDepth = 45
)

// faint is a density too low to see, even across the whole box.
const faint = 1e-4

// stage is a picture's fields on the device, and the passes that draw a tile of it, back to front.
type stage struct {
	Picture
	dev     *gpu.Device
	lens    Lens
	toLight r3.Vec
	fields  []*gpu.Field
	passes  []pass
	used    Range
	cloud   *cloud // nil if the frame is empty
}

// cloud is a frame that is ready to be looked through.
type cloud struct {
	density grid
	args    []gpu.Arg // its bounds and its extinction
	pass    pass      // that draws it as it is shown
	smoke   *litSmoke // nil unless it is in the smoke style
}

type pass struct {
	kernel  string
	defines shaders.Defines
	args    []gpu.Arg
}

func (v *Volume) newStage(p Picture, l Lens) *stage {
	if !slices.Equal(v.cells, p.Domain.Cells) {
		v.cells = slices.Clone(p.Domain.Cells)
		v.dev.Trim()
	}
	// The lamp moves with the camera, over its left shoulder, so that no side is ever in the dark.
	toLight := r3.Unit(r3.Add(r3.Add(r3.Scale(-0.6, l.right), r3.Scale(0.75, l.up)), r3.Scale(-0.5, l.forward)))
	if p.showsSmoke() {
		toLight = optics.Of(p.Look, p.Domain).ToLight
	}
	return &stage{Picture: p, dev: v.dev, lens: l, toLight: toLight, used: p.Range}
}

// isContainer reports whether obstacles would hide all that is in them.
func isContainer(solid *array.Array) bool { return solid.Sum() > 0.35*float64(len(solid.Data)) }

// addAll lists the passes of the picture as it is shown.
func (s *stage) addAll() {
	s.addPlane()
	if s.Solid != nil {
		tint := obstacleColor()
		tint.A = 225
		if isContainer(s.Solid) {
			tint.A = 70
		}
		s.addSurface(s.Solid, solidEdge, shaders.Defines{"GHOST": 0}, colorArg("tint", tint))
	}
	if cells := Centered(s.Frame); cells != nil && s.Slice == nil {
		s.cloud = s.newCloud(gridOf(cells, 3))
	}
	if s.cloud != nil {
		s.passes = append(s.passes, s.cloud.pass)
	}
	for _, outline := range s.Outlines {
		if outline.Cells != nil {
			s.addSurface(cmp.Or(outline.Strength, outline.Cells), 0.5, shaders.Defines{"GHOST": 1},
				colorArg("tint", outline.Color), gpu.Float("fill", max(outline.Fill, 0.07)))
		}
	}
}

func (s *stage) field(cells []int, channels int) *gpu.Field {
	s.fields = append(s.fields, s.dev.Field(cells, channels))
	return s.fields[len(s.fields)-1]
}

func (s *stage) upload(g grid) *gpu.Field { return s.field(g.cells[:], g.channels).Upload(g.data) }

func (s *stage) release() {
	for _, f := range s.fields {
		f.Release()
	}
}

func colorArg(name string, c color.NRGBA) gpu.Arg {
	return gpu.Float(name, float64(c.R)/255, float64(c.G)/255, float64(c.B)/255, float64(c.A)/255)
}

// addPlane has Draw paint the slice, so that it is the same as when it is seen flat.
func (s *stage) addPlane() {
	if s.Slice == nil {
		s.passes = append(s.passes, pass{kernel: "render_plane"})
		return
	}
	const side = 512
	flat := s.Picture
	_, backdrop := Colors(s.Look)
	sheet := blend(backdrop, contrast(backdrop), 0.08)
	flat.Look.Backdrop = fmt.Sprintf("#%02x%02x%02x", sheet.R, sheet.G, sheet.B)
	flat.Legend, flat.Transparent = false, false
	painted, view := image.NewNRGBA(image.Rect(0, 0, side, side)), flat.Fit(side, side)
	s.used = Draw(painted, flat, view)
	texels := make([]float32, len(painted.Pix))
	for i, v := range painted.Pix {
		texels[i] = float32(v) / 255
	}

	right, up := s.Slice.Axes()
	perLength := side / (view.Right - view.Left)
	var normal, toColumn, toRow [4]float64
	normal[s.Slice.Axis] = 1
	toColumn[right], toColumn[3] = perLength, -view.Left*perLength
	toRow[up], toRow[3] = -perLength, view.Top*perLength
	s.passes = append(s.passes, pass{"render_plane", shaders.Defines{"SLICE": 1}, []gpu.Arg{
		gpu.In("slice", s.field([]int{side, side}, 4).Upload(texels)),
		gpu.Float("normal", normal[:]...), gpu.Float("offset", s.Slice.At*s.Domain.Extent()[s.Slice.Axis]),
		gpu.Float("toColumn", toColumn[:]...), gpu.Float("toRow", toRow[:]...),
	}})
}

func (s *stage) addSurface(cells *array.Array, edge float32, defines shaders.Defines, look ...gpu.Arg) {
	shape := scalars(gridOf(cells, 3), Density, nil)
	if bounds := s.bounds(shape, edge); bounds != nil {
		args := []gpu.Arg{gpu.In("shape", s.upload(shape)), gpu.Float("level", float64(edge)), vector("toLight", s.toLight)}
		s.passes = append(s.passes, pass{"render_surface", defines, slices.Concat(args, bounds, look)})
	}
}

func (s *stage) newCloud(values grid) *cloud {
	info, _ := Describe(s.Frame.Field, 3)
	shown := scalars(values, info.Kind, s.Domain.Extent())
	s.used = info.settle(s.rangeAsked(), shown, s.Domain.Width)
	if s.showsSmoke() {
		return s.newSmoke(values)
	}
	density, colors := info.cloud(values, shown, s.used)
	bounds := s.bounds(density, 0)
	if bounds == nil {
		return nil
	}
	depth, ambient := float64(smokeDepth), 0.1
	if info.Kind != Density {
		depth, ambient = fieldDepth, 0.5 // Deep shadow would falsify the colour map.
	}
	extinction := gpu.Float("extinction", depth/float64(slices.Max(density.cells[:])))
	defines, channels := shaders.Defines{"COLORED": 0}, 2
	var tints *gpu.Field
	if colors.data != nil {
		defines["COLORED"], channels, tints = 1, 4, s.upload(colors)
	}
	glow := s.field(density.cells[:], channels)
	s.dev.Run("render_light", defines, density.cells[:], gpu.Out("glow", glow), gpu.In("density", s.upload(density)),
		gpu.In("colors", tints), vector("toLight", s.toLight), extinction, gpu.Float("ambient", ambient))

	smoke, _ := Colors(s.Look)
	// Shadows lean to blue, as they do under a sky.
	shade := color.NRGBA{R: smoke.R / 24, G: smoke.G / 12, B: smoke.B / 5}
	args := append(bounds, extinction)
	look := []gpu.Arg{gpu.In("glow", glow), colorArg("bright", smoke), colorArg("shade", shade)}
	return &cloud{density: density, args: args, pass: pass{"render_volume", defines, slices.Concat(args, look)}}
}

// cloud returns how dense each cell is, and its colour unless that is the smoke's.
func (info Info) cloud(values, shown grid, r Range) (density, colors grid) {
	density = shown.like(1)
	if info.Kind != Density || values.channels == 3 {
		colors = shown.like(4)
	}
	var ramp [255][3]float32
	for i := 0; i < len(ramp) && info.Colormap != nil; i++ {
		c := info.Colormap.At(float64(i) / 254)
		ramp[i] = [3]float32{float32(c.R) / 255, float32(c.G) / 255, float32(c.B) / 255}
	}
	scale, offset := r.linear()
	for i, v := range shown.data {
		t := unit(v*scale + offset)
		strength := t
		if info.Kind == Signed {
			strength = abs(2*t - 1)
		}
		if info.Kind != Density {
			// Weak values fill the box, and would hide the strong ones.
			strength = unit(strength*1.1 - 0.1)
			strength *= strength
		}
		if strength < faint {
			continue
		}
		density.data[i] = strength
		if info.Kind != Density {
			copy(colors.data[4*i:], ramp[int(t*254+0.5)][:])
		} else if colors.data != nil {
			for channel := range 3 {
				colors.data[4*i+channel] = unit(values.data[3*i+channel] / v)
			}
		}
	}
	return density, colors
}

// bounds gives a kernel the box outside which nothing is above a level. It is nil if nothing is.
func (s *stage) bounds(g grid, edge float32) []gpu.Arg {
	first, last := g.cells, [3]int{-1, -1, -1}
	for row := range g.cells[1] * g.cells[2] {
		values := g.data[row*g.cells[0]:][:g.cells[0]]
		left, right := 0, len(values)-1
		for left <= right && values[left] <= edge {
			left++
		}
		if left > right {
			continue
		}
		for values[right] <= edge {
			right--
		}
		y, z := row%g.cells[1], row/g.cells[1]
		first = [3]int{min(first[0], left), min(first[1], y), min(first[2], z)}
		last = [3]int{max(last[0], right), max(last[1], y), max(last[2], z)}
	}
	if last[0] < 0 {
		return nil
	}
	low, high := s.Domain.Extent(), s.Domain.Extent()
	for axis, n := range g.cells {
		low[axis] *= float64(max(first[axis]-1, 0)) / float64(n)
		high[axis] *= float64(min(last[axis]+2, n)) / float64(n)
	}
	return []gpu.Arg{gpu.Float("low", low...), gpu.Float("high", high...)}
}
