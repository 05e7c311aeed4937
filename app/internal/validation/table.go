package validation

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/plotter"
)

// table is one experiment's figures. One that is undefined is NaN.
type table struct {
	example string
	columns []column
	rows    []row
	paper   string            // the heading of a last column, if the paper has something to put beside ours
	quotes  map[string]string // its entries, by method
}

type column struct {
	name   string
	format func(float64) string
}

type row struct {
	method  method
	values  []float64
	curves  []plotter.XYs // over time
	failure error
}

func defined(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// number has three significant digits, and no exponent.
func number(v float64) string {
	if !defined(v) {
		return "undefined"
	}
	decimals := 0
	if v != 0 {
		decimals = max(2-int(math.Floor(math.Log10(math.Abs(v)))), 0)
	}
	return strconv.FormatFloat(v, 'f', decimals, 64)
}

func percent(v float64) string {
	if !defined(v) {
		return number(v)
	}
	return number(100*v) + "%"
}

func whole(v float64) string { return strconv.FormatFloat(v, 'f', 0, 64) }

func (r row) value(column int) float64 {
	if r.failure != nil {
		return math.NaN()
	}
	return r.values[column]
}

func (t *table) value(method string, column int) float64 {
	if at := slices.IndexFunc(t.rows, func(r row) bool { return r.method.name == method }); at >= 0 {
		return t.rows[at].value(column)
	}
	return math.NaN()
}

func line(cells ...string) string { return "| " + strings.Join(cells, " | ") + " |" }

// failed words an error for a table's cell.
func failed(err error) string {
	return "failed: " + strings.NewReplacer("|", `\|`, "\n", "; ").Replace(err.Error())
}

func heading(cells ...string) string {
	return line(cells...) + "\n" + strings.Repeat("|---", len(cells)) + "|"
}

func (t *table) String() string {
	names := []string{"`" + t.example + "`"}
	for _, c := range t.columns {
		names = append(names, c.name)
	}
	if t.paper != "" {
		names = append(names, t.paper)
	}
	lines := []string{heading(names...)}
	for _, r := range t.rows {
		cells := make([]string, len(names))
		cells[0] = r.method.name
		if r.failure != nil {
			cells[1] = failed(r.failure)
		} else {
			for i, c := range t.columns {
				cells[1+i] = c.format(r.values[i])
			}
		}
		if t.paper != "" {
			cells[len(cells)-1] = t.quotes[r.method.name]
		}
		lines = append(lines, line(cells...))
	}
	return strings.Join(lines, "\n")
}

// standing says how ours compares with the best of the others, in a column where less is better.
func (t *table) standing(column int) string {
	subject := fmt.Sprintf("On `%s`, the %s of %s", t.example, t.columns[column].name, ours)
	own, rival, least := t.value(ours, column), "", math.Inf(1)
	for _, r := range t.rows {
		if r.method.name != ours && r.value(column) < least {
			rival, least = r.method.name, r.value(column)
		}
	}
	if !defined(own) || rival == "" {
		return subject + " could not be compared."
	}
	rank, format := "the lowest", t.columns[column].format
	if own > least {
		rank = "not the lowest"
	}
	return fmt.Sprintf("%s is %s: %s, against %s for %s.", subject, rank, format(own), format(least), rival)
}

// claim is a row of a table of expectations.
func claim(words string, measured float64, format func(float64) string, holds bool) string {
	verdict := "**no**"
	if !defined(measured) {
		verdict = "not measured"
	} else if holds {
		verdict = "yes"
	}
	return line(words, format(measured), verdict)
}
