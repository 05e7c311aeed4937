package measure

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint/internal/descent"
	"backdraft/adjoint/internal/track"
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

const (
	openingFrames  = 5    // from which a still background is learnt
	longestStretch = 6    // pairs of frames
	mostExcess     = 1.5  // past this, one flow errs more than the pairs do by themselves
	retryEvery     = 4    // stretches, after which a longer one is tried again
	mostIterations = 40   // of one stretch
	leastGain      = 0.02 // in two iterations, of what separates the flow from the pairs' own
	memory         = 12   // L-BFGS's past steps
)

// State is all that a measurement needs to go on. Checkpoints hold it, so its fields keep their names and types.
type State struct {
	Flow      scene.Measurement
	Next      int       // the frame at which the next stretch starts
	Covered   int       // the last frame that a stretch explains
	Pairs     int       // that the next stretch tries to span
	Steady    float64   // of the latest stretch that could tell
	Viscosity float64   // in the world's units
	Lost      []float64 // the times of the frames after which the fluid could not be followed
	Mismatch  float64   // the least of any pair of frames: 0 if they are alike, and 1 if unrelated
}

// Sound reports whether a measurement can go on from the state.
func (s *State) Sound() bool {
	return s.Next >= 0 && s.Covered >= s.Next && s.Pairs >= 1 && s.Viscosity >= 0 && (len(s.Flow.Stretches) == 0 || s.Flow.Check() == nil)
}

// Measurer fits a clip's stretches in turn. It holds a few frames, however many there are.
type Measurer struct {
	State
	// Iterations is the most that a stretch may take.
	Iterations int
	// Improved receives the loss after each iteration, and Done is called whenever State has changed.
	Improved func(loss float64) error
	Done     func() error
	Status   func(string)

	box
	source  *source
	tracker *track.Tracker
	queue   []*track.Shift // from frame Next on
	trial   *scene.Stretch // the best so far of the stretch under way
}

// New starts at the first frame.
func New(ctx context.Context, d *gpu.Device, s *scene.Scene) (*Measurer, error) {
	source, err := newSource(ctx, d, s)
	if err != nil {
		return nil, err
	}
	m := &Measurer{box: box{d, s.Clone(), axesOf(s.Domain.Cells, s.Boundary)}, source: source, Iterations: mostIterations}
	m.Pairs, m.Viscosity, m.Mismatch = longestStretch, s.Domain.Viscosity, 1
	for axis, a := range m.axes {
		m.Flow.Cells[axis], m.Flow.Margins[axis], m.Flow.Periodic[axis] = a.Cells, a.Margin, a.Periodic
	}
	if limit := s.Solve.Iterations; limit != nil {
		m.Iterations = min(*limit, mostIterations)
	}
	return m, nil
}

// Frames is how many frames are to be fitted.
func (m *Measurer) Frames() int { return m.source.fitted() }

// Unfitted is how many of those frames the result so far does not reach.
func (m *Measurer) Unfitted() int {
	reached := m.Covered
	if m.trial != nil {
		reached = slices.Index(m.source.times, m.trial.To)
	}
	return max(m.Frames()-1-reached, 0)
}

func settingOf(s *scene.Scene, axes [2]track.Axis) track.Setting {
	return track.Setting{Axes: axes, Particles: s.Footage.Particles, Spreads: s.Footage.Particles && !s.Footage.Planar}
}

// Run goes on from State to the last frame that is fitted.
func (m *Measurer) Run(ctx context.Context) error {
	if m.Covered >= m.Frames()-1 {
		return nil
	}
	m.scene.Domain.Viscosity = m.Viscosity
	err := m.eachShift(ctx, m.Frames(), func(s *track.Shift) error {
		if s == nil {
			return m.skip(ctx)
		}
		m.Mismatch = min(m.Mismatch, s.Mismatch)
		if s.Lost {
			err := m.skip(ctx)
			if err == nil {
				m.Lost = append(m.Lost, s.From)
			}
			return err
		}
		var err error
		for m.queue = append(m.queue, s); err == nil && len(m.queue) >= m.Pairs; {
			err = m.fitNext(ctx)
		}
		return err
	})
	if err != nil {
		return err
	}
	return m.drain(ctx)
}

// skip fits the shifts that wait, and goes on past the next, which no flow explains.
func (m *Measurer) skip(ctx context.Context) error {
	if err := m.drain(ctx); err != nil {
		return err
	}
	m.Next += len(m.queue) + 1
	m.queue, m.Covered = nil, m.Next
	return nil
}

// eachShift tracks the frames from Next up to a count. From one double frame to the next, the shift is nil.
func (m *Measurer) eachShift(ctx context.Context, count int, visit func(*track.Shift) error) error {
	m.say("looking at the first frames")
	opening, err := m.source.opening(ctx, min(openingFrames, m.Frames()))
	if err != nil {
		return err
	}
	m.tracker = track.New(ctx, settingOf(m.scene, m.axes), opening)
	if m.scene.Footage.Particles || len(opening) == openingFrames { // That of less dye holds the frames themselves, and would flatter their score.
		m.Flow.Background = m.tracker.Background(opening[0].Pixels)
	}
	frame, first := -1, m.Next
	return m.source.each(ctx, count, func(p track.Picture) error {
		if frame++; frame <= first {
			if frame == first && first > 0 {
				m.tracker.Restart(p)
			}
			return nil
		}
		if m.source.startsPair(frame) {
			m.tracker.Restart(p)
			return visit(nil)
		}
		m.say(fmt.Sprintf("tracking frame %d of %d", frame+1, m.Frames()))
		shift, err := m.tracker.Next(ctx, p)
		if err != nil {
			return err
		}
		return visit(shift)
	})
}

func (m *Measurer) say(words string) {
	if m.Status != nil {
		m.Status(words)
	}
}

// drain fits stretches until every shift that waits is explained.
func (m *Measurer) drain(ctx context.Context) (err error) {
	for err == nil && m.Covered < m.Next+len(m.queue) {
		err = m.fitNext(ctx)
	}
	return err
}

// reach is how many of the waiting pairs a stretch can span before fluid has come round through the margins.
func (m *Measurer) reach() int {
	pairs := min(m.Pairs, len(m.queue))
	for axis, a := range m.axes {
		if margins := float64(a.Length() - a.Cells); a.Periodic && margins > 0 {
			pairs = min(pairs, max(int(margins/(m.queue[0].Stream(axis)+1e-3)), 1))
		}
	}
	return pairs
}

// fitNext fits the next stretch, and halves it for as long as no one flow explains it.
func (m *Measurer) fitNext(ctx context.Context) error {
	pairs := m.reach()
	for {
		m.say(fmt.Sprintf("fitting frames %d to %d of %d", m.Next+1, m.Next+pairs+1, m.Frames()))
		excess, v, err := m.descend(ctx, m.queue[:pairs])
		if err != nil {
			return err
		}
		if m.Steady = v.steady; m.viscous() && pairs > 1 {
			m.Viscosity = v.viscosity * m.speed() * m.cellSize()
			m.scene.Domain.Viscosity = m.Viscosity
		}
		if pairs == 1 || excess <= mostExcess {
			break
		}
		pairs /= 2
		m.Pairs = pairs
	}
	m.Flow, m.trial = *m.Result(), nil
	m.Covered = m.Next + pairs
	done := pairs - (pairs+1)/3
	m.Next, m.queue = m.Next+done, slices.Clone(m.queue[done:])
	if len(m.Flow.Stretches)%retryEvery == 0 {
		m.Pairs = min(2*m.Pairs, longestStretch)
	}
	return m.Done()
}

// viscous reports whether the viscosity is among the unknowns. It is fitted once, so that all stretches share it.
func (m *Measurer) viscous() bool {
	return m.scene.Varies(scene.VaryViscosity) && len(m.Flow.Stretches) == 0
}

var errBlownUp = errors.New("the flow that was measured blew up when it was simulated; use fewer domain.cells")

// descend returns the excess of the best flow for some shifts.
func (m *Measurer) descend(ctx context.Context, shifts []*track.Shift) (excess float64, best values, err error) {
	f, err := newFit(m.box, shifts, m.Steady, m.viscous())
	if err != nil {
		return 0, best, err
	}
	defer f.Close()
	objective := func(x []float64) (float64, func() ([]float64, error), error) { return f.Evaluate(ctx, x) }
	search, x := &descent.Search{Memory: memory, MaxStep: 1}, make([]float64, f.Len())
	loss, gradient, err := objective(x)
	if err == nil && gradient == nil && len(shifts) == 1 {
		err = errBlownUp
	}
	if err != nil || gradient == nil {
		return math.Inf(1), f.valuesAt(x), err
	}
	search.Trail = []descent.Point{{X: x, Loss: loss}}
	for losses := []float64{}; ; {
		point := search.Best()
		excess, best, losses = f.excess, f.valuesAt(point.X), append(losses, point.Loss)
		m.trial = new(f.stretchOf(best))
		n := len(losses)
		if n <= m.Iterations {
			err = m.Improved(point.Loss)
		}
		noise := f.prior.Determined * float64(len(shifts)) / f.still
		if err != nil || n >= m.Iterations || n > 2 && losses[n-3]-point.Loss < leastGain*max(excess, 0.5)*noise {
			return excess, best, err
		}
		if n == 1 { // The unknowns are scaled so that the gradient is about the right step.
			if point.Gradient, err = gradient(); err != nil {
				return 0, best, err
			}
			search.Stride = floats.Norm(point.Gradient, 2)
		}
		if moved, err := search.Step(objective); err != nil || !moved {
			return excess, best, err
		}
	}
}

// Result is the flow so far, with the stretch under way. It is nil before the first.
func (m *Measurer) Result() *scene.Measurement {
	flow := m.Flow
	if m.trial != nil {
		flow.Stretches, flow.Spreads = append(slices.Clone(flow.Stretches), *m.trial), slices.Clone(flow.Spreads)
		for i := range flow.Stretches {
			flow.Stretches[i].To = min(flow.Stretches[i].To, m.trial.To)
		}
		for _, s := range m.queue {
			if n := len(flow.Spreads); s.Spread != nil && s.To <= m.trial.To && (n == 0 || s.From > flow.Spreads[n-1].From) {
				flow.Spreads = append(flow.Spreads, scene.Spread{From: s.From, To: s.To, Amplitudes: s.Spread})
			}
		}
	}
	if len(flow.Stretches) == 0 {
		return nil
	}
	return &flow
}

// Scene returns the scene with the start of the result so far as its initial velocity. One that is Measured gets the rest too.
func (m *Measurer) Scene() *scene.Scene {
	s := m.scene.Clone()
	s.Domain.Viscosity = m.Viscosity
	if flow := m.Result(); flow != nil {
		first := flow.Stretches[0]
		faces := m.facesOf(first, first.Start)
		faces = array.Faces{m.cropped(faces[0]), m.cropped(faces[1])}
		if len(flow.Spreads) > 0 && flow.Spreads[0].From == 0 {
			addFaces(faces, 1, track.SpreadFaces(m.axes, flow.Spreads[0].Amplitudes))
		}
		if s.Velocity, s.Vortices = (&scene.Velocity{Faces: scaledFaces(m.speed(), faces)}), nil; s.Measured() {
			s.Footage.Flow = flow
		}
	}
	return s
}

// FirstFit returns the loss of the first stretch, for an optimiser or a check of the caller's.
func (m *Measurer) FirstFit(ctx context.Context) (*Fit, error) {
	err := m.eachShift(ctx, min(m.Frames(), longestStretch+1), func(s *track.Shift) error {
		if n := len(m.queue); s != nil && !s.Lost && (n == 0 || m.queue[n-1].To == s.From) {
			m.queue = append(m.queue, s)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return newFit(m.box, m.queue[:m.reach()], 0, m.viscous())
}
