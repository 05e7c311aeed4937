// Package vdb writes sparse grids of float32 in OpenVDB's file format, version 224.
package vdb

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"io"
	"math"
)

const (
	magic           = 0x56444220
	fileVersion     = 224
	activeValueOnly = 2 // the compression that stores only a node's active values
	uuidLength      = 36
)

// Grid is one named field. Its background is zero, and a voxel is stored only where a component
// is more than a millionth of the grid's largest.
type Grid struct {
	Name       string
	Components int       // 1 or 3
	Values     []float32 // components fastest, then x, then y
	Fog        bool
	Directions bool       // the vectors turn and scale with the grid
	Corner     [3]float64 // where the lower corner of the cells lies in the world
}

// Write writes grids that share some cells, counted as x, y(, z), up to 4096 a side.
// Voxel (i, j, k) is centred on its cell.
func Write(w io.Writer, cells []int, spacing float64, grids ...Grid) error {
	counts := [3]int{1, 1, 1}
	copy(counts[:], cells)
	var b buffer
	b.int64(magic)
	b.int32(fileVersion, 8, 1) // with the release of the library that this follows
	b = append(b, 1)           // each grid lists its offsets
	uuidAt := len(b)
	b = append(b, make([]byte, uuidLength)...)
	b.int32(1)
	b.metadata("creator", "string", []byte("Backdraft"))
	b.int32(len(grids))
	for _, g := range grids {
		b.grid(newTree(g, counts), spacing)
	}
	// Readers tell files apart by this, and the same grids should give the same bytes.
	id := sha256.Sum256(b)
	copy(b[uuidAt:], fmt.Sprintf("%x-%x-%x-%x-%x", id[:4], id[4:6], id[6:8], id[8:10], id[10:16]))
	_, err := w.Write(b)
	return err
}

func (b *buffer) grid(t *tree, spacing float64) {
	b.text(t.Name)
	if t.Components == 1 {
		b.text("Tree_float_5_4_3")
	} else {
		b.text("Tree_vec3s_5_4_3")
	}
	b.text("") // It is no instance of another grid.
	offsetsAt := len(*b)
	*b = append(*b, make([]byte, 3*8)...)
	mark := func(i int) { binary.LittleEndian.PutUint64((*b)[offsetsAt+8*i:], uint64(len(*b))) }

	mark(0)
	b.int32(activeValueOnly)
	b.describe(t)
	b.text("UniformScaleTranslateMap")
	for _, corner := range t.Corner {
		*b = binary.LittleEndian.AppendUint64(*b, math.Float64bits(corner+spacing/2))
	}
	// After that shift come the scale, the voxel's size, and three inverses that the reader expects ready-made.
	for _, v := range []float64{spacing, spacing, 1 / spacing, 1 / (spacing * spacing), 0.5 / spacing} {
		for range 3 {
			*b = binary.LittleEndian.AppendUint64(*b, math.Float64bits(v))
		}
	}
	t.writeTopology(b)
	mark(1)
	t.writeLeaves(b)
	mark(2)
}

func (b *buffer) describe(t *tree) {
	class, vectors := "unknown", "invariant"
	if t.Fog {
		class = "fog volume"
	}
	if t.Directions {
		vectors = "contravariant relative"
	}
	var low, high, count buffer
	low.int32(t.low[:]...)
	high.int32(t.high[:]...)
	count.int64(t.active)
	b.int32(6)
	b.metadata("class", "string", []byte(class))
	b.metadata("file_bbox_max", "vec3i", high)
	b.metadata("file_bbox_min", "vec3i", low)
	b.metadata("file_voxel_count", "int64", count)
	b.metadata("name", "string", []byte(t.Name))
	b.metadata("vector_type", "string", []byte(vectors))
}

type buffer []byte

func (b *buffer) int32(values ...int) {
	for _, v := range values {
		*b = binary.LittleEndian.AppendUint32(*b, uint32(v))
	}
}

func (b *buffer) int64(v int) { *b = binary.LittleEndian.AppendUint64(*b, uint64(v)) }

func (b *buffer) floats(values []float32) {
	for _, v := range values {
		*b = binary.LittleEndian.AppendUint32(*b, math.Float32bits(v))
	}
}

func (b *buffer) text(s string) {
	b.int32(len(s))
	*b = append(*b, s...)
}

func (b *buffer) metadata(name, kind string, value []byte) {
	b.text(name)
	b.text(kind)
	b.text(string(value))
}
