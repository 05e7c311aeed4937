package plan

import (
	"math"
	"slices"

	"backdraft/assets/array"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// AddForce adds to some spans the winds that are nearest to a force, in cells a step².
func (p *Planner) AddForce(flow *sim.Flow, force lattice.Vectors, from, to int) {
	table := p.scene.Wind.Table
	count, dim := table.Strengths.Shape[1], len(force)
	for axis, strengths := range p.fit(flow.Wind(), force) {
		for span := from; span < to; span++ {
			for wind, v := range strengths {
				table.Strengths.Data[(span*count+wind)*dim+axis] += v / float32(flow.Wind().Gain())
			}
		}
	}
}

// spacing is that of Gaussian winds on a lattice, along each axis, or nil for other winds.
func spacing(table *scene.Winds) (gaps []float64) {
	box := lattice.Box(table.Lattice)
	if table.Kind() != scene.Gaussian || box == nil || slices.Min(box) < 2 {
		return nil
	}
	for axis, n := range box {
		last := table.Centers.Data[(n-1)*box.Stride(axis)*len(box)+axis]
		gaps = append(gaps, float64(last-table.Centers.Data[axis])/float64(n-1))
	}
	if !(slices.Min(gaps) > 0) {
		return nil
	}
	return gaps
}

// Under returns the region that a scene's winds cover. That is r itself, unless they were laid out for another.
func (r Region) Under(s *scene.Scene) Region {
	table, under, differs := s.Wind.Table, wholeDomain(s.Domain.Dim()), false
	for axis, gap := range spacing(table) {
		side, low := s.Domain.Extent()[axis], float64(table.Centers.Data[axis])-gap/2
		if low > gap/100 {
			under.low[axis] = low / side
		}
		if high := low + gap*float64(table.Lattice[axis]); high < side-gap/100 {
			under.high[axis] = high / side
		}
		differs = differs || math.Abs(under.low[axis]-r.low[axis])+math.Abs(under.high[axis]-r.high[axis]) > 1e-4
	}
	if differs {
		return under
	}
	return r
}

// WindsUnder is the region that a scene's winds cover.
func WindsUnder(s *scene.Scene) Region { return wholeDomain(s.Domain.Dim()).Under(s) }

// mostGrowth is how many times the winds that a scene asks for a joined table may have.
const mostGrowth = 4

// Join returns winds that blow exactly as the old ones until a time, and then have the spans of a calm table.
// The old lattice grows to cover the calm one. It returns nil if the two cannot be joined.
func Join(old, calm *scene.Winds, until float64) *scene.Winds {
	joined, shift := grown(old, calm)
	if joined == nil {
		return nil
	}
	const sameTime = 1e-9
	joined.Times = slices.DeleteFunc(slices.Clone(old.Times), func(t float64) bool { return t > until-sameTime })
	kept := min(len(joined.Times), len(old.Times)-1)
	joined.Times = append(joined.Times, until)
	joined.Times = append(joined.Times, slices.DeleteFunc(slices.Clone(calm.Times), func(t float64) bool { return t < until+sameTime })...)
	box, dim := lattice.Box(joined.Lattice), len(joined.Lattice)
	joined.Strengths = array.New(len(joined.Times)-1, box.Count(), dim)
	for wind, at := range lattice.Box(old.Lattice).All() {
		to := 0
		for axis := range box {
			to += (at[axis] + shift[axis]) * box.Stride(axis)
		}
		for span := range kept {
			copy(joined.Strengths.Data[(span*box.Count()+to)*dim:][:dim], old.Strengths.Data[(span*old.Strengths.Shape[1]+wind)*dim:])
		}
	}
	return joined
}

// grown returns the places of the old winds with more around them, and how many now come first along each axis.
func grown(old, calm *scene.Winds) (table *scene.Winds, shift [3]int) {
	if old.Kind() == scene.Spectral && calm.Kind() == scene.Spectral && slices.Equal(old.Lattice, calm.Lattice) {
		return &scene.Winds{Lattice: old.Lattice, Split: true}, shift
	}
	gaps, box := spacing(old), lattice.Box(slices.Clone(old.Lattice))
	if gaps == nil || calm.Kind() != scene.Gaussian {
		return nil, shift
	}
	dim, oldPlaces, calmPlaces := len(box), old.Centers.Data, calm.Centers.Data
	for axis, gap := range gaps {
		shift[axis] = max(int(math.Round(float64(oldPlaces[axis]-calmPlaces[axis])/gap)), 0)
		beyond := calmPlaces[len(calmPlaces)-dim+axis] - oldPlaces[len(oldPlaces)-dim+axis]
		box[axis] += shift[axis] + max(int(math.Round(float64(beyond)/gap)), 0)
	}
	if box.Count() > mostGrowth*len(calm.Radii.Data) {
		return nil, shift
	}
	table = &scene.Winds{Lattice: box, Centers: array.New(box.Count(), dim), Radii: array.New(box.Count()), Split: true}
	for wind, at := range box.All() {
		table.Radii.Data[wind] = old.Radii.Data[0]
		for axis, gap := range gaps {
			k := at[axis] - shift[axis]
			nearest := min(max(k, 0), old.Lattice[axis]-1)
			table.Centers.Data[wind*dim+axis] = oldPlaces[nearest*lattice.Box(old.Lattice).Stride(axis)*dim+axis] + float32(gap*float64(k-nearest))
		}
	}
	return table, shift
}
