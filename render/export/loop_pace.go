package export

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/sim/lattice"
)

// unevenChange is how many times the median frame's change a frame of a loop may have, before the eye takes it for a jump.
const unevenChange = 1.3

// evenTimes slows an uneven loop where it changes most, and hurries the rest to keep its length. It returns the time of each frame
// and of the loop's end, counted in frames. That is nil for a loop that is even, or that must keep time with something else that moves.
func (l *loop) evenTimes(meter changeMeter) []float64 {
	_, ratio := meter.worst()
	camera, weights := l.camera(l.scene), append(slices.Clone(meter.changes), difference(meter.latest, meter.first))
	usual := median(weights)
	if !(ratio > unevenChange) || usual == 0 || l.moving || camera != nil && camera.Moves() {
		return nil
	}
	l.Warn(fmt.Sprintf("the loop's pace is evened out, as one frame changed %.2f times as much as the median one; "+
		"its frames now lie between the steps that they are named for", ratio))
	for i, change := range weights {
		weights[i] = max(change, usual)
	}
	ends := floats.CumSum(make([]float64, len(weights)), weights)
	var times []float64
	for frame := range weights {
		reached := ends[len(ends)-1] * float64(frame) / float64(len(weights))
		i, _ := slices.BinarySearch(ends, reached)
		times = append(times, max(float64(i+1)-(ends[i]-reached)/weights[i], 0))
	}
	return append(times, float64(len(weights)))
}

// retimed gives a frame the values of another time, by carrying the frames on each side of that along the flow.
// Its velocity is for a frame that lasts so many of those.
func (l *loop) retimed(f solve.Frame, time, pace float64) (solve.Frame, error) {
	index, part := math.Modf(time)
	from, to := l.picked[int(index)%len(l.picked)], l.picked[(int(index)+1)%len(l.picked)]
	if !l.has(f.Field, from) || !l.has(f.Field, to) {
		return f, nil
	}
	before, errBefore := l.get(f.Field, from)
	after, errAfter := l.get(f.Field, to)
	moves, err := l.moves(from, to, l.Every)
	if err = cmp.Or(err, errBefore, errAfter); err != nil {
		return f, err
	}
	before.Step = f.Step
	return l.remade(before, func(i int, a *array.Array) *array.Array {
		between := l.grid().Between(a, arraysOf(after)[i], moves, part)
		if f.Field == solve.Velocity {
			lattice.AddScaled(between.Data, float32(pace-1), between.Data)
		}
		return between
	}), nil
}

// changeMeter sums how much each frame of a loop differs from the one before.
type changeMeter struct {
	first, latest *array.Array
	changes       []float64 // from the second frame on
}

func (m *changeMeter) add(frame *array.Array) {
	if m.first == nil {
		m.first = frame
	} else {
		m.changes = append(m.changes, difference(m.latest, frame))
	}
	m.latest = frame
}

// worst returns the frame that changes most, and its change over the median's. That is not a number if nothing changes.
func (m *changeMeter) worst() (frame int, ratio float64) {
	changes := append([]float64{difference(m.latest, m.first)}, m.changes...)
	most := slices.Max(changes)
	return slices.Index(changes, most), most / median(changes)
}

func difference(a, b *array.Array) (sum float64) {
	for i, v := range a.Data {
		sum += math.Abs(float64(v - b.Data[i]))
	}
	return sum
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
