// Package optics turns a look into the physical quantities that pictures and the Blender scene share.
package optics

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/sim/scene"
)

const (
	// SheetDepth is the optical depth of a flat picture where the smoke is 1.
	SheetDepth = 3
	// BoxDepth is the optical depth of a 3D box's longest side, when it is full of smoke at 1.
	BoxDepth = 24
	// Anisotropy is the mean cosine of the angle by which smoke turns a ray.
	Anisotropy = 0.2
)

// Optics is a medium and its lighting.
type Optics struct {
	Density    float64 // multiplies the smoke
	Extinction float64 // in a volume, for each unit of length and of smoke
	ToLight    r3.Vec  // a unit vector
	Lamp       float64
	Sky        [3]float64 // in linear RGB
	Shading    float64
}

// Of returns a look's optics in a domain.
func Of(look scene.Look, d scene.Domain) Optics {
	look = look.WithDefaults()
	sinYaw, cosYaw := math.Sincos(look.Light[0] * math.Pi / 180)
	sinPitch, cosPitch := math.Sincos(look.Light[1] * math.Pi / 180)
	ambient := *look.Ambient
	return Optics{
		Density:    *look.Density,
		Extinction: BoxDepth * *look.Density / slices.Max(d.Extent()),
		ToLight:    r3.Vec{X: sinYaw * cosPitch, Y: sinPitch, Z: cosYaw * cosPitch},
		Lamp:       *look.Brightness,
		Sky:        [3]float64{0.62 * ambient, 0.76 * ambient, ambient}, // Shadows lean to blue, as they do outdoors.
		Shading:    *look.Shading,
	}
}

// Linear turns an sRGB value, from 0 to 1, into an amount of light.
func Linear(c float64) float64 {
	if c <= 0.04045 {
		return c / 12.92
	}
	return math.Pow((c+0.055)/1.055, 2.4)
}

// SRGB is the inverse of Linear.
func SRGB(light float64) float64 {
	if light <= 0.0031308 {
		return 12.92 * light
	}
	return 1.055*math.Pow(light, 1/2.4) - 0.055
}
