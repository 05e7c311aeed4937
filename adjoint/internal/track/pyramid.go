package track

import (
	"math"
	"slices"

	"backdraft/assets/array"
)

const (
	coarsestSide   = 20 // pixels along the shorter side of a pyramid's top, at least
	lightWindow    = 4  // pixels over which the light behind particles is taken to be even
	contrastWindow = 12 // and their brightness
	dyeWindows     = 12 // across a picture of dye, in each of which the light is taken to be even
	glareWindow    = 3  // pixels that must be saturated to count as glare, and not as a bright particle
)

// view places pixels on cells. The picture is centred, and just covers them.
type view struct {
	size   [2]int
	origin [2]float32 // of the cells, in pixels from the picture's corner
	scale  float32    // pixels a cell
}

func viewOf(p plane, cells [2]int) view {
	scale := min(float32(p.w)/float32(cells[0]), float32(p.h)/float32(cells[1]))
	return view{[2]int{p.w, p.h}, [2]float32{(float32(p.w) - scale*float32(cells[0])) / 2, (float32(p.h) - scale*float32(cells[1])) / 2}, scale}
}

// cell is where a pixel's centre lies.
func (v view) cell(axis, pixel int) float32 { return (float32(pixel) + 0.5 - v.origin[axis]) / v.scale }

// firstPixel is the first whose centre is past a node.
func (v view) firstPixel(axis, node int) int {
	return min(max(int(math.Ceil(float64(v.origin[axis]+v.scale*float32(node))-0.5)), 0), v.size[axis])
}

// level is a picture at one resolution, ready to be compared.
type level struct {
	view     view
	channels []plane
	weights  plane // 0 where it is masked or glares
}

// weightAt fades to 0 where the spline would need pixels from outside.
func (l *level) weightAt(x, y float32) float32 {
	inside := unit(x-1) * unit(y-1) * unit(float32(l.weights.w-2)-x) * unit(float32(l.weights.h-2)-y)
	if !(inside > 0) {
		return 0
	}
	return inside * l.weights.values[int(y+0.5)*l.weights.w+int(x+0.5)]
}

// channelsOf splits a picture, [y, x] or [y, x, 3], into planes.
func channelsOf(picture *array.Array) (channels []plane) {
	like := plane{w: picture.Shape[1], h: picture.Shape[0]}
	count := len(picture.Data) / (like.w * like.h)
	for c := range count {
		channels = append(channels, like.mapped(func(i int) float32 { return picture.Data[i*count+c] }))
	}
	return channels
}

// channelsOf makes particles one channel, in which they are bright.
func (t *Tracker) channelsOf(p Picture) []plane {
	channels := channelsOf(p.Pixels)
	if !t.Particles {
		return channels
	}
	grey := greyOf(channels)
	for i := 0; t.dark && i < len(grey.values); i++ {
		grey.values[i] = 1 - grey.values[i]
	}
	return []plane{grey}
}

func greyOf(channels []plane) plane {
	return channels[0].mapped(func(i int) (grey float32) {
		for _, c := range channels {
			grey += c.values[i] / float32(len(channels))
		}
		return grey
	})
}

// weightsOf leaves out what is masked and, among particles, what glares.
func (s Setting) weightsOf(picture plane, mask *array.Array) plane {
	weights := picture.mapped(func(int) float32 { return 1 })
	if mask != nil {
		weights = picture.mapped(func(i int) float32 { return 1 - unit(2*mask.Data[i]) })
	}
	if s.Particles && quantile(picture.values, 0.5) < 0.9 {
		glare := picture.mapped(func(i int) float32 { return unit(100 * (picture.values[i] - 0.98)) }).blurred(glareWindow)
		for i, share := range glare.values {
			weights.values[i] *= unit(10 * (0.85 - share))
		}
	}
	return weights
}

// pyramid returns a picture at its own resolution, and then at half of each before. A still background is taken off.
func (t *Tracker) pyramid(picture Picture, background []plane) (levels []level) {
	channels := t.channelsOf(picture)
	v, weights := viewOf(channels[0], t.cells()), t.weightsOf(channels[0], picture.Mask)
	for c, still := range background {
		channels[c] = still.mapped(func(i int) float32 { return channels[c].values[i] - still.values[i] })
	}
	for {
		l := level{v, t.evened(channels, weights), weights}
		if levels = append(levels, l); min(weights.w, weights.h) < 2*coarsestSide {
			return levels
		}
		if t.Particles && len(levels) == 1 {
			// From afar, only how thick the particles lie can be seen, and that must not be drowned by the light.
			channels = []plane{weights.mapped(func(i int) float32 { return max(l.channels[0].values[i], 0) })}
		}
		coarse := weights.halved()
		for c, channel := range channels {
			sum := channel.mapped(func(i int) float32 { return channel.values[i] * weights.values[i] }).halved()
			channels[c] = sum.mapped(func(i int) float32 { return sum.values[i] / max(coarse.values[i], 1e-6) })
		}
		weights = coarse
		v = view{[2]int{coarse.w, coarse.h}, [2]float32{v.origin[0] / 2, v.origin[1] / 2}, v.scale / 2}
	}
}

// lightWindow is the pixels over which the light is taken to be even.
func (s Setting) lightWindow(p plane) float64 {
	if s.Particles {
		return lightWindow
	}
	return max(lightWindow, float64(max(p.w, p.h))/dyeWindows)
}

// evened takes out what the light does to a picture. Particles get the same mean and contrast everywhere.
// Dye that is smooth or sparse stays as it is, since its shading is all that there is to follow.
func (t *Tracker) evened(channels []plane, weights plane) []plane {
	if !t.Particles && !t.textured {
		return slices.Clone(channels)
	}
	light, contrast := t.lightWindow(weights), float64(contrastWindow)
	if !t.Particles {
		contrast = 2 * light
	}
	meanLight, meanContrast := localMean(weights, light), localMean(weights, contrast)
	evened := make([]plane, len(channels))
	for c, p := range channels {
		mean := meanLight(p)
		detail := p.mapped(func(i int) float32 { return (p.values[i] - mean.values[i]) * unit(4*weights.values[i]) })
		power := meanContrast(p.mapped(func(i int) float32 { return detail.values[i] * detail.values[i] }))
		floor := 0.1*quantile(power.values, 0.75) + 1e-10
		evened[c] = p.mapped(func(i int) float32 {
			return detail.values[i] / float32(math.Sqrt(float64(max(power.values[i], 0)+floor)))
		})
	}
	return evened
}

// detailOf returns the square of what a blur takes from a picture.
func detailOf(p plane, deviation float64) plane {
	mean := localMean(p.mapped(func(int) float32 { return 1 }), deviation)(p)
	return p.mapped(func(i int) float32 { return (p.values[i] - mean.values[i]) * (p.values[i] - mean.values[i]) })
}

// isTextured reports whether a picture has detail nearly everywhere, and not mere shading.
func isTextured(p plane) bool {
	wide := float64(max(p.w, p.h)) / dyeWindows
	detail := detailOf(p, wide/3).blurred(wide / 2)
	return float64(quantile(detail.values, 0.25)) > 0.15*detail.sum()/float64(len(p.values)) && detail.sum() > 0.1*detailOf(p, wide).sum()
}

// skewOf is the skewness of a picture's fine detail. It is large for bright specks, and far below zero for dark ones.
func skewOf(p plane) float64 {
	mean := localMean(p.mapped(func(int) float32 { return 1 }), lightWindow)(p)
	var squares, cubes float64
	for i, v := range p.values {
		d := float64(v - mean.values[i])
		squares, cubes = squares+d*d, cubes+d*d*d
	}
	return cubes * math.Sqrt(float64(len(p.values))) / math.Pow(squares+1e-20, 1.5)
}

// ShowsParticles reports whether most of a picture's contrast lies in specks a few pixels wide. Noise on dye is as
// fine, but is as often dark as bright.
func ShowsParticles(picture *array.Array) bool {
	p := greyOf(channelsOf(picture))
	fine, all := detailOf(p, 3).blurred(8), detailOf(p, 12).blurred(8)
	share := quantile(p.mapped(func(i int) float32 { return fine.values[i] / (all.values[i] + 1e-5) }).values, 0.5)
	return share > 0.55 && math.Abs(skewOf(p)) > 0.5
}
