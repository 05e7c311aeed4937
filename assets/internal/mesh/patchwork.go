package mesh

import (
	"math"
	"slices"

	"backdraft/assets/array"
	"backdraft/assets/internal/sample"
)

const (
	patchworkVoxels = 256  // along the longest side
	offCenter       = 0.47 // where a voxel is probed: not its middle, since seams often lie on planes of symmetry
	leastVotes      = 4    // of six
)

// patchwork is the inside of a surface whose faces do not meet, so that it has no holes to close and no normals to trust.
type patchwork struct {
	counts [3]int
	size   vector
	votes  []uint8
}

// vote asks six rays from each voxel whether they cross the surface an odd number of times. A crack
// misleads only the few that pass through it. It returns nil if no voxel is inside.
func vote(s surface, size vector) *patchwork {
	p := &patchwork{size: size}
	var spacing vector
	for axis, length := range size {
		if length == 0 {
			return nil
		}
		p.counts[axis] = int(math.Ceil(length * patchworkVoxels))
		spacing[axis] = length / float64(p.counts[axis])
	}
	p.votes = make([]uint8, p.counts[0]*p.counts[1]*p.counts[2])
	strides := [3]int{1, p.counts[0], p.counts[0] * p.counts[1]}
	for axis := range 3 {
		v := viewAlong(axis)
		rays := newSweep(byHeight(s, v.up), v, p.counts[v.across])
		for y := range p.counts[v.up] {
			for x, hits := range rays.row((float64(y)+offCenter)*spacing[v.up], offCenter*spacing[v.across], spacing[v.across]) {
				for z, behind := 0, 0; z < p.counts[axis] && len(hits) > 0; z++ {
					for behind < len(hits) && hits[behind].depth < (float64(z)+offCenter)*spacing[axis] {
						behind++
					}
					p.votes[x*strides[v.across]+y*strides[v.up]+z*strides[axis]] += uint8(behind%2 + (len(hits)-behind)%2)
				}
			}
		}
	}
	if slices.Max(p.votes) < leastVotes {
		return nil
	}
	return p
}

func (p *patchwork) cover(cells []int, corner []float64, scale float64) *array.Array {
	axes := make([]sample.Axis, 3)
	for i, count := range p.counts {
		axes[i] = sample.Axis{Samples: count, Cells: cells[i], Offset: corner[i], Scale: scale * p.size[i] / float64(count)}
	}
	return sample.Onto(axes, 1, func(row int, into []float32) {
		for x, votes := range p.votes[row*len(into):][:len(into)] {
			into[x] = float32(votes / leastVotes)
		}
	})
}
