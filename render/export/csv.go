package export

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/render"
	"backdraft/sim/lattice"
)

// doubtful is the unexplained share past which a vector is flagged. Frames with nothing in common score 1.
const doubtful = 0.75

// vectorMarks is what a table of velocities says of each cell besides.
type vectorMarks struct {
	unexplained solve.Frame
	solid       *array.Array
	masked      *array.Array // by the footage's mask
}

func (p plan) tabulatesVelocity() bool {
	return slices.Contains(p.Formats, CSV) && slices.Contains(p.Fields, solve.Velocity)
}

func (m *vectorMarks) take(f solve.Frame) {
	switch f.Field {
	case solve.Unexplained:
		m.unexplained = f
	case solve.Solid:
		m.solid = f.Cells
	}
}

// at returns OpenPIV's flags and mask for a cell.
func (m *vectorMarks) at(step, cell int) []string {
	past := func(a *array.Array, limit float32) bool { return a != nil && a.Data[cell] > limit }
	digit := map[bool]string{false: "0", true: "1"}
	return []string{digit[m.unexplained.Step == step && past(m.unexplained.Cells, doubtful)], digit[past(m.solid, 0.5) || past(m.masked, 0.5)]}
}

// writeCSV has a row for each cell's centre, with x varying fastest.
func (j *job) writeCSV(w io.Writer, f solve.Frame) (err error) {
	d, values, marked := j.scene.Domain, render.Centered(f).Data, f.Field == solve.Velocity
	box := lattice.Box(d.Cells)
	components := len(values) / box.Count()
	row := append([]string{"x", "y", "z"}[:d.Dim()], j.columns(f.Field, components)...)
	if marked {
		row = append(row, "flags", "mask")
	}
	if marked && j.marks.masked == nil {
		if j.marks.masked, err = j.scene.MaskedCells(j.ctx); err != nil {
			return err
		}
	}
	table := csv.NewWriter(w)
	for cell, at := range box.All() {
		if err := table.Write(row); err != nil {
			return err
		}
		row = row[:0]
		for axis := range box {
			row = append(row, strconv.FormatFloat(d.Corner()[axis]+(float64(at[axis])+0.5)*d.CellSize(), 'g', 9, 64))
		}
		for _, value := range values[cell*components:][:components] {
			row = append(row, strconv.FormatFloat(float64(value), 'g', -1, 32))
		}
		if marked {
			row = append(row, j.marks.at(f.Step, cell)...)
		}
	}
	return table.WriteAll([][]string{row})
}

func (j *job) columns(field solve.Field, components int) (names []string) {
	switch {
	case field == solve.Velocity:
		return []string{"u", "v", "w"}[:components]
	case components == 1:
		return []string{string(field)}
	}
	parts := "rgb"
	if j.isVector(field) {
		parts = "xyz"
	}
	for _, part := range parts[:components] {
		names = append(names, string(field)+"_"+string(part))
	}
	return names
}
