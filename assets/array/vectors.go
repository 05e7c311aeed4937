package array

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// vectors is a velocity at points whose places are given, as measurements and tables have it. A value may be NaN.
type vectors struct {
	places, values [][]float64 // for each axis, one for each point
	notes          []string
}

// Box is where a domain lies. With no corners, whatever is read fills it.
type Box struct {
	Cells     []int
	Low, High []float64
}

// onFaces interpolates vectors that lie on a lattice, in any order, to the faces of a grid about as fine.
func (v vectors) onFaces(box Box) (Faces, string, error) {
	lines, components, err := v.lattice()
	if err != nil {
		return nil, "", err
	}
	notes, missing := v.notes, 0
	for _, component := range components {
		missing = max(missing, fillGaps(component))
	}
	switch count := len(components[0].Data); {
	case missing == count:
		return nil, "", errors.New("none of its vectors is a number")
	case missing > 0:
		notes = append(notes, fmt.Sprintf("lacks %d of its %d vectors, which are filled in from their neighbours", missing, count))
	}
	box, note := box.forLines(lines)
	if note != "" {
		notes = append(notes, note)
	}
	for own := range components {
		for axis, line := range lines {
			at := make([]float64, box.Cells[axis], box.Cells[axis]+1)
			first := 0.5
			if axis == own {
				at, first = append(at, 0), 0
			}
			for i := range at {
				at[i] = box.Low[axis] + (float64(i)+first)/float64(box.Cells[axis])*(box.High[axis]-box.Low[axis])
			}
			components[own] = mix(components[own], len(lines)-1-axis, interpolating(line, at))
		}
	}
	return components, strings.Join(notes, ", and "), nil
}

// forLines returns the box on which a lattice is read: this one if the lattice spans it, and otherwise the lattice's own.
func (b Box) forLines(lines [][]float64) (_ Box, note string) {
	var own Box
	spans, fineness := len(b.Low) == len(lines), 0.0
	for axis, line := range lines {
		n := len(line)
		below, above := line[1]-line[0], line[n-1]-line[n-2]
		own.Cells, own.Low, own.High = append(own.Cells, n), append(own.Low, line[0]-below/2), append(own.High, line[n-1]+above/2)
		spans = spans && math.Abs(line[0]-b.Low[axis]) <= 1.01*below && math.Abs(line[n-1]-b.High[axis]) <= 1.01*above
		if spans {
			fineness = max(fineness, float64(n-1)/(line[n-1]-line[0])*(b.High[axis]-b.Low[axis])/float64(b.Cells[axis]))
		}
	}
	if spans {
		b.Cells = slices.Clone(b.Cells)
		for axis, n := range b.Cells {
			b.Cells[axis] = max(int(math.Round(fineness*float64(n))), 1)
		}
		return b, ""
	}
	if len(b.Low) == len(lines) && math.Abs((own.High[0]-own.Low[0])/(b.High[0]-b.Low[0])-1) > 0.01 {
		note = fmt.Sprintf("is %[1]s wide, and is fitted to the domain with its speeds as they are; set domain.width = %[1]s to keep its units",
			formatNumber(own.High[0]-own.Low[0]))
	}
	return own, note
}

// lattice returns the places along each axis, rising, and each component indexed [z, y, x]. Where there is no point, it is NaN.
func (v vectors) lattice() (lines [][]float64, components Faces, err error) {
	var counts []int
	size := 1
	for axis, places := range v.places {
		line := distinct(places)
		if len(line) < 2 {
			return nil, nil, fmt.Errorf("all its vectors have the same %c; a field needs two or more along each axis", "xyz"[axis])
		}
		lines, counts, size = append(lines, line), append(counts, len(line)), size*len(line)
		if size > 10*len(places) {
			return nil, nil, errors.New("its points are scattered, and do not lie in rows and columns; interpolate them to a grid first")
		}
	}
	for range v.values {
		component := OnCells(counts, 1)
		for i := range component.Data {
			component.Data[i] = float32(math.NaN())
		}
		components = append(components, component)
	}
	seen := make([]bool, size)
	for point := range v.places[0] {
		index, place := 0, []string{}
		for axis, line := range slices.Backward(lines) {
			next, found := slices.BinarySearch(line, v.places[axis][point])
			if !found {
				next--
			}
			index = index*len(line) + next
		}
		if seen[index] {
			for _, places := range v.places {
				place = append(place, formatNumber(places[point]))
			}
			return nil, nil, fmt.Errorf("it has two vectors at (%s); a file holds one field of one time", strings.Join(place, ", "))
		}
		seen[index] = true
		for axis, values := range v.values {
			components[axis].Data[index] = float32(values[point])
		}
	}
	return lines, components, nil
}

// distinct returns the least of each group of values that differ only by rounding, rising.
func distinct(values []float64) (line []float64) {
	sorted := slices.Sorted(slices.Values(values))
	widest := 0.0
	for i := 1; i < len(sorted); i++ {
		widest = max(widest, sorted[i]-sorted[i-1])
	}
	for i, x := range sorted {
		if i == 0 || x-sorted[i-1] > 1e-3*widest {
			line = append(line, x)
		}
	}
	return line
}

// fillGaps gives each NaN the mean of its known neighbours, from the rim of a gap inward. It returns how many there were.
func fillGaps(a *Array) (count int) {
	isGap := func(i int) bool { return math.IsNaN(float64(a.Data[i])) }
	var gaps []int
	for i := range a.Data {
		if isGap(i) {
			gaps = append(gaps, i)
		}
	}
	count = len(gaps)
	for len(gaps) > 0 && count < len(a.Data) {
		means := make([]float32, len(gaps))
		for g, i := range gaps {
			var sum, known float32
			stride := 1
			for _, n := range slices.Backward(a.Shape) {
				for _, side := range [2]int{-1, 1} {
					if at := i/stride%n + side; at >= 0 && at < n && !isGap(i+side*stride) {
						sum, known = sum+a.Data[i+side*stride], known+1
					}
				}
				stride *= n
			}
			means[g] = sum / known // NaN with none
		}
		for g, i := range gaps {
			a.Data[i] = means[g]
		}
		before := len(gaps)
		gaps = slices.DeleteFunc(gaps, func(i int) bool { return !isGap(i) })
		if len(gaps) == before {
			break // Their neighbours are infinite, which the caller refuses.
		}
	}
	return count
}

// interpolating takes values at some rising places to others, by the polynomial through the nearest four.
// Beyond the ends, where that would magnify noise, it is the line through two.
func interpolating(from, to []float64) [][]tap {
	taps := make([][]tap, len(to))
	for t, x := range to {
		next, _ := slices.BinarySearch(from, x)
		count := min(4, len(from))
		if next == 0 || next == len(from) {
			count = min(2, len(from))
		}
		first := min(max(next-count/2, 0), len(from)-count)
		for i := first; i < first+count; i++ {
			weight := 1.0
			for j := first; j < first+count; j++ {
				if j != i {
					weight *= (x - from[j]) / (from[i] - from[j])
				}
			}
			taps[t] = append(taps[t], tap{i, weight})
		}
	}
	return taps
}

// vectors returns the bundle's velocity if it gives the places of its values too, as x and y of the same size or as lists along the axes.
func (b bundle) vectors(dim int, layout Layout) (v vectors, ok bool, err error) {
	names, note := b.componentNames()
	coordinates := b.firstOf("x y z", "X Y Z")
	if len(names) < dim || len(coordinates) < dim || dim == 2 && len(names) == 3 && len(coordinates) == 3 {
		return v, false, nil
	}
	var all []*Array
	for i, name := range slices.Concat(coordinates[:dim], names[:dim]) {
		a, err := b.arrays[name](i >= dim)
		if err != nil {
			return v, false, err
		}
		all = append(all, a.Squeezed(1))
	}
	shape := all[dim].Shape
	places := placesOf(all[:dim], shape, layout.XFirst())
	if places == nil && layout == "" {
		places = placesOf(all[:dim], shape, true)
	}
	for _, component := range all[dim:] {
		if places == nil || !slices.Equal(component.Shape, shape) || len(component.Data) == 0 {
			return v, false, nil // They lie on faces.
		}
		v.values = append(v.values, widened(component.Data))
	}
	eitherOrder := len(all[0].Shape) < len(shape) && layout == "" && slices.Min(shape) == slices.Max(shape)
	if eitherOrder && slices.IsSorted(all[1].Data) && all[dim].Finite() == nil {
		return v, false, nil // The values can tell which axis is first.
	}
	if eitherOrder {
		v.notes = append(v.notes, `is read with its axes in [y, x] order, though either order would fit; set layout = "xy" if x comes first`)
	}
	if note != "" {
		v.notes = append(v.notes, note)
	}
	v.places = places
	return v, true, nil
}

// placesOf spreads coordinates over an array of this shape. It is nil if they do not fit.
func placesOf(coordinates []*Array, shape []int, xFirst bool) (places [][]float64) {
	for axis, c := range coordinates {
		if slices.Equal(c.Shape, shape) {
			places = append(places, widened(c.Data))
			continue
		}
		along := len(coordinates) - 1 - axis
		if xFirst {
			along = axis
		}
		if len(shape) != len(coordinates) || !slices.Equal(c.Shape, shape[along:along+1]) {
			return nil
		}
		spread := make([]float64, len(New(shape...).Data))
		for i := range spread {
			spread[i] = float64(c.Data[index(i, shape)[along]])
		}
		places = append(places, spread)
	}
	return places
}

func widened(values []float32) []float64 {
	wide := make([]float64, len(values))
	for i, v := range values {
		wide[i] = float64(v)
	}
	return wide
}
