package stack

import (
	"slices"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
)

// blockRows is how many rows of a matrix one thread of shaders/stack_map.comp takes.
const blockRows = 2 * Lanes

// Map is a separable linear map of stacks of one shape.
type Map struct{ passes []pass }

// pass is the map along one axis.
type pass struct {
	matrix, result *Stack
	axis, width    int
}

// NewMap takes a map for each part, or one for them all.
func (o *Owner) NewMap(from Shape, parts ...lattice.Separable) *Map {
	m, shape := &Map{}, from
	for axis := range from.Box {
		matrices := make([]lattice.Matrix, from.Parts)
		for part := range matrices {
			matrices[part] = parts[part%len(parts)][axis]
		}
		rows, width := inBlocks(matrices, shape.Box[axis])
		shape.Box = slices.Clone(shape.Box)
		shape.Box[axis] = matrices[0].Rows()
		m.passes = append(m.passes, pass{matrix: o.Table(rows), result: o.New(shape), axis: axis, width: width})
	}
	return m
}

// inBlocks lays matrices out as the kernel reads them. Every block has the columns of the widest.
func inBlocks(matrices []lattice.Matrix, columns int) (texels [][Lanes]float32, width int) {
	var firsts []int
	width = 1
	for _, m := range matrices {
		for block := 0; block < m.Rows(); block += blockRows {
			first, end := columns, 0
			for row := block; row < min(block+blockRows, m.Rows()); row++ {
				from, to := m.Band(row)
				if from < to {
					first, end = min(first, from), max(end, to)
				}
			}
			firsts, width = append(firsts, first), max(width, end-first)
		}
	}
	blocks := len(firsts) / len(matrices)
	for i, first := range firsts {
		m, block := matrices[i/blocks], i%blocks*blockRows
		first = min(first, columns-width)
		texels = append(texels, [Lanes]float32{float32(first)})
		for column := first; column < first+width; column++ {
			var weights [blockRows]float32
			for row := block; row < min(block+blockRows, m.Rows()); row++ {
				weights[row-block] = float32(m.At(row, column))
			}
			texels = append(texels, [Lanes]float32(weights[:Lanes]), [Lanes]float32(weights[Lanes:]))
		}
	}
	return texels, width
}

// To is the shape of the map's results.
func (m *Map) To() Shape { return m.passes[len(m.passes)-1].result.Shape }

// Apply returns the map of a stack. The result is the map's own, and lasts until it is applied again. A nil map changes nothing.
func (m *Map) Apply(field *Stack) *Stack {
	if m == nil {
		return field
	}
	return m.ApplyAndAdd(field, nil)
}

// ApplyAndAdd is Apply, plus another stack unless that is nil.
func (m *Map) ApplyAndAdd(field, added *Stack) *Stack {
	for i, p := range m.passes {
		var variant shaders.Defines
		if added != nil && i == len(m.passes)-1 {
			variant = shaders.Defines{"ADDS": 1}
		}
		rows, columns := p.result.Box[p.axis], field.Box[p.axis]
		lines := field.Box.Count() / columns
		field.device.Run("stack_map", variant, []int{lines * ((rows + blockRows - 1) / blockRows), field.Parts, field.Groups},
			p.result.Out("Result"), field.In("field"), added.In("added"), p.matrix.In("matrix"), gpu.Int("rows", rows),
			gpu.Int("columns", columns), gpu.Int("width", p.width), gpu.Int("stride", field.Box.Stride(p.axis)), gpu.Int("lines", lines))
		field = p.result
	}
	return field
}
