package svg

import (
	"math"
	"strconv"
	"strings"
)

const separators = " ,\t\r\n\u00a0"

// cutNumber reads the number that text starts with. SVG needs no space between numbers, as in "1.5.5-2".
func cutNumber(text string) (value float64, rest string, ok bool) {
	text = strings.TrimLeft(text, separators)
	end := 0
	skip := func(set string, most int) bool {
		start := end
		for end < len(text) && end-start < most && strings.IndexByte(set, text[end]) >= 0 {
			end++
		}
		return end > start
	}
	digits := func() bool { return skip("0123456789", len(text)) }
	skip("+-", 1)
	digits()
	skip(".", 1)
	digits()
	if mantissa := end; skip("eE", 1) {
		if skip("+-", 1); !digits() {
			end = mantissa // the e of em
		}
	}
	value, err := strconv.ParseFloat(text[:end], 64)
	if err != nil || math.Abs(value) > 1e30 {
		return 0, text, false
	}
	return value, text[end:], true
}

func numbers(text string) (values []float64, ok bool) {
	for strings.Trim(text, separators) != "" {
		var value float64
		if value, text, ok = cutNumber(text); !ok {
			return nil, false
		}
		values = append(values, value)
	}
	return values, true
}

// length converts to user units. A percentage is of whole, and em is the font's size.
func length(text string, whole, em float64) (float64, bool) {
	value, unit, ok := cutNumber(text)
	switch strings.ToLower(strings.TrimSpace(unit)) {
	case "", "px":
	case "%":
		value *= whole / 100
	case "pt":
		value *= 96.0 / 72
	case "pc":
		value *= 16
	case "in":
		value *= 96
	case "cm":
		value *= 96 / 2.54
	case "mm":
		value *= 96 / 25.4
	case "em", "rem":
		value *= em
	case "ex":
		value *= em / 2
	default:
		ok = false
	}
	return value, ok
}

// degrees reads an angle with or without its unit.
func degrees(text string) (float64, bool) {
	value, unit, ok := cutNumber(text)
	switch unit {
	case "", "deg":
	case "rad":
		value *= 180 / math.Pi
	case "turn":
		value *= 360
	default:
		ok = false
	}
	return value, ok
}

// arguments splits what is between a function's brackets.
func arguments(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '/' || strings.ContainsRune(separators, r) })
}
