package follow

import (
	"math"
	"slices"

	"backdraft/sim/lattice"
)

// What is expected of a drift, in coarse cells.
const (
	smokeBlur       = 0.8 // so that an edge a cell or two out still overlaps its place
	narrowEddy      = 2
	wideEddy        = 6
	smokeNoise      = 0.15 // of the densest smoke: a difference that two grids have with no drift at all
	driftIterations = 8
)

// drift finds how far smoke has strayed, as a displacement that is free of divergence and so keeps its volume.
// It is optical flow: the likeliest smooth vector potential whose curl explains the difference.
type drift struct {
	box    lattice.Box
	blur   lattice.Separable
	eddies []eddies
}

// eddies is the potential's covariance at one scale, with a gain that makes a typical displacement one cell.
type eddies struct {
	blur lattice.Separable
	gain float32
}

func newDrift(box lattice.Box, blur float64, eddySizes ...float64) *drift {
	d := &drift{box: box, blur: lattice.Blur(box, blur)}
	for _, size := range eddySizes {
		gain := size * size * math.Pow(2*math.Pi*size*size, float64(len(box))/2)
		d.eddies = append(d.eddies, eddies{blurBetweenWalls(box, size), float32(gain)})
	}
	return d
}

// blurBetweenWalls blurs values at cells' corners, and fades to zero at the walls, which no displacement may cross.
func blurBetweenWalls(box lattice.Box, deviation float64) (blur lattice.Separable) {
	bell := func(distance int) float64 {
		if x := float64(distance) / deviation; math.Abs(x) < 4 {
			return math.Exp(-x*x/2) / (math.Sqrt(2*math.Pi) * deviation)
		}
		return 0
	}
	for _, n := range box {
		blur = append(blur, lattice.NewMatrix(n, n, func(i, j int) float64 { return bell(i-j) - bell(i+j) - bell(2*n-i-j) + bell(2*n-i+j) + bell(2*n+i-j) }))
	}
	return blur
}

// undo returns the displacement, in cells, that adds a missing amount to some smoke.
func (d *drift) undo(smoke, missing []float32) lattice.Vectors {
	move := d.box.Vectors()
	smoke, residual := d.blur.Apply(smoke), d.blur.Apply(missing)
	noise := float32(smokeNoise) * slices.Max(smoke)
	lattice.AddScaled(smoke, 0.5, residual)
	slopes := d.box.Vectors() // across each cell's lower faces, halved
	for cell, at := range d.box.All() {
		for axis := range d.box {
			if at[axis] > 0 {
				slopes[axis][cell] = (smoke[cell] - smoke[cell-d.box.Stride(axis)]) / 2
			}
		}
	}
	// Conjugate gradients, over the differences.
	direction, squares := slices.Clone(residual), lattice.Dot(residual, residual)
	for i := 0; i < driftIterations && squares > 1e-12 && noise > 0; i++ {
		step := d.likeliest(slopes, direction)
		change := d.change(slopes, step)
		lattice.AddScaled(change, noise*noise, direction)
		length := squares / lattice.Dot(direction, change)
		if !(length > 0) {
			break
		}
		move.Add(length, step)
		lattice.AddScaled(residual, -float32(length), change)
		next, left := slices.Clone(residual), lattice.Dot(residual, residual)
		lattice.AddScaled(next, float32(left/squares), direction)
		direction, squares = next, left
	}
	return move
}

// change is what a small displacement adds to the smoke.
func (d *drift) change(slopes, move lattice.Vectors) []float32 {
	change := make([]float32, d.box.Count())
	for axis := range d.box {
		for stride, cell := d.box.Stride(axis), d.box.Stride(axis); cell < len(change); cell++ {
			part := move[axis][cell] * slopes[axis][cell]
			change[cell] -= part
			change[cell-stride] -= part
		}
	}
	return change
}

// likeliest is the transpose of change, and then the covariance of displacements.
func (d *drift) likeliest(slopes lattice.Vectors, weights []float32) lattice.Vectors {
	push := d.box.Vectors()
	for axis := range d.box {
		for stride, cell := d.box.Stride(axis), d.box.Stride(axis); cell < len(weights); cell++ {
			push[axis][cell] = -slopes[axis][cell] * (weights[cell] + weights[cell-stride])
		}
	}
	potential := d.box.Curl(push)
	for plane, spin := range potential {
		potential[plane] = make([]float32, len(spin))
		for _, e := range d.eddies {
			lattice.AddScaled(potential[plane], e.gain, e.blur.Apply(spin))
		}
	}
	return d.box.CurlTranspose(potential)
}
