package array

import "slices"

// Resample returns a copy of a field on other cells, counted as x, y(, z), that fill the same box.
// It averages by area going down and interpolates going up, and keeps the mean and the range.
// An axis beyond the grid's, such as colour, is kept.
func Resample(a *Array, cells []int) *Array { return resample(a, cells, -1) }

// ResampleFaces is Resample for a vector field. Going down, one free of divergence stays so.
func ResampleFaces(f Faces, cells []int) Faces {
	out := make(Faces, len(f))
	for axis, component := range f {
		out[axis] = resample(component, cells, axis)
	}
	return out
}

func resample(a *Array, cells []int, faceAxis int) *Array {
	out := a
	for axis, to := range cells {
		along := len(cells) - 1 - axis
		weights := cellWeights
		if axis == faceAxis {
			weights, to = faceWeights, to+1
		}
		if from := a.Shape[along]; from != to {
			out = mix(out, along, weights(from, to))
		}
	}
	if out == a {
		return a.Clone()
	}
	return out
}

// tap is one old sample's share in a new one.
type tap struct {
	index  int
	weight float64
}

func cellWeights(from, to int) [][]tap {
	// spread is the integral, up to x, of an old cell's profile about its centre.
	spread := func(x float64) float64 { return min(max(x+0.5, 0), 1) }
	if to > from {
		spread = tentIntegral
	}
	taps := make([][]tap, to)
	width := float64(from) / float64(to)
	for i := range taps {
		low, high := float64(i)*width, float64(i+1)*width
		for j := int(low) - 1; j <= int(high)+1 && from > 0; j++ {
			center := float64(j) + 0.5
			if share := spread(high-center) - spread(low-center); share > 0 {
				taps[i] = append(taps[i], tap{min(max(j, 0), from-1), share / width})
			}
		}
	}
	return taps
}

func tentIntegral(x float64) float64 {
	x = min(max(x, -1), 1)
	if x < 0 {
		return (1 + x) * (1 + x) / 2
	}
	return 1 - (1-x)*(1-x)/2
}

// faceWeights interpolates between samples whose first and last lie on the walls.
func faceWeights(from, to int) [][]tap {
	taps := make([][]tap, to)
	for i := range taps {
		x := float64(i*(from-1)) / float64(to-1)
		j := min(int(x), from-2)
		taps[i] = []tap{{j, float64(j+1) - x}, {j + 1, x - float64(j)}}
	}
	return taps
}

// mix replaces one axis of the shape by weighted sums along it.
func mix(a *Array, along int, taps [][]tap) *Array {
	shape := slices.Clone(a.Shape)
	shape[along] = len(taps)
	out := New(shape...)
	inner := 1
	for _, n := range shape[along+1:] {
		inner *= n
	}
	sums := make([]float64, inner)
	for row := 0; row*inner < len(out.Data); row++ {
		clear(sums)
		first := row / len(taps) * a.Shape[along]
		for _, t := range taps[row%len(taps)] {
			for k, v := range a.Data[(first+t.index)*inner:][:inner] {
				sums[k] += t.weight * float64(v)
			}
		}
		for k, sum := range sums {
			out.Data[row*inner+k] = float32(sum)
		}
	}
	return out
}
