package export

import (
	"io"
	"slices"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/render"
	"backdraft/render/export/internal/vdb"
	"backdraft/render/export/internal/vti"
)

func (j *job) writeValues(f solve.Frame, format Format) error {
	d := j.scene.Domain
	if j.kind(f.Field) == render.Position && d.Origin != nil {
		f.Cells = f.Cells.Clone()
		for i := range f.Cells.Data {
			f.Cells.Data[i] += float32(d.Origin[i%d.Dim()])
		}
	}
	return j.folder.frame(j.frameName(f.Field, f.Step, format), func(w io.Writer) error {
		switch {
		case format == VTI:
			values, components := j.spatial(f)
			return vti.Write(w, vti.Image{
				Name: string(f.Field), Cells: d.Cells, Origin: d.Corner(), Spacing: d.CellSize(), Time: float64(f.Step) * d.Dt,
				Components: components, Vector: components == 3 && j.isVector(f.Field), Values: values,
			})
		case format == VDB:
			return vdb.Write(w, d.Cells, d.CellSize(), j.grids(f)...)
		case format == CSV:
			return j.writeCSV(w, f)
		case f.Faces != nil:
			return array.WriteFaces(w, f.Faces)
		}
		return array.WriteNPY(w, f.Cells)
	})
}

func (j *job) kind(field solve.Field) render.Kind {
	info, _ := render.Describe(field, j.scene.Domain.Dim())
	return info.Kind
}

func (j *job) isVector(field solve.Field) bool {
	return j.kind(field) == render.Vector || j.kind(field) == render.Position
}

// spatial returns values at the cell centres, with a z of zero added to 2D vectors.
func (j *job) spatial(f solve.Frame) (values []float32, components int) {
	cells := render.Centered(f)
	if len(cells.Shape) == j.scene.Domain.Dim() {
		return cells.Data, 1
	}
	if cells.Shape[len(cells.Shape)-1] == 3 {
		return cells.Data, 3
	}
	values = make([]float32, 0, len(cells.Data)/2*3)
	for vector := range slices.Chunk(cells.Data, 2) {
		values = append(values, vector[0], vector[1], 0)
	}
	return values, 3
}

// grids names smoke `density` and its colour `Cd`, which is what volume shaders look for.
func (j *job) grids(f solve.Frame) []vdb.Grid {
	values, components := j.spatial(f)
	grid := vdb.Grid{Name: string(f.Field), Components: components, Values: values, Corner: j.scene.Domain.Corner()}
	if j.kind(f.Field) != render.Density {
		grid.Directions = j.kind(f.Field) == render.Vector
		return []vdb.Grid{grid}
	}
	grid.Fog = true
	if f.Field == solve.Smoke {
		grid.Name = "density"
	}
	if components == 1 {
		return []vdb.Grid{grid}
	}
	grid.Components, grid.Values = 1, make([]float32, len(values)/3)
	for i := range grid.Values {
		grid.Values[i] = slices.Max(values[3*i:][:3])
	}
	return []vdb.Grid{grid, {Name: "Cd", Components: 3, Values: values, Corner: grid.Corner}}
}

// writeCollections lists each field's .vti files with their times, for ParaView.
func (j *job) writeCollections() error {
	for _, field := range j.Fields {
		if !slices.Contains(j.Formats, VTI) || len(j.steps[field]) == 0 {
			continue
		}
		var entries []vti.Entry
		for _, step := range slices.Sorted(slices.Values(j.steps[field])) {
			entries = append(entries, vti.Entry{Time: float64(step) * j.scene.Domain.Dt, File: j.frameName(field, step, VTI)})
		}
		if err := j.folder.frame(collectionName(field), func(w io.Writer) error { return vti.WriteCollection(w, entries) }); err != nil {
			return err
		}
	}
	return nil
}
