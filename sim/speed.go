package sim

import (
	"math"

	"backdraft/shaders/gpu"
)

const (
	// fastCourant is the cells a step past which the transport takes more care.
	fastCourant = 2.2
	// A flow that has been no faster than briskCourant is unlikely to be fast before it is next asked.
	briskCourant = 0.7 * fastCourant
)

// speedometer measures a forward pass's steps on the device, and decides there whether they are fast.
// A fast flow traces single steps by RK4 and ends each in a projection, which keeps it stable. A nil one is never fast.
type speedometer struct {
	grid    *Grid
	speeds  *gpu.Buffer[uint32]
	fast    *gpu.Gate
	highest float64 // as last read
	stale   bool
	brisk   bool // as of the last restart
}

func newSpeedometer(g *Grid) *speedometer {
	return &speedometer{grid: g, speeds: gpu.NewBuffer(g.Device, make([]uint32, 4)), fast: g.Device.NewGate()}
}

func (s *speedometer) close() {
	s.speeds.Release()
	s.fast.Release()
}

func (s *speedometer) measure(velocity *gpu.Field) {
	speeds := gpu.Block("Speed", s.speeds)
	s.grid.run(Strips(s.grid.Box), "speed_measure", nil, speeds, gpu.In("velocity", velocity), gpu.Int("strip", Strip))
	s.grid.Device.Run("speed_judge", nil, []int{1}, speeds, s.fast.Block("Fast"), gpu.Float("threshold", fastCourant))
	s.stale = true
}

// courant is the most cells that any step has moved along an axis. It waits for the device.
func (s *speedometer) courant() float64 {
	if s.stale {
		s.highest, s.stale = max(s.highest, float64(math.Float32frombits(s.speeds.Download()[1]))), false
	}
	return s.highest
}

func (s *speedometer) anticipate() { s.brisk = s.courant() > briskCourant }

func (s *speedometer) restore(courant float64, fast bool) {
	s.highest = courant
	s.fast.Set(fast)
	s.anticipate()
}

// either sends the kernels of a slow step and of a fast one, of which the device runs one.
func (s *speedometer) either(send func(fast bool)) {
	if s == nil {
		send(false)
		return
	}
	s.fast.Unless(func() { send(false) })
	s.fast.When(func() { send(true) })
}

// projectIfFast changes a field in place.
func (s *speedometer) projectIfFast(v *gpu.Field) {
	if s == nil {
		return
	}
	s.fast.When(func() {
		p := s.grid.projection(nil, v, s.grid.Device.Field(s.grid.Box, 1).Clear(), looseTolerance)
		defer p.Potential.Release()
		p.Unlikely = !s.brisk
		s.grid.Poisson().Run(p)
	})
}
