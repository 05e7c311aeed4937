package mesh

import "backdraft/assets/array"

// The rays through a column of cells form a Fibonacci lattice, so no two share an x or a y.
const (
	raysInCell = 34
	rayStride  = 21
)

// Solid is a mesh, scaled so that its bounding box runs from the origin to Size, whose longest side is 1.
type Solid struct {
	Size      [3]float64
	Corner    [3]float64 // of the bounding box in the file
	Length    float64    // of the longest side in the file
	Opening   float64    // the width of the widest hole that was closed
	faces     surface    // as they were read
	closed    surface
	patchwork *patchwork
}

// HasVolume is false for a mesh that is only sheets.
func (s *Solid) HasVolume() bool { return len(s.closed.triangles) > 0 || s.patchwork != nil }

// Cover returns the covered fraction of each cell, with the origin at corner and lengths multiplied
// by scale, both in cells. On a 2D grid it is the silhouette seen along z.
func (s *Solid) Cover(cells []int, corner []float64, scale float64) *array.Array {
	cover := array.OnCells(cells, 1)
	if !(scale > 0) {
		return cover
	}
	if len(cells) == 2 {
		castRays(s.faces, cells, corner, scale, func(column int, _ []hit) { cover.Data[column]++ })
	} else {
		castRays(s.closed, cells, corner, scale, func(column int, hits []hit) {
			winding := 0
			for i, h := range hits {
				if winding != 0 {
					low, high := corner[2]+scale*hits[i-1].depth, corner[2]+scale*h.depth
					for z := int(max(low, 0)); z < cells[2] && float64(z) < high; z++ {
						cover.Data[z*cells[0]*cells[1]+column] += float32(min(high, float64(z+1)) - max(low, float64(z)))
					}
				}
				winding += h.entering
			}
		})
	}
	for i, v := range cover.Data {
		cover.Data[i] = min(v/raysInCell, 1)
	}
	if len(cells) == 3 && s.patchwork != nil {
		for i, v := range s.patchwork.cover(cells, corner, scale).Data {
			cover.Data[i] = min(cover.Data[i]+v, 1)
		}
	}
	return cover
}

// castRays calls visit for each ray along z that hits anything, with its column as an index into a layer of cells.
func castRays(s surface, cells []int, corner []float64, scale float64, visit func(column int, hits []hit)) {
	rays := newSweep(s, viewAlong(2), cells[0])
	for y := int(max(corner[1], 0)); y < cells[1] && float64(y) < corner[1]+scale; y++ {
		for i := range raysInCell {
			height := float64(y) + (float64(i)+0.5)/raysInCell
			first := (float64(i*rayStride%raysInCell) + 0.5) / raysInCell
			for x, hits := range rays.row((height-corner[1])/scale, (first-corner[0])/scale, 1/scale) {
				if len(hits) > 0 {
					visit(y*cells[0]+x, hits)
				}
			}
		}
	}
}
