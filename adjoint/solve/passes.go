package solve

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"backdraft/adjoint"
	"backdraft/adjoint/control"
	"backdraft/adjoint/goal"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// run says how to make a forward pass.
type run struct {
	until   int
	history *sim.History          // filled, if a backward pass may follow
	outcome *outcome              // filled as the pass goes, unless nil
	limit   float64               // of the Courant number, past which the flow counts as blown up; 0 for half the box
	still   bool                  // nothing moves, so the goals can be compared with the start
	steer   func(*sim.Flow) error // before every step
	look    func(*sim.Flow) error // at every step; its time is not counted
	// recording, unless nil, is filled with the scene's replay.
	recording *recording
}

// seen reports whether the flow's speed is checked at a step where the host compares no goal. That waits for the device, so a pass that nobody watches seldom does.
func (r run) seen(step int) bool {
	const every = 10
	return r.look != nil || r.steer != nil || step == r.until || step%every == 0
}

// outcome is what a forward pass found.
type outcome struct {
	goals       []goal.Entry
	verdicts    []goal.Verdict // one a goal
	loss, guide float64
	floor       float64 // see goal.Verdict
	courant     float64
	seconds     float64
	recording   *recording // nil unless one was asked for
}

func (l *level) forward(ctx context.Context, s *scene.Scene, r run) (*outcome, error) {
	if r.recording != nil && !r.still {
		return r.recording.fill(ctx, l, s, r)
	}
	clock := startClock(l.grid.Device)
	flow, err := sim.NewFlowFrom(l.grid, s, l.developed)
	if err != nil {
		return nil, err
	}
	defer flow.Close()
	if flow.History = r.history; r.history != nil {
		r.history.Reset()
	}
	if r.limit == 0 {
		r.limit = float64(slices.Max(l.Cells)) / 2
	}
	r.still = r.still && !slices.ContainsFunc(l.goals, func(g goal.Entry) bool { _, lasts := g.Goal.(goal.Lasting); return lasts })
	o := cmp.Or(r.outcome, &outcome{})
	o.goals, o.verdicts = l.goals, make([]goal.Verdict, len(l.goals))
	for ; ; flow.Step() {
		step := flow.At()
		if r.seen(step) || slices.ContainsFunc(l.goals, func(g goal.Entry) bool { return g.Step() == step && !isQueued(g) }) {
			if o.courant = flow.Courant(); o.courant > r.limit {
				return nil, l.blownUp(step)
			}
		}
		keepSmoke := flow.Restarted() && step < l.lastSmoke
		for i, g := range l.goals {
			if lasting, ok := g.Goal.(goal.Lasting); ok && step <= g.Step() {
				lasting.Watch(flow)
			}
			if g.Step() == step || r.still {
				o.compare(i, flow, r.history != nil)
				keepSmoke = keepSmoke || g.OnSmoke
			}
		}
		if keepSmoke && r.history != nil {
			flow.RecordSmoke()
		}
		if r.look != nil {
			err = clock.without(func() error { return r.look(flow) })
		}
		if err := errors.Join(err, l.failure(ctx, r.history)); err != nil {
			return nil, err
		}
		if step == r.until || r.still {
			flow.Queue.Flush()
			o.seconds = clock.seconds()
			return o, l.grid.Device.Err()
		}
		if r.steer != nil {
			if err := r.steer(flow); err != nil {
				return nil, err
			}
		}
	}
}

func isQueued(g goal.Entry) bool {
	_, is := g.Goal.(goal.Queued)
	return is
}

// compare adds a goal's verdict by the time that the flow's queue is flushed. Without derivatives, memory does not grow with the goals.
func (o *outcome) compare(i int, flow *sim.Flow, derive bool) {
	if queued, ok := o.goals[i].Goal.(goal.Queued); ok {
		queued.Send(flow, derive, func(verdict goal.Verdict) { o.add(i, verdict) })
		return
	}
	verdict := o.goals[i].Compare(flow)
	if !derive {
		verdict.BySmoke, verdict.ByVelocity = nil, nil
	}
	o.add(i, verdict)
}

func (o *outcome) add(i int, verdict goal.Verdict) {
	o.verdicts[i] = verdict
	o.loss += verdict.Loss
	o.guide += verdict.Guide
	o.floor += verdict.Floor
}

// forces lists the mean force of each goal for one.
func (o *outcome) forces() (means []float64) {
	for i, g := range o.goals {
		if g.Table == "force" {
			means = append(means, o.verdicts[i].Force)
		}
	}
	return means
}

func (l *level) failure(ctx context.Context, history *sim.History) error {
	if history != nil && history.Err() != nil {
		return history.Err()
	}
	if err := l.grid.Device.Err(); err != nil {
		return err
	}
	return ctx.Err()
}

// runBack says how to make a backward pass.
type runBack struct {
	from      int
	until     int // the step below which no gatherer needs it
	history   *sim.History
	gatherers []control.Gatherer
	look      func(*adjoint.Backward) error // at every step; its time is not counted
}

// backward follows a forward pass. It returns the adjoint where it ends, and the seconds that it took.
func (l *level) backward(ctx context.Context, s *scene.Scene, o *outcome, r runBack) (lattice.Vectors, float64, error) {
	g, clock := l.grid, startClock(l.grid.Device)
	back := adjoint.NewBackward(g, s, r.history, r.from)
	defer back.Close()
	for {
		step := back.At()
		for i, each := range l.goals {
			if each.Step() == step {
				l.inject(back, o.verdicts[i])
			}
			if lasting, ok := each.Goal.(goal.Lasting); ok && step <= each.Step() {
				lasting.AddDerivatives(back)
			}
		}
		for _, each := range r.gatherers {
			if each.Visit != nil {
				each.Visit(back)
			}
		}
		var err error
		if r.look != nil {
			err = clock.without(func() error { return r.look(back) })
		}
		if err := errors.Join(err, l.failure(ctx, r.history)); err != nil {
			return g.Box.Vectors(), 0, err
		}
		if step <= max(l.developed.Step, r.until) {
			return g.Take(back.Velocity()), clock.seconds(), nil
		}
		back.Step(func(velocity, adjoint *gpu.Field) {
			for _, each := range r.gatherers {
				if each.Step != nil {
					each.Step(step-1, velocity, adjoint)
				}
			}
		})
	}
}

func (l *level) inject(back *adjoint.Backward, verdict goal.Verdict) {
	var byVelocity, bySmoke *gpu.Field
	if verdict.ByVelocity != nil {
		byVelocity = l.grid.Upload(verdict.ByVelocity)
		defer byVelocity.Release()
	}
	if verdict.BySmoke != nil {
		bySmoke = l.grid.UploadCells(verdict.BySmoke)
		defer bySmoke.Release()
	}
	back.Add(byVelocity, bySmoke)
}

// clock times work on a device.
type clock struct {
	device *gpu.Device
	began  time.Time
}

func startClock(d *gpu.Device) *clock { return &clock{d, time.Now()} }

func (c *clock) seconds() float64 {
	c.device.Finish()
	return time.Since(c.began).Seconds()
}

func (c *clock) without(other func() error) error {
	c.device.Finish()
	paused := time.Now()
	defer func() { c.began = c.began.Add(time.Since(paused)) }()
	return other()
}
