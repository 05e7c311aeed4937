package transport

import (
	"math"

	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
)

const (
	// fastCourant is the cells a step past which the transport takes more care.
	fastCourant = 2.2
	// A flow that has been no faster than briskCourant is unlikely to be fast before it is next asked.
	briskCourant = 0.7 * fastCourant
)

// speedometer measures a forward pass's steps on the device, and decides there whether they are fast.
// A fast flow ends each single step in a projection, which keeps it stable. A nil one is never fast.
type speedometer struct {
	grid    kernels
	speeds  *gpu.Buffer[uint32]
	fast    *gpu.Gate
	highest float64 // cells a step, as last read
	longest float64 // cells a substep, likewise
	stale   bool
	brisk   bool // as of the last restart
}

func newSpeedometer(g kernels) *speedometer {
	return &speedometer{grid: g, speeds: gpu.NewBuffer(g.Device, make([]uint32, 8)), fast: g.Device.NewGate()}
}

func (s *speedometer) close() {
	s.speeds.Release()
	s.fast.Release()
}

func (s *speedometer) block() gpu.Arg { return gpu.Block("Speed", s.speeds) }

// measure takes the velocity of a substep, and the part of a step that it spans.
func (s *speedometer) measure(velocity *gpu.Field, span float64) {
	speeds := s.block()
	s.grid.Run(grid.Strips(s.grid.Box), "speed_measure", nil, speeds, gpu.In("velocity", velocity), gpu.Int("strip", grid.Strip))
	s.grid.Device.Run("speed_judge", nil, []int{1}, speeds, s.fast.Block("Fast"), gpu.Float("threshold", fastCourant), gpu.Float("span", span))
	s.stale = true
}

// courant is the most cells that any step has moved along an axis. It waits for the device.
func (s *speedometer) courant() float64 {
	if s.stale {
		s.read()
	}
	return s.highest
}

// read returns the values of speed.glsl.
func (s *speedometer) read() (values [5]float64) {
	for i, bits := range s.speeds.Download()[:len(values)] {
		values[i] = float64(math.Float32frombits(bits))
	}
	s.highest, s.longest, s.stale = max(s.highest, values[1]), max(s.longest, values[2]), false
	return values
}

// demand returns what speed_demand.comp has just found.
func (s *speedometer) demand() (demand, growth float64) {
	values := s.read()
	return values[3], values[4]
}

func (s *speedometer) anticipate() { s.brisk = s.courant() > briskCourant }

func (s *speedometer) restore(courant float64, fast bool) {
	s.highest = courant
	s.fast.Set(fast)
	s.anticipate()
}

// projectIfFast changes a field in place.
func (s *speedometer) projectIfFast(v *gpu.Field) {
	if s == nil {
		return
	}
	s.fast.When(func() {
		p := s.grid.Projection(nil, v, s.grid.Device.Field(s.grid.Box, 1).Clear(), grid.LooseTolerance)
		defer p.Potential.Release()
		p.Unlikely = !s.brisk
		s.grid.Poisson().Run(p)
	})
}
