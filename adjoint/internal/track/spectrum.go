package track

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	ringRatio    = 1.3   // of the wave numbers of neighbouring rings
	steepestFall = 30    // of the variance from one ring to the next: a ring with none could never gain any
	openingFall  = 5     // the same when finer pixels come into view, and may show finer eddies
	largestGain  = 10    // of a ring's variance in one round
	faintestWave = 0.003 // of the noise's variance: a wave with less is not kept
)

// spectrum is the prior on a flow: the variance of a wave's amplitude, for each kind and each ring of wave numbers.
// It is learnt from the footage, so that a flow is smoothed only where noise outweighs it.
type spectrum struct {
	lowest    float64 // the wave number of the first ring
	stream    float64 // the variance of a uniform stream
	variances [2][]float64
}

// newSpectrum expects shifts of about this size, in the longest waves.
func newSpectrum(axes [2]Axis, shift float64) *spectrum {
	s := &spectrum{lowest: 2 * math.Pi / float64(max(axes[0].Length(), axes[1].Length())), stream: shift * shift}
	for kind, share := range []float64{swirl: 1.0 / 30, spread: 1.0 / 3000} {
		s.variances[kind] = make([]float64, s.ring(2*math.Pi)+1)
		s.variances[kind][0] = share * s.stream
	}
	s.limitFall(openingFall)
	return s
}

// scaled is the spectrum of shifts that are this many times as long.
func (s spectrum) scaled(factor float64) *spectrum {
	for kind, variances := range s.variances {
		s.variances[kind] = floats.ScaleTo(make([]float64, len(variances)), factor*factor, variances)
	}
	return &s
}

func (s *spectrum) ring(number float64) int {
	return int(math.Log(max(number/s.lowest, 1))/math.Log(ringRatio) + 0.25)
}

func (s *spectrum) limitFall(fall float64) {
	for _, variances := range s.variances {
		for i := 1; i < len(variances); i++ {
			variances[i] = max(variances[i], variances[i-1]/fall)
		}
	}
}

// of returns the variance of each amplitude. It is zero for a stream through a wall.
func (s *spectrum) of(w *Waves) []float64 {
	variances := make([]float64, w.Len())
	for axis, a := range w.axes {
		if a.Periodic {
			variances[axis] = s.stream
		}
	}
	for _, f := range w.families {
		for i, k := range f.of(w.numbers) {
			if k > 0 {
				variances[f.first+i] = s.variances[f.kind][s.ring(k)]
			}
		}
	}
	return variances
}

// highest is the wave number past which measurements of this precision say next to nothing.
func (s *spectrum) highest(kind kind, precision float64) float64 {
	ring := 0
	for ring < len(s.variances[kind]) && s.variances[kind][ring]*precision > faintestWave {
		ring++
	}
	return s.lowest * math.Pow(ringRatio, float64(ring)-0.25)
}

// learn moves each ring's variance toward the one that makes the measurements likeliest, by MacKay's rule
// (1992), given the amplitudes that fit them best. It returns how many of the swirl's the measurements determine.
func (s *spectrum) learn(w *Waves, amplitudes []float64, c coverage) (determined float64) {
	for _, f := range w.families {
		variances, own := s.variances[f.kind], f.of(amplitudes)
		squares, counts := make([]float64, len(variances)), make([]float64, len(variances))
		for i, k := range f.of(w.numbers) {
			if k > 0 {
				squares[s.ring(k)] += own[i] * own[i]
				counts[s.ring(k)]++
			}
		}
		for i, variance := range slices.Backward(variances) {
			known := c.known(variance)
			if counts[i] > 0 && known > 0 {
				gain := squares[i] / (variance * counts[i] * known)
				variances[i] *= min(max(math.Pow(gain, 1.7-0.7*known/c.share), 1.0/largestGain), largestGain)
			}
			if i+1 < len(variances) {
				variances[i] = max(variances[i], variances[i+1], 1e-14*s.stream)
			}
			if f.kind == swirl {
				determined += counts[i] * known
			} else {
				variances[i] = min(variances[i], s.variances[swirl][i])
			}
		}
	}
	s.limitFall(steepestFall)
	return determined + streams
}

// coverage says how much the measurements say of a wave, in equal parts of the picture from the blankest to the richest.
type coverage struct {
	precisions [16]float64 // of an amplitude, if its whole period were like that part
	share      float64     // of that period, which the picture fills
}

// known is the share of a wave of this variance that the measurements determine.
func (c coverage) known(variance float64) (share float64) {
	for _, precision := range c.precisions {
		share += variance * precision / (1 + variance*precision)
	}
	return share * c.share / float64(len(c.precisions))
}

// typical is the precision of an amplitude where there are measurements.
func (c coverage) typical() (precision float64) {
	for _, p := range c.precisions {
		precision += p / float64(len(c.precisions))
	}
	return precision
}
