package shape

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"backdraft/assets/array"
	"backdraft/assets/internal/mesh"
	"backdraft/assets/internal/vdb"
)

// volume is a grid of a .vdb file. It rests as a mesh does. In 2D it is its largest value along z.
type volume struct {
	values
	box bounds // around its ink, in the file's coordinates
}

func (v volume) own() bounds { return v.box }

func (v volume) rest(g Grid) (bounds, error) { return v.box[:len(g.Cells)].centered(g), nil }

func (r Reading) decodeVolume(data []byte) (placeable, error) {
	file, err := vdb.Open(data)
	if err != nil {
		return placeable{}, err
	}
	names := file.Names(1)
	name, doubt := r.Grid, ""
	if name == "" && len(names) > 0 {
		name = names[max(slices.Index(names, "density"), 0)]
		if name != "density" && len(names) > 1 {
			doubt = fmt.Sprintf("of its grids %.40q, the first is read; set grid to choose", names)
		}
	}
	if len(file) == 0 {
		return placeable{}, blank{errors.New("it has no grids, so it has no shape")}
	}
	if !slices.Contains(names, name) {
		return placeable{}, fmt.Errorf("it has no grid of numbers named %.40q; those that it has are %.40q", cmp.Or(name, "density"), names)
	}
	grid, err := file.Grid(name)
	if err != nil {
		return placeable{}, err
	}
	voxels := grid.Volume(0)
	if voxels == nil {
		return placeable{}, blank{fmt.Errorf("its grid %.40q is empty, so it has no shape", name)}
	}
	stand, err := mesh.Standing(r.Up)
	if err != nil {
		return placeable{}, err
	}
	v := newVolume(voxels, stand)
	source := placeable{form: v}
	if r.Fill {
		source.form = solidified{v}
	}
	if peak := slices.Max(v.values[1].data); peak > thickest {
		source = source.doubting(fmt.Sprintf("has values up to %.4g, where 1 is a full cell; scale the grid down if it is to be no thicker", peak))
	}
	return source.doubting(doubt), r.suits("a volume", "up", "grid", "fill", "shade")
}

// newVolume samples voxels along the scene's axes, which are the file's as stand turns them.
func newVolume(voxels *vdb.Volume, stand func([3]float64) [3]float64) volume {
	low, high, counts := voxels.Lattice()
	var from [3]int // the file's axis for each of the scene's, counted from 1, and negative where it is reversed
	whole, cells := make(bounds, 3), make([]int, 3)
	for axis, signed := range stand([3]float64{1, 2, 3}) {
		from[axis] = int(signed)
		one, other := stand(low)[axis], stand(high)[axis]
		whole[axis], cells[axis] = span{min(one, other), max(one, other)}, counts[max(from[axis], -from[axis])-1]
	}
	solid, outline := array.OnCells(cells, 1), array.OnCells(cells[:2], 1)
	for i := range solid.Data {
		var world [3]float64
		for axis, index := range [3]int{i % cells[0], i / cells[0] % cells[1], i / cells[0] / cells[1]} {
			x := whole[axis].low + (float64(index)+0.5)/float64(cells[axis])*whole[axis].length()
			if from[axis] < 0 {
				x = -x
			}
			world[max(from[axis], -from[axis])-1] = x
		}
		solid.Data[i] = voxels.At(world)
		outline.Data[i%len(outline.Data)] = max(outline.Data[i%len(outline.Data)], solid.Data[i])
	}
	v := volume{values: values{newSampled(outline.Data, cells[:2], 1), newSampled(solid.Data, cells, 1)}}
	v.box = v.values[1].ink().mapped(bounds{{0, float64(cells[0])}, {0, float64(cells[1])}, {0, float64(cells[2])}}, whole)
	return v
}
