package track

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/assets/array"
)

// leastSpread is the squared size of a spread, over that of the noise in the swirl, below which it is taken for noise.
const leastSpread = 1

// Shift is a measurement of how far the fluid moves between two frames. At each corner of the picture's cells it
// has the chord whose middle lies there, and the precision of that. It takes no more memory than a few fields.
type Shift struct {
	From, To float64 // the frames' times, in the clip's intervals
	Mismatch float64 // of the two pictures at this shift: 0 if they are alike, and 1 if unrelated
	Lost     bool    // the fluid could not be followed
	// Spread holds the amplitudes of the flow's spread, in cells an interval and indexed [y, x]. It is nil with none.
	Spread *array.Array

	chords   [2]plane // of the smooth flow that best suits this pair alone
	spread   [2]plane // their part that a flow in the plane cannot have
	offsets  [2]plane // from the chords to what each node's own pixels say
	evidence evidence

	waves      *Waves
	amplitudes []float64 // for one interval, as are the next two
	prior      *spectrum
	precision  float64
	determined float64
}

func newShift(f *fit, before, after level, from, to float64) *Shift {
	gap := to - from
	s := &Shift{From: from, To: to, chords: f.waves.atNodes(f.amplitudes), waves: f.waves, prior: f.prior.scaled(1 / gap), determined: f.determined}
	s.evidence, s.Mismatch = compare(before, after, s.chords)
	s.amplitudes = floats.ScaleTo(make([]float64, len(f.amplitudes)), 1/gap, f.amplitudes)
	e := &s.evidence
	s.precision = e.coverage(f.waves).typical() * gap * gap
	s.keepSpread()
	s.offsets, e.slope = e.slope, [2]plane{}
	for i, x := range s.offsets[0].values {
		ridge := 1e-3 * (e.xx.values[i] + e.yy.values[i]) // An edge says nothing of the shift along it.
		xx, xy, yy, y := float64(e.xx.values[i]+ridge), float64(e.xy.values[i]), float64(e.yy.values[i]+ridge), float64(s.offsets[1].values[i])
		determinant := max(xx*yy-xy*xy, 1e-60)
		s.offsets[0].values[i], s.offsets[1].values[i] = float32((xy*y-yy*float64(x))/determinant), float32((xy*float64(x)-xx*y)/determinant)
	}
	return s
}

// keepSpread sets the spread apart, unless it could be noise.
func (s *Shift) keepSpread() {
	s.spread = [2]plane{newPlane(s.chords[0].w, s.chords[0].h), newPlane(s.chords[0].w, s.chords[0].h)}
	if len(s.waves.families) == 1 {
		return
	}
	own := s.waves.families[spread]
	if floats.Dot(own.of(s.amplitudes), own.of(s.amplitudes))*s.precision < leastSpread*s.determined {
		return
	}
	highest := min(s.prior.highest(spread, s.precision), slices.Max(own.of(s.waves.numbers))/math.Sqrt2)
	w := wavesUpTo(s.waves.axes, 0, highest)
	kept, f := w.from(s.waves, s.amplitudes), w.families[spread]
	clear(kept[:f.first])
	s.Spread = array.New(f.counts[1], f.counts[0])
	for i, a := range f.of(kept) {
		s.Spread.Data[i] = float32(a)
	}
	floats.Scale(s.To-s.From, kept)
	s.spread = w.atNodes(kept)
}

// Fastest is about the most cells that the fluid moves along an axis in one interval.
func (s *Shift) Fastest() (fastest float64) {
	for _, p := range s.chords {
		fastest = max(fastest, float64(quantile(p.values, 0.995)), -float64(quantile(p.values, 0.005)))
	}
	return fastest / (s.To - s.From)
}

// Stream is the mean speed along an axis, in cells an interval.
func (s *Shift) Stream(axis int) float64 {
	return math.Abs(s.chords[axis].sum()) / float64(len(s.chords[axis].values)) / (s.To - s.From)
}

// Still is the loss of fluid at rest.
func (s *Shift) Still() float64 {
	rest := Field{Faces: array.OnFaces([]int{2, 2})}
	return s.Compare([]Field{rest, rest}, []Field{rest.Zero(), rest.Zero()}, 1).Loss
}

// Crossing is how fast the fluid crosses one side of the picture, as a share of its speed everywhere, and in cells
// an interval. Where the pictures are blank, it counts as not crossing.
func (s *Shift) Crossing(axis int, upper bool) (share, speed float64) {
	e, like := s.evidence, s.chords[0]
	var across, all, rim, weights float64
	for i := range like.values {
		weight := float64(e.xx.values[i] + e.yy.values[i])
		all += weight * (math.Pow(float64(s.chords[0].values[i]), 2) + math.Pow(float64(s.chords[1].values[i]), 2))
		weights += weight
	}
	last, step, along := like.w-1, 1, like.h
	if axis == 1 {
		last, step, along = like.h-1, like.w, like.w
	}
	depth := max(last/8, 2)
	for k := range along {
		first, inward := k*(like.w+1-step), step
		if upper {
			first, inward = first+last*step, -step
		}
		weight := 0.0
		for d := range depth {
			weight += float64(e.xx.values[first+d*inward]+e.yy.values[first+d*inward]) / float64(depth)
		}
		across, rim = across+weight*math.Pow(float64(s.chords[axis].values[first]), 2), rim+weight
	}
	across /= max(rim, 0.3*weights/float64(last+1), 1e-30)
	return math.Sqrt(across * weights / max(all, 1e-30)), math.Sqrt(across) / (s.To - s.From)
}

// Prior is what some shifts in a row say of the flow in the plane at their start, in cells an interval.
type Prior struct {
	*Waves               // those that the shifts can tell from noise
	Guess      []float64 // the amplitudes of the first pair alone
	Variances  []float64 // that the footage leads one to expect of each
	Precision  float64   // of an amplitude, from all the shifts
	Determined float64   // how many amplitudes one pair determines
}

// PriorOf sums up some shifts.
func PriorOf(shifts []*Shift) (p Prior) {
	first, highest := shifts[0], 0.0
	for _, s := range shifts {
		p.Precision, p.Determined = p.Precision+s.precision, p.Determined+s.determined/float64(len(shifts))
	}
	for _, s := range shifts {
		highest = max(highest, s.prior.highest(swirl, p.Precision))
	}
	p.Waves = wavesUpTo(first.waves.axes, min(highest, slices.Max(first.waves.numbers)/math.Sqrt2))
	p.Guess, p.Variances = p.from(first.waves, first.amplitudes), make([]float64, p.Len())
	for _, s := range shifts {
		floats.AddScaled(p.Variances, 1/float64(len(shifts)), s.prior.of(p.Waves))
	}
	return p
}
