package render

import (
	"image/color"
	"strconv"
	"strings"

	"backdraft/sim/scene"
)

// Colormap is a ramp through evenly spaced colours.
type Colormap []color.NRGBA

// At returns the colour at t, from 0 to 1. Beyond that it gives the nearer end.
func (m Colormap) At(t float64) color.NRGBA {
	x := float64(unit(float32(t))) * float64(len(m)-1)
	i := int(x)
	return blend(m[i], m[min(i+1, len(m)-1)], float32(x-float64(i)))
}

// viridis is the map of Nathaniel Smith and Stéfan van der Walt (CC0), at every twentieth.
func viridis() Colormap {
	return ramp(
		0x440154, 0x471365, 0x482475, 0x463480, 0x414487, 0x3b528b, 0x355f8d, 0x2f6c8e, 0x2a788e, 0x25848e, 0x21918c,
		0x1e9c89, 0x22a884, 0x2fb47c, 0x44bf70, 0x5ec962, 0x7ad151, 0x9bd93c, 0xbddf26, 0xdfe318, 0xfde725)
}

// diverging runs from blue through paper white to red, equally dark at both ends.
func diverging() Colormap {
	return ramp(0x14306b, 0x2563ae, 0x5b9bd0, 0xadd0e6, 0xf7f5f1, 0xf6bfa0, 0xe27c5a, 0xb83532, 0x690c22)
}

func ramp(stops ...uint32) Colormap {
	m := make(Colormap, len(stops))
	for i, stop := range stops {
		m[i] = rgb(stop)
	}
	return m
}

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

// Colors returns a look's two colours. One that is not "#rrggbb" gives the default.
func Colors(look scene.Look) (smoke, backdrop color.NRGBA) {
	usual := scene.New().Look
	return firstColor(look.Smoke, usual.Smoke), firstColor(look.Backdrop, usual.Backdrop)
}

func firstColor(texts ...string) color.NRGBA {
	for _, text := range texts {
		digits := strings.TrimPrefix(text, "#")
		if hex, err := strconv.ParseUint(digits, 16, 24); err == nil && len(digits) == 6 {
			return rgb(uint32(hex))
		}
	}
	return rgb(0)
}

func obstacleColor() color.NRGBA { return rgb(0x5d6678) }

// contrast returns white or near black, whichever stands out from a colour.
func contrast(c color.NRGBA) color.NRGBA {
	if 2*int(c.R)+7*int(c.G)+int(c.B) > 1650 {
		return rgb(0x14202a)
	}
	return rgb(0xffffff)
}

func blend(from, to color.NRGBA, t float32) color.NRGBA {
	mix := func(a, b uint8) uint8 { return uint8(float32(a) + (float32(b)-float32(a))*t + 0.5) }
	return color.NRGBA{R: mix(from.R, to.R), G: mix(from.G, to.G), B: mix(from.B, to.B), A: mix(from.A, to.A)}
}

// unit clamps to [0, 1], and turns NaN into 0.
func unit(v float32) float32 {
	if v >= 1 {
		return 1
	}
	if v > 0 {
		return v
	}
	return 0
}

func level(v float32) uint8 { return uint8(unit(v)*255 + 0.5) }

// SmokeRamp returns the colours of the smoke style, from the thinnest smoke to the thickest.
// Coloured smoke is multiplied by them, so for that they end in white unless the look has a ramp.
func SmokeRamp(look scene.Look, colored, flat bool) Colormap {
	if look.Ramp != nil && len(*look.Ramp) > 0 {
		var m Colormap
		for _, text := range *look.Ramp {
			m = append(m, firstColor(text))
		}
		return m
	}
	thick, _ := Colors(look)
	if colored {
		thick = rgb(0xffffff)
	}
	if !flat {
		return Colormap{thick}
	}
	// A sheet goes on brightening after it is opaque, and thin smoke scatters blue best.
	thin := color.NRGBA{R: uint8(0.36 * float32(thick.R)), G: uint8(0.44 * float32(thick.G)), B: uint8(0.58 * float32(thick.B)), A: 255}
	return Colormap{thin, thick}
}
