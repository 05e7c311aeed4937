package body

import (
	"math"
	"slices"

	"backdraft/sim/lattice"
)

// Drawn is an outline of any shape, as a signed distance on a lattice finer than the grid.
type Drawn struct {
	box      lattice.Box
	corner   Vec     // of the lattice, on the grid
	spacing  float64 // of its cells
	distance []float32
	hollow   bool // the shape fills all beyond the lattice
	centroid Vec
	volume   float64 // in cells
	radius   float64
	// Thickened is set if some part was too thin to block the flow, and was widened.
	Thickened bool
	// Periods is not zero along each axis where the shape repeats. The lattice then holds one period, and Reach more at each end.
	Periods Vec
}

// NewDrawn finds the outline of a shape from the covered fraction of each cell of a lattice.
func NewDrawn(cover []float32, box lattice.Box, corner Vec, spacing float64, hollow bool) *Drawn {
	d := &Drawn{box: box, corner: corner, spacing: spacing, hollow: hollow}
	d.distance = d.inCells(box.SignedDistance(cover, Reach/spacing))
	d.findCentroid(cover)
	thin := d.thinParts(cover)
	// The distance to scattered points ripples between them.
	d.distance = d.smoothed(d.distance)
	if d.Thickened = len(thin) > 0; d.Thickened {
		for cell, away := range d.distancesTo(thin) {
			if away < Reach-0.01 {
				d.distance[cell] = min(d.distance[cell], away-float32(LeastHalfThickness(len(box))+spacing/2))
			}
		}
	}
	for _, s := range append(box.Crossings(cover), thin...) {
		d.radius = max(d.radius, d.onGrid(s.Place).Plus(-1, d.centroid).Length())
	}
	return d
}

// onGrid is where a point of the lattice lies.
func (d *Drawn) onGrid(place [3]float64) Vec { return d.corner.Plus(d.spacing, place) }

// inCells converts the lattice's distances, in place, to the grid's.
func (d *Drawn) inCells(distances []float32) []float32 {
	for cell := range distances {
		distances[cell] *= float32(d.spacing)
	}
	return distances
}

func (d *Drawn) distancesTo(sites []lattice.Site) []float32 {
	return d.inCells(d.box.DistancesTo(sites, Reach/d.spacing))
}

// thinParts finds the middle of each part that is too thin to block the flow, and is not the corner of a thicker one.
func (d *Drawn) thinParts(cover []float32) []lattice.Site {
	least := LeastHalfThickness(len(d.box))
	span := int(math.Ceil(least/d.spacing)) + 1
	height := func(cell int) float32 { return cover[cell] - min(d.distance[cell], 0) }
	var thin, cores []lattice.Site
	for cell, at := range d.box.All() {
		if depth := -float64(d.distance[cell]); depth >= least && depth < least+2*d.spacing {
			cores = append(cores, lattice.Site{Cell: cell, Place: d.box.Center(at)})
		}
		for axis, n := range d.box {
			stride := d.box.Stride(axis)
			if cover[cell] > 0.02 && float64(d.distance[cell]) > -least && at[axis] >= span && at[axis]+span < n &&
				height(cell) >= max(height(cell-stride), height(cell+stride)) && 4*max(cover[cell-span*stride], cover[cell+span*stride]) < cover[cell] {
				if !d.onSkirt(cover, cell, at) {
					thin = append(thin, lattice.Site{Cell: cell, Place: d.box.Center(at)})
				}
				break
			}
		}
	}
	if len(thin) == 0 {
		return nil
	}
	toCore := d.distancesTo(cores)
	return slices.DeleteFunc(thin, func(s lattice.Site) bool { return float64(toCore[s.Cell]) < 1.8*least+d.spacing/2 })
}

// onSkirt reports whether a faint cell is only the soft edge of a thicker part, toward which the cover rises.
func (d *Drawn) onSkirt(cover []float32, cell int, at [3]int) bool {
	for i := 0; i < 2*len(d.box) && cover[cell] < 0.5; i++ {
		axis, side := i/2, 2*(i%2)-1
		if next := cell + side*d.box.Stride(axis); uint(at[axis]+side) < uint(d.box[axis]) && d.distance[next] < d.distance[cell]-float32(d.spacing)/2 && cover[next] > 1.3*cover[cell] {
			return true
		}
	}
	return false
}

func (d *Drawn) smoothed(values []float32) []float32 {
	for axis, n := range d.box {
		before, stride := slices.Clone(values), d.box.Stride(axis)
		for cell, at := range d.box.All() {
			if at[axis] > 0 && at[axis]+1 < n {
				values[cell] = (before[cell-stride] + 2*before[cell] + before[cell+stride]) / 4
			}
		}
	}
	return values
}

// findCentroid takes that of the hollow for a shape that has no end.
func (d *Drawn) findCentroid(cover []float32) {
	volume := 1e-12 // at the lattice's middle, for a frame that is empty
	for axis, n := range d.box {
		d.centroid[axis] = volume * (d.corner[axis] + d.spacing*float64(n)/2)
	}
	for cell, at := range d.box.All() {
		weight := float64(cover[cell])
		if d.hollow {
			weight = 1 - weight
		}
		d.centroid, volume = d.centroid.Plus(weight, d.onGrid(d.box.Center(at))), volume+weight
	}
	d.centroid, d.volume = Vec{}.Plus(1/volume, d.centroid), volume*math.Pow(d.spacing, float64(len(d.box)))
}

// Len is how many numbers it holds.
func (d *Drawn) Len() int { return len(d.distance) }

// Distance implements Outline. Beyond the lattice it is that at the lattice's edge.
func (d *Drawn) Distance(x Vec) (distance float64) {
	var first int
	var part Vec
	for axis, n := range d.box {
		if period := d.Periods[axis]; period > 0 {
			middle := d.corner[axis] + d.spacing*float64(n)/2
			x[axis] = middle + math.Remainder(x[axis]-middle, period)
		}
		at := min(max((x[axis]-d.corner[axis])/d.spacing-0.5, 0), float64(n)-1.0001)
		first, part[axis] = first+int(at)*d.box.Stride(axis), at-math.Floor(at)
	}
	plane := func(first int) float64 {
		v := d.distance[first:]
		low, high := float64(v[0])+part[0]*float64(v[1]-v[0]), float64(v[d.box[0]])+part[0]*float64(v[d.box[0]+1]-v[d.box[0]])
		return low + part[1]*(high-low)
	}
	if distance = plane(first); len(d.box) == 3 {
		distance += part[2] * (plane(first+d.box[0]*d.box[1]) - distance)
	}
	return distance
}

// Bounds implements Outline.
func (d *Drawn) Bounds() (low, high Vec) {
	if d.hollow || d.Periods != (Vec{}) {
		return everywhere()
	}
	high = d.corner
	for axis, n := range d.box {
		high[axis] += d.spacing * float64(n)
	}
	return d.corner, high
}

// Centroid implements Outline.
func (d *Drawn) Centroid() Vec { return d.centroid }

// Radius implements Outline.
func (d *Drawn) Radius() float64 { return d.radius }
