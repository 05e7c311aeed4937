package vdb

import (
	"maps"
	"math"
	"slices"
)

// Each level has 2^bits children a side: one upper node holds lower nodes, which hold leaves of voxels.
const (
	upperBits = 5
	lowerBits = 4
	leafBits  = 3
	leafSide  = 1 << leafBits
)

// inactiveIsBackground is the byte before a node's values that says so.
const inactiveIsBackground = 0

type leaf struct {
	mask   [leafSide * leafSide * leafSide / 8]byte
	values []float32
}

type tree struct {
	Grid
	lowers    map[int]map[int]*leaf // by slot in the upper node, then by slot in the lower one
	active    int
	low, high [3]int
}

// slot numbers the child that holds a voxel, in a node whose children are 2^shift voxels a side.
func slot(x, y, z, shift, bits int) int {
	mask := 1<<bits - 1
	return (x>>shift&mask)<<(2*bits) | (y>>shift&mask)<<bits | z>>shift&mask
}

func newTree(g Grid, cells [3]int) *tree {
	t := &tree{Grid: g, lowers: map[int]map[int]*leaf{}}
	t.low, t.high = [3]int{math.MaxInt32, math.MaxInt32, math.MaxInt32}, [3]int{math.MinInt32, math.MinInt32, math.MinInt32}
	negligible := max(slices.Max(g.Values), -slices.Min(g.Values)) * 1e-6
	for x := 0; x < cells[0]; x += leafSide {
		for y := 0; y < cells[1]; y += leafSide {
			for z := 0; z < cells[2]; z += leafSide {
				l := t.gather([3]int{x, y, z}, cells, negligible)
				if l.values == nil {
					continue
				}
				upper := slot(x, y, z, lowerBits+leafBits, upperBits)
				if t.lowers[upper] == nil {
					t.lowers[upper] = map[int]*leaf{}
				}
				t.lowers[upper][slot(x, y, z, leafBits, lowerBits)] = l
			}
		}
	}
	return t
}

func (t *tree) gather(corner, cells [3]int, negligible float32) *leaf {
	l := &leaf{}
	for x := corner[0]; x < min(corner[0]+leafSide, cells[0]); x++ {
		for y := corner[1]; y < min(corner[1]+leafSide, cells[1]); y++ {
			for z := corner[2]; z < min(corner[2]+leafSide, cells[2]); z++ {
				value := t.Values[((z*cells[1]+y)*cells[0]+x)*t.Components:][:t.Components]
				if slices.Max(value) <= negligible && slices.Min(value) >= -negligible {
					continue
				}
				bit := slot(x, y, z, 0, leafBits)
				l.mask[bit/8] |= 1 << (bit % 8)
				l.values = append(l.values, value...)
				t.active++
				for axis, at := range [3]int{x, y, z} {
					t.low[axis], t.high[axis] = min(t.low[axis], at), max(t.high[axis], at)
				}
			}
		}
	}
	return l
}

// inOrder visits a node's children in the order of the file.
func inOrder[Child *leaf | map[int]*leaf](children map[int]Child, visit func(Child)) {
	for _, at := range slices.Sorted(maps.Keys(children)) {
		visit(children[at])
	}
}

// writeBranch writes which children a node has. It has no tiles, so none of its values is active.
func writeBranch[Child *leaf | map[int]*leaf](b *buffer, children map[int]Child, bits int) {
	masks := make([]byte, 2<<(3*bits)/8)
	for at := range children {
		masks[at/8] |= 1 << (at % 8)
	}
	*b = append(append(*b, masks...), inactiveIsBackground)
}

func (t *tree) writeTopology(b *buffer) {
	b.int32(1) // buffer to a leaf
	b.floats(make([]float32, t.Components))
	if len(t.lowers) == 0 {
		b.int32(0, 0)
		return
	}
	b.int32(0, 1)    // The root has no tiles and one child,
	b.int32(0, 0, 0) // whose corner is here.
	writeBranch(b, t.lowers, upperBits)
	inOrder(t.lowers, func(leaves map[int]*leaf) {
		writeBranch(b, leaves, lowerBits)
		inOrder(leaves, func(l *leaf) { *b = append(*b, l.mask[:]...) })
	})
}

func (t *tree) writeLeaves(b *buffer) {
	inOrder(t.lowers, func(leaves map[int]*leaf) {
		inOrder(leaves, func(l *leaf) {
			*b = append(append(*b, l.mask[:]...), inactiveIsBackground)
			b.floats(l.values)
		})
	})
}
