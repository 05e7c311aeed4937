// Package figure forms the numbers and words that a solve reports.
package figure

import (
	"fmt"
	"math"
	"strings"
)

// Ratio is nil where it is undefined.
func Ratio(over, under float64) *float64 {
	if r := over / under; !math.IsNaN(r) && !math.IsInf(r, 0) {
		return &r
	}
	return nil
}

// Cells spells a grid, as in 64×48.
func Cells(cells []int) string {
	return strings.Trim(strings.ReplaceAll(fmt.Sprint(cells), " ", "×"), "[]")
}
