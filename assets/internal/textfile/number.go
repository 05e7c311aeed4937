package textfile

import (
	"math"
	"strconv"
	"strings"
)

var plainNumber = strings.NewReplacer(",", ".", "D", "e", "d", "e", "−", "-")

// Number reads a finite number, which may have a decimal comma, Fortran's D for an exponent or a typeset minus.
// The value is NaN unless it is ok.
func Number(text string) (value float64, ok bool) {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		value, err = strconv.ParseFloat(plainNumber.Replace(text), 64)
	}
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return math.NaN(), false
	}
	return value, true
}
