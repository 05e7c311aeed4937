package track

import "math"

// Axis says how the flow goes on past the picture along x or y.
type Axis struct {
	Cells    int    // of the picture
	Margin   [2]int // the simulated cells below and above it
	Periodic bool   // the picture and its margins repeat; otherwise they lie between walls
}

// Length counts the cells of the picture and its margins.
func (a Axis) Length() int { return a.Margin[0] + a.Cells + a.Margin[1] }

// number is the wave number of the axis's ith wave.
func (a Axis) number(i int, kind kind) float64 {
	switch {
	case a.Periodic:
		i = (i + 1) / 2 * 2
	case kind == swirl:
		i++
	}
	return math.Pi * float64(i) / float64(a.Length())
}

// wave has a mean square of 1, and makes no flow through walls. The picture starts at x = 0.
func (a Axis) wave(i int, kind kind, x float64) float64 {
	k := a.number(i, kind)
	phase := k * (x + float64(a.Margin[0]))
	switch {
	case k == 0:
		return 1
	case a.Periodic && i%2 == 1, !a.Periodic && kind == swirl:
		return math.Sqrt2 * math.Sin(phase)
	}
	return math.Sqrt2 * math.Cos(phase)
}

// count is how many waves have a number below this, and at least three.
func (a Axis) count(highest float64, kind kind) int {
	n := 3
	for a.number(n, kind) <= highest {
		n++
	}
	return n
}
