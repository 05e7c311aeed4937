package sweep

import (
	"cmp"
	"encoding/csv"
	"io"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"backdraft/render/export/report"
)

const waiting report.Status = "waiting"

// Waiting stands in for the report of a task that has none yet.
func Waiting() *report.Report {
	r := report.New()
	r.Status = waiting
	return r
}

// Row is a task and how it went.
type Row struct {
	Task
	Report *report.Report
}

// Table is the results of a sweep.
type Table struct {
	Keys []string
	Rows []Row
}

// Read gathers the reports of a plan's tasks from the sweep's folder, but for those already known by name.
func Read(plan *Plan, dir string, known map[string]*report.Report) Table {
	rows := make([]Row, len(plan.Tasks))
	for i, task := range plan.Tasks {
		r, found := known[task.Name]
		if !found {
			var err error
			if r, err = report.Read(filepath.Join(dir, task.Name)); err != nil || r.Status == "" {
				r = Waiting()
			}
		}
		rows[i] = Row{task, r}
	}
	return newTable(plan.Keys, rows)
}

// newTable sorts the rows: finished work first, and the lowest loss first within it.
func newTable(keys []string, rows []Row) Table {
	order := []report.Status{report.Done, report.Stopped, waiting, report.Failed}
	loss := func(r Row) float64 {
		if !r.Report.Loss.Defined() {
			return math.Inf(1)
		}
		return float64(r.Report.Loss)
	}
	rows = slices.Clone(rows)
	slices.SortStableFunc(rows, func(a, b Row) int {
		return cmp.Or(
			cmp.Compare(slices.Index(order, a.Report.Status), slices.Index(order, b.Report.Status)),
			cmp.Compare(loss(a), loss(b)))
	})
	return Table{keys, rows}
}

var figureNames = []string{"loss", "iou", "residual", "volume_error", "iterations", "seconds"}

// figures follows figureNames. Of several keyframes, the worst one counts.
func (r Row) figures() []report.Figure {
	iou, residual := report.Undefined(), report.Undefined()
	for _, k := range r.Report.Keyframes {
		if !iou.Defined() || k.IoU < iou {
			iou = k.IoU
		}
		if !residual.Defined() || k.Residual > residual {
			residual = k.Residual
		}
	}
	iterations := report.Figure(len(r.Report.Iterations))
	return []report.Figure{r.Report.Loss, iou, residual, r.Report.VolumeError, iterations, r.Report.Seconds}
}

// obstacleColumns names the figures of each obstacle that any row has forces for, and gives them for a row.
func (t Table) obstacleColumns(row Row) (names []string, figures []report.Figure) {
	var most []report.Obstacle
	for _, other := range t.Rows {
		if len(other.Report.Obstacles) > len(most) {
			most = other.Report.Obstacles
		}
	}
	for i, like := range most {
		own := make([]report.Figure, 0, len(like.Force)+3)
		if row.Report != nil && i < len(row.Report.Obstacles) && len(row.Report.Obstacles[i].Force) == len(like.Force) {
			o := row.Report.Obstacles[i]
			own = append(append(own, o.Force...), o.Drag, o.Lift, o.Strouhal)
		}
		for k, name := range append([]string{"force_x", "force_y", "force_z"}[:min(len(like.Force), 3)], "drag_coefficient", "lift_coefficient", "strouhal") {
			if len(most) > 1 {
				name += "_" + strconv.Itoa(i)
			}
			names, figures = append(names, name), append(figures, report.Undefined())
			if k < len(own) {
				figures[len(figures)-1] = own[k]
			}
		}
	}
	return names, figures
}

// Lines gives the table for a person to read, with tabs between the cells.
func (t Table) Lines() []string {
	more, _ := t.obstacleColumns(Row{})
	lines := []string{strings.Join(slices.Concat([]string{"name", "status"}, figureNames, more), "\t")}
	for _, row := range t.Rows {
		cells := []string{row.Name, string(row.Report.Status)}
		_, forces := t.obstacleColumns(row)
		for _, f := range append(row.figures(), forces...) {
			cells = append(cells, f.String())
		}
		lines = append(lines, strings.Join(cells, "\t"))
	}
	return lines
}

// WriteCSV writes the table for a spreadsheet, with every digit. Undefined figures are empty.
func (t Table) WriteCSV(w io.Writer) error {
	more, _ := t.obstacleColumns(Row{})
	records := [][]string{slices.Concat([]string{"name"}, t.Keys, []string{"status"}, figureNames, []string{"error"}, more)}
	for _, row := range t.Rows {
		record := slices.Concat([]string{row.Name}, row.Values, []string{string(row.Report.Status)})
		_, forces := t.obstacleColumns(row)
		records = append(records, slices.Concat(record, inFull(row.figures()), []string{row.Report.Error}, inFull(forces)))
	}
	for _, record := range records {
		for i, cell := range record {
			record[i] = defuse(cell)
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

func inFull(figures []report.Figure) []string {
	texts := make([]string, len(figures))
	for i, f := range figures {
		if f.Defined() {
			texts[i] = strconv.FormatFloat(float64(f), 'g', -1, 64)
		}
	}
	return texts
}

var (
	number = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)
	// Some spreadsheets also start a cell after a semicolon, skip spaces and quotes, or read full-width signs.
	formulaStart = regexp.MustCompile(`(^|;)([\s\p{Z}"]*[-=+@－＝＋＠])`)
)

// defuse puts an apostrophe before text that a spreadsheet would take for a formula. Numbers stay numbers.
func defuse(cell string) string {
	if number.MatchString(cell) {
		return cell
	}
	oneLine := strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, cell)
	return formulaStart.ReplaceAllString(oneLine, "$1'$2")
}
