package array

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"backdraft/assets/internal/textfile"
)

var (
	errNoTable = errors.New("it is not an .npy, .npz, .mat or .vdb file, nor a table with the columns x, y, u and v")

	// columnNames has, for each of x, y, z, u, v and w, what programs call it: in lower case, with no unit, space or punctuation.
	columnNames = [6]string{
		"x points0 positionx posx xcoordinate coordinatex", "y points1 positiony posy ycoordinate coordinatey", "z points2 positionz posz zcoordinate coordinatez",
		"u vx ux u0 velocity0 velocityx velocityu xvelocity uvelocity ucomponent",
		"v vy uy u1 velocity1 velocityy velocityv yvelocity vvelocity vcomponent",
		"w vz uz u2 velocity2 velocityz velocityw zvelocity wvelocity wcomponent",
	}
	unit        = regexp.MustCompile(`\s*(\[[^\]]*\]|\([^)]*\))`)
	headingMark = regexp.MustCompile(`(?i)^[#%/\s]*(.*variables\s*=)?`)
	quoted      = regexp.MustCompile(`"[^"]*"`)
	punctuation = regexp.MustCompile(`[^a-z0-9]`)
)

// table says how the rows of a text file are read.
type table struct {
	separator string // empty for spaces
	columns   [6]int // of x, y, z, u, v and w; -1 where there is none
	width     int    // how many columns are named
}

// readTable reads a table of vectors, as Backdraft, OpenPIV, PIVlab, DaVis, Tecplot and ParaView write one.
func readTable(data []byte, dim int) (v vectors, err error) {
	lines := strings.Split(string(textfile.Normalize(data)), "\n")
	t, first := findHeading(lines)
	if first < 0 {
		t, first = guessColumns(lines, dim)
		v.notes = append(v.notes, "names no columns, so its first are taken as "+map[int]string{2: "x, y, u and v", 3: "x, y, z, u, v and w"}[dim])
	}
	if first < 0 {
		return v, errNoTable
	}
	if dim == 3 && (t.columns[2] < 0 || t.columns[5] < 0) {
		return v, errors.New("it is a 2D velocity, and this scene is 3D; it needs the columns z and w")
	}
	var columns [6][]float64
	ended := 0 // the first line after some rows that is not a row
	for i := first; i < len(lines); i++ {
		cells := t.cells(lines[i])
		if strings.Join(cells, "") == "" {
			continue
		}
		if !t.isRow(cells) {
			if columns[0] != nil && ended == 0 && !strings.HasPrefix(cells[0], "#") {
				ended = i + 1
			}
			continue
		}
		if ended > 0 {
			return v, fmt.Errorf("line %d is no row of numbers, and more rows follow it; a file holds one table of one time", ended)
		}
		if t.separator == "," && t.width > 0 && len(cells) > t.width && strings.Join(cells[t.width:], "") != "" {
			return v, fmt.Errorf("line %d has %d values under %d names; if it has decimal commas, write decimal points", i+1, len(cells), t.width)
		}
		for kind, column := range t.columns {
			if column < 0 {
				continue
			}
			value, ok := t.number(cells, column)
			if !ok && (kind < 3 || column >= len(cells) || !isGap(cells[column])) {
				return v, fmt.Errorf("line %d has no number for %c: %.60q", i+1, "xyzuvw"[kind], lines[i])
			}
			columns[kind] = append(columns[kind], value)
		}
	}
	if columns[0] == nil {
		return v, errors.New("the table has no rows")
	}
	if dim == 2 && columns[2] != nil && slices.Min(columns[2]) != slices.Max(columns[2]) {
		return v, errors.New("it is a 3D velocity, and this scene is 2D")
	}
	v.places, v.values = columns[:dim], columns[3:3+dim]
	return v, nil
}

// findHeading returns the table whose heading names x, y, u and v, and the line after that. It is -1 if there is none.
func findHeading(lines []string) (table, int) {
	for i, line := range lines[:min(len(lines), 200)] {
		line = unit.ReplaceAllString(headingMark.ReplaceAllString(line, ""), "")
		line = quoted.ReplaceAllStringFunc(line, func(name string) string { return strings.ReplaceAll(name, " ", "") })
		for _, separator := range []string{";", "\t", ",", "|", ""} {
			t := table{separator: separator}
			names := t.cells(line)
			for kind, known := range columnNames {
				t.columns[kind] = slices.IndexFunc(names, func(name string) bool {
					return slices.Contains(strings.Fields(known), punctuation.ReplaceAllString(strings.ToLower(name), ""))
				})
			}
			if min(t.columns[0], t.columns[1], t.columns[3], t.columns[4]) >= 0 {
				t.width = len(names)
				t.separator = separatorOf(lines[i+1:], separator)
				return t, i + 1
			}
		}
	}
	return table{}, -1
}

// separatorOf is that of the first row of numbers, which need not be the heading's.
func separatorOf(lines []string, likeliest string) string {
	for _, line := range lines[:min(len(lines), 200)] {
		for _, separator := range []string{likeliest, ";", "\t", "", ","} {
			t := table{separator: separator}
			cells, numbers := t.cells(line), 0
			for column := range cells {
				if _, ok := t.number(cells, column); ok && (separator != "" || !strings.HasSuffix(cells[column], ",")) {
					numbers++
				}
			}
			if numbers >= 4 {
				return separator
			}
		}
	}
	return likeliest
}

// guessColumns is findHeading for a table of bare numbers.
func guessColumns(lines []string, dim int) (table, int) {
	t := table{separator: separatorOf(lines, ";"), columns: [6]int{0, 1, -1, 2, 3, -1}}
	if dim == 3 {
		t.columns = [6]int{0, 1, 2, 3, 4, 5}
	}
	return t, slices.IndexFunc(lines, func(line string) bool {
		cells := t.cells(line)
		_, ok := t.number(cells, 0)
		return ok && len(cells) >= 2*dim
	})
}

// isRow tells a row, even a faulty one, from a title, a comment or a line of units.
func (t table) isRow(cells []string) bool {
	numbers := 0
	for _, column := range t.columns {
		if _, ok := t.number(cells, column); ok {
			numbers++
		}
	}
	_, starts := t.number(cells, t.columns[0])
	return !strings.HasPrefix(cells[0], "#") && (starts || numbers >= 3)
}

// cells splits a line, but not within quotes.
func (t table) cells(line string) (cells []string) {
	if t.separator == "" {
		cells = strings.Fields(line)
	} else {
		start, inQuotes := 0, false
		for i := range len(line) {
			inQuotes = inQuotes != (line[i] == '"')
			if line[i] == t.separator[0] && !inQuotes {
				cells, start = append(cells, line[start:i]), i+1
			}
		}
		cells = append(cells, line[start:])
	}
	for i, cell := range cells {
		cells[i] = strings.TrimSpace(strings.Trim(strings.TrimSpace(cell), `"'`))
	}
	return cells
}

// number is NaN unless it is ok.
func (table) number(cells []string, column int) (value float64, ok bool) {
	if column < 0 || column >= len(cells) {
		return math.NaN(), false
	}
	return textfile.Number(cells[column])
}

func isGap(cell string) bool {
	return slices.Contains([]string{"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-"}, strings.ToLower(cell))
}

func formatNumber(x float64) string { return strconv.FormatFloat(x, 'g', 4, 64) }
