package poisson

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"backdraft/shaders/gpu"
	"backdraft/shaders/gpu/gputest"
)

func noisyProjection(d *gpu.Device, own *gpu.Scope, cells []int, tolerance float64) Projection {
	velocity, random := own.Field(cells, len(cells)), rand.New(rand.NewPCG(3, 4))
	values := make([]float32, velocity.Len())
	for i := range values {
		values[i] = float32(1 + random.NormFloat64())
	}
	return Projection{Velocity: velocity.Upload(values), Potential: own.Field(cells, 1).Clear(), Tolerance: tolerance, Tally: NewTally(d)}
}

// maze closes a share of the faces at random, which takes far more iterations than are likely.
func maze(cells []int, share float64) [][]float32 {
	op, random := finest(cells, nil), rand.New(rand.NewPCG(5, 6))
	op.eachFace(func(axis int, _ [3]int, cell, _ int) {
		if random.Float64() < share {
			op.weights[axis][cell] = 0
		}
	})
	return op.weights
}

func TestOneWorkGroupFinishesWhatManyBegan(t *testing.T) {
	d, cells := gputest.Device(t), []int{150, 121}
	for _, open := range [][][]float32{nil, maze(cells, 0.15)} {
		s, own := New(d, cells, open), d.Scope()
		var results [2][]float32
		var iterations [2]int
		for i, unlikely := range []bool{false, true} {
			p, before := noisyProjection(d, own, cells, 1e-4), d.Traffic()
			p.Unlikely = unlikely
			if s.Run(p); d.Traffic().Since(before).ReadBacks > 0 {
				t.Error("the solve waited for the device")
			}
			_, iterations[i] = p.Tally.Read()
			results[i] = p.Velocity.Download()
			p.Tally.Release()
		}
		likely := (&solve{Solver: s, Projection: Projection{Tolerance: 1e-4}}).likelyIterations()
		if iterations[0] != iterations[1] || open != nil && iterations[0] <= likely {
			t.Errorf("%v iterations, of which %d were likely", iterations, likely)
		}
		for i, v := range results[0] {
			if !(math.Abs(float64(v-results[1][i])) < 1e-3) {
				t.Fatalf("value %d is %g, and %g by one work group alone", i, v, results[1][i])
			}
		}
		s.Close()
		own.Close()
	}
}

func TestOnAGPUTheHostFinishesALargeSolve(t *testing.T) {
	d, cells := gputest.Device(t), []int{300, 230}
	s, own := New(d, cells, maze(cells, 0.15)), d.Scope()
	defer s.Close()
	defer own.Close()
	var iterations, waits [2]int
	for i, group := range []workGroup{processorGroup, graphicsGroup} {
		s.group = group
		p, before := noisyProjection(d, own, cells, 1e-4), d.Traffic()
		s.Run(p)
		waits[i] = d.Traffic().Since(before).ReadBacks
		_, iterations[i] = p.Tally.Read()
		p.Tally.Release()
	}
	if iterations[0] != iterations[1] || waits[0] != 0 || waits[1] < 2 {
		t.Errorf("a processor's limits and a GPU's take %v iterations, and wait %v times", iterations, waits)
	}
}

// This one takes more turns than llvmpipe allows a thread in one dispatch.
func TestALongSolveIsNotCutShort(t *testing.T) {
	d, cells := gputest.Device(t), []int{150, 121}
	s, own := New(d, cells, maze(cells, 0.35)), d.Scope()
	defer s.Close()
	defer own.Close()
	p := noisyProjection(d, own, cells, 1e-9)
	defer p.Tally.Release()
	op := finest(cells, maze(cells, 0.35))
	before := divergence(op, p.Velocity)
	s.Limit, p.Unlikely = 400, true
	s.Run(p)
	_, iterations := p.Tally.Read()
	if left := divergence(op, p.Velocity) / before; !(left < 1e-4) || iterations < 200 {
		t.Errorf("%d iterations left %g of the divergence", iterations, left)
	}
}

func TestAShutGateHoldsAWholeSolveBack(t *testing.T) {
	d := gputest.Device(t)
	gate, own := d.NewGate(), d.Scope()
	defer gate.Release()
	defer own.Close()
	for _, cells := range [][]int{{40, 30}, {150, 121}, {900, 600}} {
		s, p := New(d, cells, nil), noisyProjection(d, own, cells, 1e-2)
		for _, open := range []bool{false, true, false} {
			before := p.Velocity.Download()
			gate.Set(open)
			if gate.When(func() { s.Run(p) }); slices.Equal(before, p.Velocity.Download()) == open {
				t.Errorf("%v: the gate's being open is %v, and so is the velocity's being unchanged", cells, open)
			}
		}
		if solves, _ := p.Tally.Read(); solves != 1 {
			t.Errorf("%v: %d solves were counted", cells, solves)
		}
		p.Tally.Release()
		s.Close()
	}
}
