package grid

import (
	"slices"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
)

// Transform is a linear map between fields on the device, made of matrices that each act along one axis.
type Transform struct {
	grid     *Grid
	matrices []*gpu.Field
}

// NewTransform takes a map for each component. Along an axis, all but that axis's own must have the same matrix.
func NewTransform(g *Grid, own *gpu.Scope, maps []lattice.Separable) Transform {
	t := Transform{grid: g}
	for axis := range maps {
		pair := [2]lattice.Matrix{maps[axis][axis], maps[(axis+1)%len(maps)][axis]}
		rows, width := pair[0].Rows(), 1
		firsts := make([]int, rows)
		for row := range rows {
			from, to := pair[0].Band(row)
			if otherFrom, otherTo := pair[1].Band(row); from == to {
				from, to = otherFrom, otherTo
			} else if otherFrom < otherTo {
				from, to = min(from, otherFrom), max(to, otherTo)
			}
			firsts[row], width = from, max(width, to-from)
		}
		packed := make([]float32, 2*rows*(1+width))
		for row, first := range firsts {
			packed[2*row] = float32(first)
			for tap := range width {
				for i, m := range pair {
					packed[2*(row+rows*(1+tap))+i] = float32(m.At(row, first+tap))
				}
			}
		}
		t.matrices = append(t.matrices, own.Field([]int{rows, 1 + width}, 2).Upload(packed))
	}
	return t
}

// Filter maps each channel of a field in place, by square matrices.
func (g *Grid) Filter(field *gpu.Field, filter lattice.Separable) {
	scratch := g.Device.Scope()
	defer scratch.Close()
	t := NewTransform(g, scratch, slices.Repeat([]lattice.Separable{filter}, len(filter)))
	for axis := range filter {
		t.along(field, field, axis, false)
	}
}

// Transposes returns the adjoint of each map.
func Transposes(maps []lattice.Separable) (transposed []lattice.Separable) {
	for _, m := range maps {
		transposed = append(transposed, m.Transpose())
	}
	return transposed
}

// along takes one axis's turn.
func (t Transform) along(dst, field *gpu.Field, axis int, onFaces bool) *gpu.Field {
	matrix, variant := t.matrices[axis], shaders.Defines{"SIDES": 0, "SOLID": 0}
	if onFaces {
		variant = shaders.Defines{"FACES": 1}
	}
	variant["CHANNELS"] = field.Channels()
	return t.grid.Compute(dst, "transform", variant, gpu.In("field", field), gpu.In("matrix", matrix), gpu.Int("axis", axis), gpu.Int("width", matrix.Cells()[1]-1))
}

func (t Transform) into(owner *gpu.Scope, field *gpu.Field, axis int) *gpu.Field {
	cells := slices.Clone(field.Cells())
	cells[axis] = t.matrices[axis].Cells()[0]
	return t.along(owner.Field(cells, len(cells)), field, axis, false)
}

// Spread maps coefficients to the grid's faces.
func (t Transform) Spread(dst, coefficients *gpu.Field) {
	scratch, last := t.grid.Device.Scope(), len(t.matrices)-1
	defer scratch.Close()
	for axis := range last {
		coefficients = t.into(scratch, coefficients, axis)
	}
	t.along(dst, coefficients, last, true)
}

// Gather maps a field on the grid's faces to coefficients, which a scope owns.
func (t Transform) Gather(owner *gpu.Scope, field *gpu.Field) *gpu.Field {
	for axis := range slices.Backward(t.matrices) {
		field = t.into(owner, field, axis)
	}
	return field
}
