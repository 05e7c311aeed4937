package render

import (
	"image/color"
	"maps"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
)

// DrawLayers is DrawThrough for a compositor. It leaves out the picture's slice, outlines, edges and legend.
func (v *Volume) DrawLayers(p Picture, lens Lens, passes Passes) (*Layers, error) {
	if p.Domain.Dim() != 3 {
		return nil, errFlat
	}
	p.Slice = nil
	l, s := newLayers(int(lens.width), int(lens.height), passes), v.newStage(p, lens)
	defer s.release()
	if cells := Centered(p.Frame); cells != nil {
		s.cloud = s.newCloud(gridOf(cells, 3))
	}
	if s.cloud == nil {
		return l, v.dev.Err()
	}
	s.addPlane()
	if p.Solid != nil && !isContainer(p.Solid) {
		s.addSurface(p.Solid, solidEdge, shaders.Defines{"GHOST": 0}, colorArg("tint", color.NRGBA{A: 255}))
	}
	d := darkroom{v, s, l}
	if s.cloud.smoke == nil {
		d.paint()
	} else {
		d.light(passes.Light)
	}
	if passes.Depth || passes.Moves != nil {
		d.geometry(passes)
	}
	return l, v.dev.Err()
}

// darkroom looks through a stage's cloud once for each layer.
type darkroom struct {
	volume *Volume
	stage  *stage
	layers *Layers
}

// expose runs a pass over the cloud, with the stage's obstacles as holdouts.
func (d darkroom) expose(through pass, visit func(pixel int, sum [3]float32, alpha float32)) {
	through.defines = maps.Clone(through.defines)
	through.defines["HOLDOUT"] = 1
	d.volume.trace(d.stage, append(slices.Clip(d.stage.passes), through), func(x, y int, c []float32) {
		visit(y*d.layers.Width+x, [3]float32(c), c[3])
	})
}

// sum adds up three values along each ray, as far as each cell is seen. A glow has them times the density, and then the density.
func (d darkroom) sum(glow *gpu.Field, visit func(pixel int, sum [3]float32, alpha float32)) {
	d.expose(pass{"render_volume", shaders.Defines{"COLORED": 1}, append(slices.Clip(d.stage.cloud.args), gpu.In("glow", glow))}, visit)
}

// glowOf makes a glow of three values at each cell of the cloud.
func (d darkroom) glowOf(values func(cell int) [3]float32) *gpu.Field {
	density := d.stage.cloud.density
	glow := density.like(4)
	for cell, amount := range density.data {
		if amount > 0 {
			v := values(cell)
			copy(glow.data[4*cell:], []float32{amount * v[0], amount * v[1], amount * v[2], amount})
		}
	}
	return d.stage.upload(glow)
}

func (d darkroom) paint() {
	paint := d.layers.painter()
	d.expose(d.stage.cloud.pass, func(pixel int, sum [3]float32, alpha float32) {
		paint(pixel, [3]float32{sum[0] / alpha, sum[1] / alpha, sum[2] / alpha}, alpha)
	})
}

func (d darkroom) light(inParts bool) {
	smoke, alphas := d.stage.cloud.smoke, d.layers.Channels["A"]
	gather := func(layer string, share float64, glow *gpu.Field) {
		to := d.layers.planes(colorsOf(layer))
		d.sum(glow, func(pixel int, sum [3]float32, alpha float32) {
			to.put(pixel, float32(share), sum)
			alphas[pixel] = alpha
		})
	}
	gather("", 1, smoke.glow)
	if inParts && smoke.Shading > 0 {
		smoke.scatter(d.stage.dev, smoke.Lamp, [3]float64{}, 1)
		gather(lampLayer, smoke.Shading, smoke.glow)
		smoke.scatter(d.stage.dev, 0, smoke.Sky, 1)
		gather(skyLayer, smoke.Shading, smoke.glow)
	}
	if inParts && smoke.Shading < 1 {
		gather(emissionLayer, 1-smoke.Shading, d.glowOf(func(cell int) [3]float32 { return [3]float32(smoke.colors.data[4*cell:]) }))
	}
}

// geometry finds the depth and the motion, which are not premultiplied.
func (d darkroom) geometry(passes Passes) {
	lens, cells := d.stage.lens, d.stage.cloud.density.cells
	side := lens.extent.X / float64(cells[0])
	glow := d.glowOf(func(cell int) [3]float32 {
		at := r3.Vec{X: float64(cell % cells[0]), Y: float64(cell / cells[0] % cells[1]), Z: float64(cell / (cells[0] * cells[1]))}
		point := r3.Scale(side, r3.Add(at, r3.Vec{X: 0.5, Y: 0.5, Z: 0.5}))
		values := [3]float32{float32(r3.Dot(r3.Sub(point, lens.eye), lens.forward))}
		if passes.Moves == nil {
			return values
		}
		move := passes.Moves.Data[3*cell:]
		x, y, scale := lens.Project(list(point))
		nextX, nextY, nextScale := passes.Next.Project([]float64{point.X + float64(move[0]), point.Y + float64(move[1]), point.Z + float64(move[2])})
		if scale > 0 && nextScale > 0 {
			values[1], values[2] = float32(nextX-x), float32(y-nextY)
		}
		return values
	})
	to := d.layers.planes([]string{DepthChannel, MotionX, MotionY})
	d.sum(glow, func(pixel int, sum [3]float32, alpha float32) { to.put(pixel, 1/alpha, sum) })
}
