package vdb

import (
	"math"
)

// mostVoxels is as many as the largest grid of a scene has cells. A volume of more is averaged down.
const mostVoxels = 1 << 27

// Volume is one component of a grid, at every voxel of the box around its values.
type Volume struct {
	transform
	corner [3]float64 // the index of its lower corner
	stride float64    // the grid's voxels to one of its own, along each axis
	counts [3]int
	values []float32 // x fastest
}

// Volume returns one component, or nil if the grid is empty. That of a level set is the share of each voxel that is inside.
func (g *Grid) Volume(component int) *Volume {
	low, high := [3]int{math.MaxInt, math.MaxInt, math.MaxInt}, [3]int{math.MinInt, math.MinInt, math.MinInt}
	g.each(component, func(corner [3]int, side int, value float32) {
		for axis := 0; axis < 3 && (value != 0 || g.components > 1); axis++ {
			low[axis], high[axis] = min(low[axis], corner[axis]), max(high[axis], corner[axis]+side)
		}
	})
	if low[0] > high[0] {
		return nil
	}
	v, stride := &Volume{transform: g.transform}, 1
	for ; ; stride += 1 + stride/8 {
		for axis := range v.counts {
			v.corner[axis], v.counts[axis] = float64(low[axis])-0.5, (high[axis]-low[axis]+stride-1)/stride
		}
		if float64(v.counts[0])*float64(v.counts[1])*float64(v.counts[2]) <= mostVoxels {
			break
		}
	}
	if g.Staggered && g.components > 1 {
		v.corner[component] -= 0.5
	}
	v.stride, v.values = float64(stride), make([]float32, v.counts[0]*v.counts[1]*v.counts[2])
	g.each(component, func(corner [3]int, side int, value float32) {
		if value != 0 {
			v.add([3]int{corner[0] - low[0], corner[1] - low[1], corner[2] - low[2]}, side, value)
		}
	})
	return v
}

// each visits the cubes of one value that count: the active ones, or all of a level set.
func (g *Grid) each(component int, visit func(corner [3]int, side int, value float32)) {
	amount := func(value float32) float32 { return value }
	if g.LevelSet {
		voxel := float32(g.VoxelSize())
		amount = func(distance float32) float32 { return min(max(0.5-distance/voxel, 0), 1) }
	}
	for _, b := range g.blocks {
		if b.active == nil {
			visit(b.corner, b.side, amount(b.values[component]))
			continue
		}
		for i := range 8 * len(b.active) {
			if g.LevelSet || b.active.has(i) {
				at := [3]int{b.corner[0] + i>>(2*leafBits), b.corner[1] + i>>leafBits&7, b.corner[2] + i&7}
				visit(at, 1, amount(b.values[i*g.components+component]))
			}
		}
	}
}

// add spreads a cube of the grid's voxels, counted from the volume's corner, over the volume's own.
func (v *Volume) add(corner [3]int, side int, value float32) {
	stride := int(v.stride)
	share := func(axis, i int) float32 {
		return float32(min(corner[axis]+side, (i+1)*stride)-max(corner[axis], i*stride)) / float32(stride)
	}
	for z := corner[2] / stride; z*stride < corner[2]+side; z++ {
		for y := corner[1] / stride; y*stride < corner[1]+side; y++ {
			for x := corner[0] / stride; x*stride < corner[0]+side; x++ {
				v.values[(z*v.counts[1]+y)*v.counts[0]+x] += value * share(0, x) * share(1, y) * share(2, z)
			}
		}
	}
}

// At interpolates at a point of the world. Outside the volume it is zero.
func (v *Volume) At(world [3]float64) (value float32) {
	const rounding = 1e-6
	var first, next [3]int
	var part [3]float32
	for axis, index := range v.toIndex(world) {
		x, n := (index-v.corner[axis])/v.stride, float64(v.counts[axis])
		if !(x >= -rounding && x <= n+rounding) {
			return 0
		}
		x = min(max(x-0.5, 0), n-1)
		first[axis] = int(x + rounding)
		next[axis], part[axis] = min(first[axis]+1, v.counts[axis]-1), float32(x-float64(first[axis]))
		if part[axis] < rounding {
			part[axis] = 0
		}
	}
	for corner := range 8 {
		at, weight := first, float32(1)
		for axis := range at {
			if corner>>axis&1 == 1 {
				at[axis], weight = next[axis], weight*part[axis]
			} else {
				weight *= 1 - part[axis]
			}
		}
		value += weight * v.values[(at[2]*v.counts[1]+at[1])*v.counts[0]+at[0]]
	}
	return value
}

// Lattice is the box around the volume in the world, with enough cells along each axis to hold its detail.
// If the volume lies along the world's axes, they are its own voxels.
func (v *Volume) Lattice() (low, high [3]float64, counts [3]int) {
	low, high = v.toWorld(v.corner), v.toWorld(v.corner)
	var middle [3]float64
	for corner := range 8 {
		at := v.corner
		for axis, n := range v.counts {
			at[axis] += float64(corner>>axis&1*n) * v.stride
			middle[axis] += at[axis] / 8
		}
		for axis, x := range v.toWorld(at) {
			low[axis], high[axis] = min(low[axis], x), max(high[axis], x)
		}
	}
	steps, size := v.steps(middle), 1.0
	var along [3]float64
	for axis := range along {
		along[axis] = (high[axis] - low[axis]) / v.stride / max(math.Abs(steps[0][axis]), math.Abs(steps[1][axis]), math.Abs(steps[2][axis]))
		size *= along[axis]
	}
	for axis, n := range along {
		counts[axis] = max(int(math.Round(n*min(math.Cbrt(mostVoxels/size), 1))), 1)
	}
	return low, high, counts
}
