package array

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"backdraft/assets/internal/textfile"
)

// Series is some values at rising times. A gap is NaN.
type Series struct {
	Times  []float64
	Values [][]float64 // [time][column]
}

// ReadSeries reads a table with any separator, whose rows each have a time and then one value for each name.
// A table with more columns must have the names in its heading.
func ReadSeries(data []byte, names []string) (*Series, error) {
	lines := strings.FieldsFunc(string(textfile.Normalize(data)), func(r rune) bool { return r == '\n' || r == '\r' })
	t, first := firstRow(lines)
	if first < 0 {
		return nil, errors.New("has no row that starts with a time, and goes on with a value")
	}
	columns, err := t.columnsOf(lines[:first], len(t.cells(lines[first])), names)
	if err != nil {
		return nil, err
	}
	var rows [][]float64
	for _, line := range lines[first:] {
		cells := t.cells(line)
		if strings.Join(cells, "") == "" || strings.HasPrefix(cells[0], "#") {
			continue
		}
		var row []float64
		for _, column := range columns {
			value, ok := t.number(cells, column)
			if gap := column >= len(cells) || isGap(cells[column]); !gap && (!ok || math.IsInf(value, 0)) || gap && column == 0 {
				return nil, fmt.Errorf("in the row %.60q, column %d is not a number", line, column+1)
			}
			row = append(row, value)
		}
		rows = append(rows, row)
	}
	slices.SortStableFunc(rows, func(a, b []float64) int { return cmp.Compare(a[0], b[0]) })
	series := &Series{}
	for _, row := range rows {
		series.Times, series.Values = append(series.Times, row[0]), append(series.Values, row[1:])
	}
	return series, nil
}

// firstRow finds the first line of numbers, and the separator that makes it so. Commas come late, since they may be decimal ones.
func firstRow(lines []string) (table, int) {
	for index, line := range lines {
		for _, separator := range []string{";", "\t", "|", "", ","} {
			t := table{separator: separator}
			cells := t.cells(line)
			_, timed := t.number(cells, 0)
			if timed && len(cells) > 1 && !strings.HasSuffix(cells[0], ",") && cells[1] != "," {
				return t, index
			}
		}
	}
	return table{}, -1
}

// columnsOf returns the time's column, and then those of the names.
func (t table) columnsOf(heading []string, count int, names []string) ([]int, error) {
	for _, line := range heading {
		titles, columns := t.cells(line), []int{0}
		for _, name := range names {
			columns = append(columns, slices.Index(titles, name))
		}
		if slices.Min(columns) >= 0 {
			return columns, nil
		}
	}
	if count != 1+len(names) {
		return nil, fmt.Errorf("has %d columns after the time, and needs %d, or else a heading that names %s",
			count-1, len(names), strings.Join(names, " and "))
	}
	columns := make([]int, count)
	for i := range columns {
		columns[i] = i
	}
	return columns, nil
}
