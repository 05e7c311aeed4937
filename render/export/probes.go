package export

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"

	"backdraft/assets/array"
)

const (
	probesName      = "probes.npy"
	probesTableName = "probes.csv"
)

// writeProbes writes nothing for nil.
func (j *job) writeProbes(probes *array.Array) error {
	if probes == nil {
		return nil
	}
	if err := j.folder.frame(probesName, func(w io.Writer) error { return array.WriteNPY(w, probes) }); err != nil {
		return err
	}
	rows := [][]string{{"time"}}
	for i := range j.scene.Probes {
		rows[0] = append(rows[0], j.scene.ProbeColumns(i)...)
	}
	for values := range slices.Chunk(probes.Data, probes.Shape[1]) {
		row := []string{strconv.FormatFloat(float64(len(rows)-1)*j.scene.Domain.Dt, 'g', 12, 64)}
		for _, value := range values {
			row = append(row, strconv.FormatFloat(float64(value), 'g', -1, 32))
		}
		rows = append(rows, row)
	}
	return j.folder.frame(probesTableName, func(w io.Writer) error { return csv.NewWriter(w).WriteAll(rows) })
}
