package track

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/assets/array"
)

const (
	shortestWave   = 2.5 // cells
	pixelsPerWave  = 8   // fewer cannot be told from noise
	expectedShift  = 15  // pixels
	coarseRounds   = 4   // of comparing and settling, on each level
	finestRounds   = 5
	settleSteps    = 25
	followedLevels = 2   // that are enough, from the shift of the pair before
	lostTrack      = 1.3 // times that pair's mismatch, past which a search starts afresh
	unrelated      = 0.8 // a mismatch past which a pair may show no common fluid
	doubtful       = 0.4 // a mismatch past which a search may have gone astray
	clearlyBetter  = 0.9 // of its mismatch
	glancePixels   = 8   // to a cell, at most
)

// Setting says what footage shows.
type Setting struct {
	Axes      [2]Axis
	Particles bool
	Spreads   bool // the flow may go through the plane, and so have divergence in it
}

// Picture is one frame.
type Picture struct {
	Time   float64      // in the clip's intervals
	Pixels *array.Array // [y, x] or [y, x, 3], from 0 to about 1
	Mask   *array.Array // [y, x]: 1 on the pixels to ignore; or nil
}

func (s Setting) cells() [2]int { return [2]int{s.Axes[0].Cells, s.Axes[1].Cells} }

// Tracker measures the shift from each frame to the next. It holds one picture, however long the clip.
type Tracker struct {
	Setting
	textured   bool
	dark       bool // the particles are shadows
	background []plane
	waves      []*Waves // for each level of a pyramid

	before []level
	time   float64 // of that picture
	last   *fit
	gap    float64 // between the frames of that fit
}

// fit is a flow that takes one picture to the next.
type fit struct {
	waves      *Waves
	amplitudes []float64
	prior      *spectrum
	mismatch   float64
	determined float64
}

// New starts at the first of two or more pictures, from which it learns any still background.
func New(ctx context.Context, setting Setting, opening []Picture) *Tracker {
	first := channelsOf(opening[0].Pixels)[0]
	t := &Tracker{Setting: setting, textured: !setting.Particles && isTextured(first), dark: setting.Particles && skewOf(first) < 0}
	t.Restart(opening[0])
	for _, l := range t.before {
		highest := []float64{2 * math.Pi / max(shortestWave, pixelsPerWave/float64(l.view.scale))}
		if t.Spreads {
			highest = append(highest, highest[0]/2)
		}
		t.waves = append(t.waves, wavesUpTo(t.Axes, highest...))
	}
	if t.background = t.findBackground(ctx, opening); t.background != nil {
		t.Restart(opening[0])
	}
	return t
}

// Restart makes a picture the one that the next shift is measured from.
func (t *Tracker) Restart(p Picture) { t.before, t.time = t.pyramid(p, t.background), p.Time }

// Next measures the shift to the next picture.
func (t *Tracker) Next(ctx context.Context, p Picture) (*Shift, error) {
	after, gap := t.pyramid(p, t.background), p.Time-t.time
	var f *fit
	if last := t.last; last != nil {
		f = &fit{waves: last.waves, amplitudes: slices.Clone(last.amplitudes), prior: last.prior.scaled(gap / t.gap)}
		floats.Scale(gap/t.gap, f.amplitudes)
		for l := min(followedLevels, len(after)) - 1; l >= 0; l-- {
			t.refine(ctx, f, t.before[l], after[l], t.waves[0], coarseRounds-1-l, l == 0)
		}
	}
	if f == nil || f.mismatch > min(lostTrack*t.last.mismatch, unrelated) {
		if fresh := t.search(ctx, t.before, after, 0); f == nil || fresh.mismatch < f.mismatch {
			f = fresh
		}
	}
	shift := newShift(f, t.before[0], after[0], t.time, p.Time)
	if shift.Lost = t.last != nil && shift.Mismatch > (1+t.last.mismatch)/2; !shift.Lost {
		t.last, t.gap = f, gap
	} else { // The footage may have grown poorer for good, so the next pair is only held to being related.
		t.last.mismatch = max(t.last.mismatch, 2*unrelated-1)
	}
	t.before, t.time = after, p.Time
	return shift, ctx.Err()
}

// Glance is a quick and coarse measurement of one pair.
func Glance(ctx context.Context, setting Setting, from, to Picture) *Shift {
	t := &Tracker{Setting: setting, textured: !setting.Particles && isTextured(channelsOf(from.Pixels)[0])}
	before, after := t.pyramid(from, nil), t.pyramid(to, nil)
	for len(before) > 1 && before[0].view.scale > glancePixels {
		before, after = before[1:], after[1:]
	}
	for _, l := range before {
		t.waves = append(t.waves, wavesUpTo(t.Axes, 2*math.Pi/max(shortestWave, pixelsPerWave/float64(l.view.scale))))
	}
	return newShift(t.search(ctx, before, after, 0), before[0], after[0], from.Time, to.Time)
}

// search fits a flow from the top of two pyramids, where every shift is within a pixel or two, down to a level.
// Where that fails, as with a fast stream in a small picture, it tries again from the likeliest stream.
func (t *Tracker) search(ctx context.Context, before, after []level, finest int) *fit {
	f := t.searchFrom(ctx, [2]float64{}, before, after, finest)
	if f.mismatch < doubtful {
		return f
	}
	fine := min(1, len(before)-1)
	stream, levels := t.likeliestStream(before[fine], after[fine]), min(fine+2, len(before))
	if math.Hypot(stream[0]-f.amplitudes[0], stream[1]-f.amplitudes[1])*float64(before[fine].view.scale) < 1.5 {
		return f
	}
	if other := t.searchFrom(ctx, stream, before[:levels], after[:levels], finest); other.mismatch < clearlyBetter*f.mismatch {
		return other
	}
	return f
}

func (t *Tracker) searchFrom(ctx context.Context, stream [2]float64, before, after []level, finest int) *fit {
	top := t.waves[len(before)-1]
	f := &fit{waves: top, amplitudes: make([]float64, top.Len()), prior: newSpectrum(t.Axes, expectedShift/float64(before[0].view.scale))}
	copy(f.amplitudes, stream[:])
	for l := len(before) - 1; l >= finest; l-- {
		rounds := coarseRounds
		if l == 0 {
			rounds = finestRounds
		}
		f.prior.limitFall(openingFall)
		t.refine(ctx, f, before[l], after[l], t.waves[l], rounds, true)
	}
	return f
}

func (t *Tracker) refine(ctx context.Context, f *fit, before, after level, w *Waves, rounds int, learn bool) {
	f.waves, f.amplitudes = w, w.from(f.waves, f.amplitudes)
	for ; rounds > 0 && ctx.Err() == nil; rounds-- {
		var e evidence
		e, f.mismatch = compare(before, after, w.atNodes(f.amplitudes))
		c := e.coverage(w)
		e.settle(w, f.amplitudes, f.prior.of(w), c.typical(), settleSteps)
		if learn {
			f.determined = f.prior.learn(w, f.amplitudes, c)
		}
	}
}
