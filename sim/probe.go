package sim

import (
	"math"

	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// Tap is a weight on one of the values of a field, as the device holds them.
type Tap struct {
	Index  int
	Weight float64
}

// Taps gives one value of a field at a point, in world units.
type Taps []Tap

// Read returns that value.
func (taps Taps) Read(values []float32) (sum float64) {
	for _, tap := range taps {
		sum += tap.Weight * float64(values[tap.Index])
	}
	return sum
}

// Spread is the transpose of Read. It adds to the values.
func (taps Taps) Spread(values []float32, amount float64) {
	for _, tap := range taps {
		values[tap.Index] += float32(tap.Weight * amount)
	}
}

// ProbeTaps returns the taps for each value that a probe reads, on a field of so many channels: the velocity, or one on the cells.
func (f *Flow) ProbeTaps(p scene.Probe, channels int) (all []Taps) {
	g := f.grid
	if p.Field != scene.ProbeVelocity {
		for channel := range min(channels, 3) {
			all = append(all, f.tapsAt(p.At, -1).on(channel, channels, 1))
		}
		return all
	}
	for axis := range g.Box {
		all = append(all, f.tapsAt(p.At, axis).on(axis, channels, g.Speed()))
	}
	return all
}

func (taps Taps) on(channel, channels int, scale float64) Taps {
	for i, tap := range taps {
		taps[i] = Tap{tap.Index*channels + channel, scale * tap.Weight}
	}
	return taps
}

// tapsAt interpolates linearly between the stored faces across an axis, or for −1 between the cells that hold fluid.
func (f *Flow) tapsAt(point []float64, faceAxis int) (taps Taps) {
	g, b, total := f.grid, f.grid.Boundary(), 0.0
	for corner := range 1 << len(g.Box) {
		at, weight := [3]int{}, 1.0
		for axis, n := range g.Box {
			x, last := point[axis]/g.Domain.CellSize(), float64(n)
			if axis != faceAxis {
				x, last = x-0.5, last-1
			}
			if !b.Periodic[axis] {
				x = min(max(x, 0), last)
			}
			node := math.Floor(x) + float64(corner>>axis&1)
			at[axis], weight = int(node), weight*(1-math.Abs(x-node))
		}
		if faceAxis >= 0 {
			if face, stored := b.Index(b.Faces, at); stored { // A wall's is zero.
				taps = append(taps, Tap{face, weight})
			}
		} else if cell, inside := b.Index(g.Box, at); inside && weight > 0 && b.Wet()[cell] {
			taps, total = append(taps, Tap{cell, weight}), total+weight
		}
	}
	if total > 0 {
		return taps.on(0, 1, 1/total)
	}
	return taps
}

// Probed returns the present field that a kind of probe reads. The caller releases it.
func (f *Flow) Probed(field scene.ProbeField) *gpu.Field {
	switch field {
	case scene.ProbeVelocity:
		return f.Velocity()
	case scene.ProbePressure:
		return f.grid.UploadCells(f.Pressure())
	}
	scalar, channels := Smoke, f.scene.Channels()
	if field == scene.ProbeTemperature {
		scalar, channels = Temperature, 1
	}
	if values := f.Scalar(scalar); values != nil {
		return values
	}
	return f.grid.Device.Field(f.grid.Box, channels).Clear()
}

// Probes returns the present values of each of the scene's probes in turn. It waits for the device.
func (f *Flow) Probes() (values []float64) {
	read, channels := map[scene.ProbeField][]float32{}, map[scene.ProbeField]int{}
	for _, p := range f.scene.Probes {
		if read[p.Field] == nil {
			field := f.Probed(p.Field)
			read[p.Field], channels[p.Field] = field.Download(), field.Channels()
			field.Release()
		}
		for _, taps := range f.ProbeTaps(p, channels[p.Field]) {
			values = append(values, taps.Read(read[p.Field]))
		}
	}
	return values
}
