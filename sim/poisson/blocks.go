package poisson

import (
	"slices"

	"backdraft/sim/lattice"
)

// blocks groups a level's cells, two a side, into those of the next. A block that a wall splits would
// join the two sides on every coarser level. So its lesser parts move to a block that they do touch.
type blocks struct {
	fine, coarse []int
	moves        map[int][3]int // from a cell's own block
}

func newBlocks(op operator) blocks {
	b := blocks{fine: op.cells, coarse: make([]int, len(op.cells)), moves: map[int][3]int{}}
	for axis, n := range op.cells {
		b.coarse[axis] = (n + 1) / 2
	}
	if !op.obstructed {
		return b
	}
	part, split := op.parts()
	if !split {
		return b
	}
	heaviest := slices.Repeat([]int{-1}, count(b.coarse))
	weight := make([]float32, len(part))
	op.eachFace(func(axis int, _ [3]int, above, below int) {
		weight[part[above]] += op.weights[axis][above]
		weight[part[below]] += op.weights[axis][above]
	})
	for cell, p := range part {
		if p != cell {
			continue
		}
		if rival := &heaviest[b.index(b.of(cell))]; *rival < 0 || weight[p] > weight[*rival] {
			*rival = p
		}
	}
	stays := make([]bool, len(part))
	for _, p := range heaviest {
		stays[p] = true
	}
	strongest := map[int]float32{}
	op.eachFace(func(axis int, at [3]int, above, below int) {
		w := op.weights[axis][above]
		if at[axis]%2 != 0 || stays[part[above]] == stays[part[below]] {
			return
		}
		cell, move := below, [3]int{}
		if move[axis] = 1; stays[part[below]] {
			cell, move[axis] = above, -1
		}
		if w > strongest[cell] {
			strongest[cell], b.moves[cell] = w, move
		}
	})
	return b
}

// parts labels each cell with the first cell that it can reach within its block. It reports whether any block has two parts that have a face open.
func (op operator) parts() (part []int, split bool) {
	part = make([]int, count(op.cells))
	for cell := range part {
		part[cell] = cell
	}
	for changed := true; changed; {
		changed = false
		op.eachFace(func(axis int, at [3]int, above, below int) {
			if at[axis]%2 == 1 && op.weights[axis][above] > 0 && part[above] != part[below] {
				part[above] = min(part[above], part[below])
				part[below], changed = part[above], true
			}
		})
	}
	live := slices.Repeat([]int{-1}, len(part))
	op.eachFace(func(axis int, at [3]int, above, below int) {
		for _, cell := range [2]int{above, below} {
			if op.weights[axis][above] > 0 {
				first := &live[cell-at[0]%2-op.cells[0]*(at[1]%2+op.cells[1]*(at[2]%2))]
				split = split || *first >= 0 && *first != part[cell]
				*first = part[cell]
			}
			at[axis]--
		}
	})
	return part, split
}

// of returns the place of a cell's block.
func (b blocks) of(cell int) [3]int {
	at, move := lattice.Box(b.fine).Place(cell), b.moves[cell]
	return [3]int{at[0]/2 + move[0], at[1]/2 + move[1], at[2]/2 + move[2]}
}

func (b blocks) index(block [3]int) int {
	return block[0] + b.coarse[0]*(block[1]+b.coarse[1]*block[2])
}

// coarsen sums the weights between blocks, so a thin wall survives. Blocks of constant value are
// twice too stiff for a smooth error, hence the half; in 3D a little more converges faster.
func (b blocks) coarsen(op operator) operator {
	coarse := newOperator(b.coarse)
	coarse.obstructed = op.obstructed
	share := float32(0.5)
	if len(op.cells) == 3 {
		share = 0.56
	}
	coarse.stiffness = op.stiffness * float64(share) * float64(int(1)<<(len(op.cells)-1))
	op.eachFace(func(axis int, at [3]int, above, below int) {
		if len(b.moves) == 0 {
			if at[axis]%2 == 0 {
				coarse.weights[axis][b.index([3]int{at[0] / 2, at[1] / 2, at[2] / 2})] += op.weights[axis][above] * share
			}
			return
		}
		// Blocks that meet only at a corner have no face to take the weight.
		for along := range b.coarse {
			for _, pair := range [][2]int{{above, below}, {below, above}} {
				next := b.of(pair[1])
				if next[along]++; next == b.of(pair[0]) {
					coarse.weights[along][b.index(next)] += op.weights[axis][above] * share
				}
			}
		}
	})
	op.eachSeam(func(axis int, at [3]int, above, _ int) {
		coarse.weights[axis][b.index([3]int{at[0] / 2, at[1] / 2, at[2] / 2})] += op.weights[axis][above] * share
	})
	for cell, leak := range op.leaks {
		if leak > 0 {
			coarse.leaks[b.index(b.of(cell))] += leak * share
		}
	}
	return coarse
}

// writeSplits gives each cell its move, and each block a mask of the red cells that moved to it.
func (b blocks) writeSplits(depth int, texel texels) {
	dim := len(b.fine)
	for cell, move := range b.moves {
		at := lattice.Box(b.fine).Place(cell)
		for axis := range dim {
			texel(depth, at)[axis] = float32(move[axis])
			if move[axis] != 0 && (at[0]+at[1]+at[2])%2 == 0 {
				bit := 8*axis + 2*(1-move[axis]) + at[(axis+1)%dim]%2 + 2*(dim-2)*(at[(axis+2)%dim]%2)
				texel(depth+1, b.of(cell))[3] += float32(int(1) << bit)
			}
		}
	}
}
