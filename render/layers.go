package render

import (
	"image"
	"image/color"
	"slices"

	"backdraft/assets/array"
	"backdraft/render/internal/optics"
)

// Layers is a picture for a compositor. Its light is linear and premultiplied, and its alpha is the field's own opacity.
// Nothing of the backdrop is in it. An obstacle hides what is behind it, and is not itself drawn.
type Layers struct {
	Width, Height int
	// Channels are by name, each with its rows from the top: R, G, B and A, and those of the passes.
	Channels map[string][]float32
}

// The channels of the passes that are not light. Each is a mean along the ray, weighted by what is seen there.
const (
	DepthChannel = "depth.Z" // along the line of sight; 0 where there is nothing, and in a flat picture
	MotionX      = "motion.X"
	MotionY      = "motion.Y" // pixels to the right and up, from this frame to the next
)

// The layers of light, whose sum is the picture's. Each has the channels R, G and B, as in "lamp.R".
const (
	lampLayer     = "lamp."
	skyLayer      = "sky."
	emissionLayer = "emission."
)

// Passes says what layers a picture has besides its colour.
type Passes struct {
	Light bool // the part of the colour that each lamp gives, and the part that the field emits
	Depth bool
	// Moves, unless nil, is how far each cell's centre moves until the next frame, with its axes last. It gives the motion.
	Moves *array.Array
	Next  Lens // for the motion in a volume: the lens of the next frame
}

func newLayers(width, height int, passes Passes) *Layers {
	names := append(colorsOf(""), "A")
	if passes.Light {
		names = slices.Concat(names, colorsOf(lampLayer), colorsOf(skyLayer), colorsOf(emissionLayer))
	}
	if passes.Depth {
		names = append(names, DepthChannel)
	}
	if passes.Moves != nil {
		names = append(names, MotionX, MotionY)
	}
	l := &Layers{Width: width, Height: height, Channels: map[string][]float32{}}
	for _, name := range names {
		l.Channels[name] = make([]float32, width*height)
	}
	return l
}

func colorsOf(layer string) []string { return []string{layer + "R", layer + "G", layer + "B"} }

// planes are three channels. One that the picture lacks is nil, and takes no notice of what is put in it.
type planes [3][]float32

func (l *Layers) planes(names []string) (p planes) {
	for i, name := range names {
		p[i] = l.Channels[name]
	}
	return p
}

func (p planes) put(pixel int, scale float32, values [3]float32) {
	for i, plane := range p {
		if plane != nil {
			plane[pixel] = scale * values[i]
		}
	}
}

// painter returns what gives a pixel a colour in sRGB that no lamp lights, which so counts as emission.
func (l *Layers) painter() func(pixel int, srgb [3]float32, alpha float32) {
	whole, emission, alphas := l.planes(colorsOf("")), l.planes(colorsOf(emissionLayer)), l.Channels["A"]
	return func(pixel int, srgb [3]float32, alpha float32) {
		light := toLinear(srgb)
		whole.put(pixel, alpha, light)
		emission.put(pixel, alpha, light)
		alphas[pixel] = alpha
	}
}

func toLinear(srgb [3]float32) (light [3]float32) {
	for i, c := range srgb {
		light[i] = float32(optics.Linear(float64(unit(c))))
	}
	return light
}

func fractions(c color.NRGBA) [3]float32 {
	return [3]float32{float32(c.R) / 255, float32(c.G) / 255, float32(c.B) / 255}
}

// Straight paints the picture into an image of its size, in sRGB that is not premultiplied. Light past white keeps its hue.
func (l *Layers) Straight(dst *image.NRGBA) {
	light, alphas := l.planes(colorsOf("")), l.Channels["A"]
	srgb := tabulate(func(light float64) uint8 { return level(float32(optics.SRGB(light * light))) })
	for pixel, alpha := range alphas {
		to := dst.Pix[dst.PixOffset(dst.Rect.Min.X+pixel%l.Width, dst.Rect.Min.Y+pixel/l.Width):][:4]
		whole := max(alpha, light[0][pixel], light[1][pixel], light[2][pixel], 1e-20)
		for i, plane := range light {
			to[i] = srgb.at(sqrt(plane[pixel] / whole))
		}
		to[3] = level(alpha)
	}
}
