package vdb

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
)

// The flags of a grid's compression.
const (
	zipped     = 1
	activeOnly = 2
	bloscked   = 4
)

// How a node's inactive values are kept.
const (
	allBackground = iota
	allMinusBackground
	allOneValue
	pickedBackground // a mask picks the background, or minus that
	pickedOneValue   // the background, or a value
	pickedTwoValues
	allStored
)

const (
	leafBits   = 3 // of each index
	mostValues = 1 << 30
)

var nodeBits = []int{5, 4, leafBits} // from the root's children down

// valueKind is a grid's type of value.
type valueKind struct {
	components   int
	whole, saved number // in a tile of the root, and in a node
}

type number struct {
	size  int
	value func([]byte) float32
}

var (
	half   = number{2, func(b []byte) float32 { return fromHalf(binary.LittleEndian.Uint16(b)) }}
	single = number{4, func(b []byte) float32 { return math.Float32frombits(binary.LittleEndian.Uint32(b)) }}
	double = number{8, func(b []byte) float32 { return float32(math.Float64frombits(binary.LittleEndian.Uint64(b))) }}
	short  = number{4, func(b []byte) float32 { return float32(int32(binary.LittleEndian.Uint32(b))) }}
	long   = number{8, func(b []byte) float32 { return float32(int64(binary.LittleEndian.Uint64(b))) }}
)

func fromHalf(h uint16) float32 {
	size := math.Float32frombits(uint32(h&0x7fff)<<13) * 0x1p112 // The factor moves the exponent's bias, for subnormal numbers too.
	if h&0x7c00 == 0x7c00 {
		return float32(math.NaN())
	}
	return math.Float32frombits(math.Float32bits(size) | uint32(h&0x8000)<<16)
}

// kindOf has no components for a type that is not read.
func kindOf(name string, savedAsHalf bool) valueKind {
	kind := map[string]valueKind{
		"half": {1, half, half}, "float": {1, single, single}, "double": {1, double, double}, "vec3s": {3, single, single}, "vec3d": {3, double, double},
		"int32": {1, short, short}, "int64": {1, long, long},
	}[name]
	if savedAsHalf && name != "int32" && name != "int64" {
		kind.saved = half
	}
	return kind
}

// mask has a bit for each of a node's values.
type mask []byte

func (m mask) has(i int) bool { return m[i/8]>>(i%8)&1 != 0 }

func (m mask) count() (count int) {
	for _, b := range m {
		count += bits.OnesCount8(b)
	}
	return count
}

// block is a leaf, whose values have z fastest, or a tile of one value.
type block struct {
	corner [3]int
	side   int
	values []float32
	active mask // of a leaf's values; nil for a tile
}

// tree lists its leaves, and those of its tiles that are active or below zero.
type tree struct {
	components int
	blocks     []block
}

type treeReader struct {
	*stream
	kind        valueKind
	compression int
	background  []float32
	blocks      []block
	kept        int // values
}

func (r *treeReader) tree() tree {
	r.int32() // buffers to a leaf, always 1
	r.background = r.value()
	tiles, children := r.int32(), r.int32()
	for ; tiles > 0 && r.err == nil; tiles-- {
		corner := [3]int{r.int32(), r.int32(), r.int32()}
		value := r.value()
		r.addTile(corner, 1<<12, value, r.fixed(1)[0] != 0)
	}
	for ; children > 0 && r.err == nil; children-- {
		r.node([3]int{r.int32(), r.int32(), r.int32()}, nodeBits, 1<<12)
	}
	for i := 0; i < len(r.blocks) && r.err == nil; i++ {
		if leaf := &r.blocks[i]; leaf.active != nil {
			leaf.active = r.fixed(len(leaf.active))
			leaf.values = r.values(leaf.active)
		}
	}
	for _, b := range r.blocks {
		if slices.ContainsFunc(b.values, func(v float32) bool { return !(v >= -math.MaxFloat32 && v <= math.MaxFloat32) }) {
			r.fail(fmt.Errorf("it has a value that is NaN or infinite, near the voxel %v", b.corner))
		}
	}
	return tree{r.kind.components, r.blocks}
}

func (r *treeReader) value() []float32 {
	return decoded(r.fixed(r.kind.components*r.kind.whole.size), r.kind.whole)
}

func decoded(data []byte, n number) []float32 {
	values := make([]float32, len(data)/n.size)
	for i := range values {
		values[i] = n.value(data[i*n.size:])
	}
	return values
}

func (r *treeReader) addTile(corner [3]int, side int, value []float32, active bool) {
	if active || r.kind.components == 1 && value[0] < 0 && r.background[0] > 0 { // Those are the inside of a level set.
		r.add(block{corner: corner, side: side, values: slices.Clone(value)}, 16)
	}
}

func (r *treeReader) add(b block, weight int) {
	r.blocks, r.kept = append(r.blocks, b), r.kept+weight
	if r.kept > mostValues {
		r.fail(fmt.Errorf("it is past the limit of %d values a grid; resample it", mostValues))
	}
}

// node reads which values a node has, and its tiles. The leaves' values come after all nodes.
func (r *treeReader) node(corner [3]int, levels []int, side int) {
	log2 := levels[0]
	count := 1 << (3 * log2)
	if len(levels) == 1 {
		r.add(block{corner: corner, side: side, active: r.fixed(count / 8)}, count*r.kind.components)
		return
	}
	children, active := mask(r.fixed(count/8)), mask(r.fixed(count/8))
	values, last, width := r.values(active), 1<<log2-1, r.kind.components
	side >>= log2
	for i := 0; i < count && r.err == nil; i++ {
		at := [3]int{corner[0] + side*(i>>(2*log2)), corner[1] + side*(i>>log2&last), corner[2] + side*(i&last)}
		if children.has(i) {
			r.node(at, levels[1:], side)
		} else {
			r.addTile(at, side, values[i*width:][:width], active.has(i))
		}
	}
}

// values reads those of a node.
func (r *treeReader) values(active mask) []float32 {
	count, width := 8*len(active), r.kind.components
	way, inactive := int(r.fixed(1)[0]), [2][]float32{slices.Clone(r.background), r.background}
	for i := 0; i < width && way != allBackground; i++ {
		inactive[0][i] *= -1
	}
	if way == allOneValue || way == pickedOneValue || way == pickedTwoValues {
		inactive[0] = r.value()
	}
	if way == pickedTwoValues {
		inactive[1] = r.value()
	}
	picks := make(mask, len(active))
	if way >= pickedBackground && way <= pickedTwoValues {
		picks = r.fixed(len(active))
	}
	if way > allStored {
		r.fail(errDamaged)
	}
	if r.compression&activeOnly == 0 || way == allStored {
		return r.stored(count * width)
	}
	stored, values := r.stored(active.count()*width), make([]float32, 0, count*width)
	for i := range count {
		switch {
		case active.has(i):
			values, stored = append(values, stored[:width]...), stored[width:]
		case picks.has(i):
			values = append(values, inactive[1]...)
		default:
			values = append(values, inactive[0]...)
		}
	}
	return values
}

// stored reads so many numbers, which may be compressed.
func (r *treeReader) stored(count int) []float32 {
	size := count * r.kind.saved.size
	if r.compression&(zipped|bloscked) == 0 || count == 0 && r.kind.saved.size != r.kind.whole.size {
		return decoded(r.fixed(size), r.kind.saved)
	}
	var data []byte
	var err error
	switch packed := r.int64(); {
	case packed <= 0: // Compression would have gained nothing.
		data = r.bytes(-packed)
	case r.compression&bloscked != 0:
		data, err = unblosc(r.bytes(packed), size)
	default:
		data, err = inflate(r.bytes(packed), size)
	}
	if errors.Is(err, errCodec) {
		r.fail(err)
	}
	if err != nil || len(data) != size {
		r.fail(errDamaged)
		return make([]float32, count)
	}
	return decoded(data, r.kind.saved)
}
