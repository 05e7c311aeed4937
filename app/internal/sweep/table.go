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

// Lines gives the table for a person to read, with tabs between the cells.
func (t Table) Lines() []string {
	lines := []string{strings.Join(append([]string{"name", "status"}, figureNames...), "\t")}
	for _, row := range t.Rows {
		cells := []string{row.Name, string(row.Report.Status)}
		for _, f := range row.figures() {
			cells = append(cells, f.String())
		}
		lines = append(lines, strings.Join(cells, "\t"))
	}
	return lines
}

// WriteCSV writes the table for a spreadsheet, with every digit. Undefined figures are empty.
func (t Table) WriteCSV(w io.Writer) error {
	records := [][]string{slices.Concat([]string{"name"}, t.Keys, []string{"status"}, figureNames, []string{"error"})}
	for _, row := range t.Rows {
		record := slices.Concat([]string{row.Name}, row.Values, []string{string(row.Report.Status)})
		for _, f := range row.figures() {
			text := ""
			if f.Defined() {
				text = strconv.FormatFloat(float64(f), 'g', -1, 64)
			}
			record = append(record, text)
		}
		records = append(records, append(record, row.Report.Error))
	}
	for _, record := range records {
		for i, cell := range record {
			record[i] = defuse(cell)
		}
	}
	return csv.NewWriter(w).WriteAll(records)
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
