// Package tracers films an exact flow as a camera would, with no use of the solver, and scores what is measured in
// that footage. Lengths are in pixels and times in frames, with y up.
package tracers

import (
	"math"
	"math/rand/v2"
)

const (
	waveCount  = 6
	waveNumber = 2 * math.Pi / 80
	waveSpeed  = 0.7
)

// Flow solves Euler's equations exactly. Its stream function is a sum of plane waves of one length, so its vorticity
// is a multiple of that, and the pattern only drifts with the stream. Points and velocities are x + iy.
type Flow struct {
	stream  complex128
	normals [waveCount]complex128
	phases  [waveCount]float64
}

// NewFlow has a stream of this speed, in a random direction.
func NewFlow(seed uint64, speed float64) Flow {
	random := rand.New(rand.NewPCG(seed, 1))
	direction := func() complex128 {
		sin, cos := math.Sincos(2 * math.Pi * random.Float64())
		return complex(cos, sin)
	}
	f := Flow{stream: complex(speed, 0) * direction()}
	for i := range waveCount {
		f.normals[i], f.phases[i] = direction(), 2*math.Pi*random.Float64()
	}
	return f
}

// eddies returns the velocity less the stream, and the stream function times the wave number.
func (f Flow) eddies(at complex128, time float64) (velocity complex128, height float64) {
	at -= complex(time, 0) * f.stream
	for i, normal := range f.normals {
		sin, cos := math.Sincos(waveNumber*(real(at)*real(normal)+imag(at)*imag(normal)) + f.phases[i])
		velocity, height = velocity+complex(0, -waveSpeed*cos)*normal, height+waveSpeed*sin
	}
	return velocity, height
}

// Velocity is in pixels a frame.
func (f Flow) Velocity(at complex128, time float64) complex128 {
	velocity, _ := f.eddies(at, time)
	return f.stream + velocity
}

// Vorticity is anticlockwise.
func (f Flow) Vorticity(at complex128, time float64) float64 {
	_, height := f.eddies(at, time)
	return waveNumber * height
}

// Pressure is for a density of 1, up to a constant.
func (f Flow) Pressure(at complex128, time float64) float64 {
	velocity, height := f.eddies(at, time)
	return -(real(velocity)*real(velocity) + imag(velocity)*imag(velocity) + height*height) / 2
}

// moved follows the fluid for one frame, forward or backward, by the classical Runge–Kutta rule.
func (f Flow) moved(at complex128, time, direction float64) complex128 {
	h := complex(direction, 0)
	a := f.Velocity(at, time)
	b := f.Velocity(at+h*a/2, time+direction/2)
	c := f.Velocity(at+h*b/2, time+direction/2)
	return at + h*(a+2*b+2*c+f.Velocity(at+h*c, time+direction))/6
}
