package tracers

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/png"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"

	"backdraft/sim/scene"
)

const (
	pixelsPerCell = 4
	seeding       = 0.03 // particles a pixel
	overscan      = 40   // pixels around the picture, through which particles come in
	dyeRipples    = 24
)

// Shot is some footage of a flow, in light that fades from one side to the other.
type Shot struct {
	Flow
	Side, Frames int     // the pictures are square
	Noise        float64 // of the sensor, as a share of white
	Dye          bool    // in place of particles
	Clutter      bool    // a still pattern behind them, and a patch of glare
}

// Scene writes the frames into a folder, and returns the scene that measures them, with two steps to a frame.
func (s Shot) Scene(dir string, settings ...string) (*scene.Scene, error) {
	random := rand.New(rand.NewPCG(uint64(s.Side), 2))
	expose, backdrop := s.particles(random), ripples(random, 4)
	if s.Dye {
		expose = s.dye(ripples(random, 7))
	}
	for frame := range s.Frames {
		picture := image.NewGray(image.Rect(0, 0, s.Side, s.Side))
		for i, light := range expose(frame) {
			at := s.centre(i)
			light = 0.08 + light*(0.5+0.3*real(at)/float64(s.Side)) + s.Noise*random.NormFloat64()
			if s.Clutter {
				light += 0.2 + 0.1*backdrop(at) + 2*math.Exp(-math.Pow(cmplx.Abs(at/complex(float64(s.Side), 0)-(0.6+0.4i))/0.06, 2))
			}
			picture.Pix[picture.PixOffset(i%s.Side, s.Side-1-i/s.Side)] = uint8(math.Round(255 * min(max(light, 0), 1)))
		}
		var file bytes.Buffer
		if err := errors.Join(png.Encode(&file, picture), os.WriteFile(filepath.Join(dir, fmt.Sprintf("%d.png", frame)), file.Bytes(), 0o666)); err != nil {
			return nil, err
		}
	}
	path, text := filepath.Join(dir, "scene.toml"), fmt.Appendf(nil, `domain.cells = [%d, %[1]d]
boundary.all = "unseen"
footage = { file = "*.png", particles = %t, every = 2, pixel_size = 1, interval = 1 }
`, s.Side/pixelsPerCell, !s.Dye)
	if err := os.WriteFile(path, text, 0o666); err != nil {
		return nil, err
	}
	return scene.Open(path, settings...)
}

func (s Shot) centre(pixel int) complex128 {
	return complex(float64(pixel%s.Side)+0.5, float64(pixel/s.Side)+0.5)
}

// ripples returns a random pattern of unit variance, whose wavelengths are from the shortest to eight times that.
func ripples(random *rand.Rand, shortest float64) func(complex128) float64 {
	var numbers [dyeRipples]complex128
	var phases [dyeRipples]float64
	for i := range dyeRipples {
		numbers[i] = cmplx.Rect(2*math.Pi/shortest/math.Pow(8, random.Float64()), 2*math.Pi*random.Float64())
		phases[i] = 2 * math.Pi * random.Float64()
	}
	return func(at complex128) (sum float64) {
		for i, number := range numbers {
			sum += math.Sin(real(number*at) + phases[i])
		}
		return sum / math.Sqrt(dyeRipples/2)
	}
}

// dye returns a function for the light in each frame.
func (s Shot) dye(pattern func(complex128) float64) func(frame int) []float64 {
	return func(frame int) []float64 {
		light := make([]float64, s.Side*s.Side)
		for i := range light {
			at := s.centre(i)
			for time := frame; time > 0; time-- {
				at = s.moved(at, float64(time), -1)
			}
			light[i] = 0.5 + 0.17*pattern(at)
		}
		return light
	}
}

// particles is like dye, but must be given the frames in order. Each particle fades as it drifts through the light sheet.
func (s Shot) particles(random *rand.Rand) func(frame int) []float64 {
	type particle struct {
		at           complex128
		depth, drift float64
	}
	span := float64(s.Side + 2*overscan)
	wrapped := func(x float64) float64 { return x - span*math.Floor((x+overscan)/span) }
	all := make([]particle, int(seeding*span*span))
	for i := range all {
		all[i] = particle{complex(wrapped(span*random.Float64()), wrapped(span*random.Float64())), 3 * random.Float64(), 0.1 * random.NormFloat64()}
	}
	return func(frame int) []float64 {
		light := make([]float64, s.Side*s.Side)
		for i, p := range all {
			depth, column, row := math.Remainder(p.depth+float64(frame)*p.drift, 3), int(real(p.at)), int(imag(p.at))
			for y := max(row-3, 0); y < min(row+4, s.Side); y++ {
				for x := max(column-3, 0); x < min(column+4, s.Side); x++ {
					off := s.centre(y*s.Side+x) - p.at
					light[y*s.Side+x] += math.Exp(-(real(off)*real(off)+imag(off)*imag(off))/1.3 - depth*depth)
				}
			}
			next := s.moved(p.at, float64(frame), 1)
			all[i].at = complex(wrapped(real(next)), wrapped(imag(next)))
		}
		return light
	}
}
