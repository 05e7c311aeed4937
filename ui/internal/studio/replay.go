package studio

import (
	"slices"
	"time"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/framecache"
	"backdraft/ui/internal/worker"
)

const (
	cacheBudget = 768 << 20
	// Fields that were not asked for come along while they stay under this, to make switching instant.
	spareBudget = 320 << 20
)

// replay is the latest simulation of the scene under one scheme.
type replay struct {
	framecache.Cache
	plan     framecache.Plan
	flow     int
	scheme   scene.Scheme
	running  bool
	aimless  *scene.Scene // that was run without its keyframes, so that editing those leaves it alone; or nil
	progress float64
	summary  *solve.Summary
	rested   time.Time // until when a solve has the cores to itself
	steps    []int     // of the summary's energy and volume
}

func (t *replay) outdate() {
	t.Outdate()
	t.plan, t.running, t.summary, t.aimless = framecache.Plan{}, false, nil, nil
}

func (s *Studio) outdateReplays() {
	s.workers.replayer.Cancel()
	s.replays[0].outdate()
	s.replays[1].outdate()
}

// Summary returns the figures of the scene's latest replay and the steps that it kept. It is nil until there is one.
func (s *Studio) Summary() (*solve.Summary, []int) { return s.replays[0].summary, s.replays[0].steps }

// OtherSummary is Summary under the scheme that is being compared.
func (s *Studio) OtherSummary() (*solve.Summary, []int) {
	return s.replays[1].summary, s.replays[1].steps
}

// Replaying returns how far the simulation behind the panes has got, if one is running.
func (s *Studio) Replaying() (progress float64, running bool) {
	for _, t := range s.replays {
		if t.running {
			return t.progress, true
		}
	}
	return 0, false
}

// needed lists the fields on show that only a replay can give, for the scene (0) or the other scheme (1).
func (s *Studio) needed(index int) []solve.Field {
	now := s.Scene()
	if index == 1 && s.View.Beside != OtherScheme {
		return nil
	}
	var fields []solve.Field
	for _, pane := range s.contents() {
		if pane.minus != nil { // The first pane asks for what it is subtracted from.
			pane = *pane.minus
		}
		if pane.replay == index && s.needsReplay(pane) {
			fields = append(fields, pane.field)
		}
	}
	if index == 0 && s.ShowsGradients() {
		fields = append(fields, solve.AdjointVorticity)
	}
	figures := s.View.Beside == OtherScheme || !s.Solver.On && (s.View.Plots || s.Solver.Finished) && !unmeasured(now)
	if len(fields) == 0 && figures {
		fields = append(fields, solve.Smoke)
	}
	if len(fields) > 0 && index == 0 && now.Footage != nil {
		fields = append(fields, solve.Target)
	}
	if now.Measured() && slices.Contains(fields, solve.Vorticity) {
		fields = append(fields, solve.Velocity)
	}
	slices.Sort(fields)
	return slices.Compact(fields)
}

func (s *Studio) needsReplay(pane content) bool {
	moved := s.Step > 0 || s.Playing || s.View.Probe != nil
	if now := s.Scene(); unmeasured(now) && pane.field != solve.Target {
		return false
	} else if now.Measured() && pane.field == solve.Smoke { // A measurement gives no previews.
		return moved
	}
	switch pane.field {
	case solve.Solid:
		return false
	case solve.Target: // No solve changes the footage, so one replay serves until the next edit.
		return s.Scene().Footage != nil && moved && (!s.Solver.On || s.replays[0].summary == nil || !s.replays[0].plan.Gives([]solve.Field{solve.Target}))
	case solve.Smoke:
		return moved && !document.Still(s.Scene()) && (pane.replay == 1 || !s.Solver.On)
	}
	return true
}

// HasTarget reports whether a vortex has a goal.
func HasTarget(v scene.Vortex) bool { return v.Target != nil }

// ShowsGradients reports whether the vortices carry arrows that say how to lower the loss.
func (s *Studio) ShowsGradients() bool {
	now := s.Scene()
	return s.View.Gradients && s.Tools.Tool == Vortex && hasGoal(now) && len(now.Vortices) > 0 && !s.Solver.On
}

func (s *Studio) keepReplaying() {
	if s.Lesson != nil || s.Doc.Reshaping() || s.Solver.Settling {
		return
	}
	if s.View.Beside != OtherScheme || s.replays[1].scheme != s.View.Scheme {
		if s.replays[1].running {
			s.workers.replayer.Cancel()
		}
		s.replays[1] = replay{scheme: s.View.Scheme}
	}
	// While solving, the scene changes faster than it can be replayed, so the replays go in turn.
	order := []int{0, 1}
	if s.Solver.On && s.replays[1].flow < s.replays[0].flow {
		order = []int{1, 0}
	}
	for _, index := range order {
		t, fields := &s.replays[index], s.needed(index)
		suits := t.plan.Gives(fields) && (s.Playing || t.running || t.plan.Wants(s.Step))
		switch {
		case len(fields) == 0:
			if t.running && s.Solver.On {
				s.workers.replayer.Cancel()
				t.outdate()
			}
		case suits && (t.flow == s.Doc.Flow() || s.Solver.On && (t.running || s.now.Before(t.rested))):
		case !s.replays[1-index].running:
			s.startReplay(index, fields)
		}
	}
}

func (s *Studio) startReplay(index int, fields []solve.Field) {
	t, flow := &s.replays[index], s.Scene().Clone()
	if index == 1 {
		flow.Method.Scheme, flow.Method.Backward = s.View.Scheme, ""
	}
	if !s.Solver.On {
		fields = withSpares(flow, fields)
	} else if solve.NeedsCarry(flow) { // These winds give the preview's flow only on their own grid.
		flow.Domain.Cells = slices.Clone(flow.Wind.Table.Solved.Cells)
	} else if losses := s.Solver.Losses; len(losses) > 0 && flow.Varies(scene.VaryObstacleShape) { // The flow must keep up with the outline.
		flow = document.Coarse(flow, slices.Max(losses[len(losses)-1].Cells))
	}
	if t.aimless = nil; s.needsNoKeyframes(fields) {
		t.aimless, flow.Keyframes = s.Scene(), nil
	}
	if t.flow != s.Doc.Flow() {
		t.Outdate()
	}
	plan := framecache.NewPlan(flow, fields, s.Step, cacheBudget)
	t.plan, t.flow, t.running, t.progress = plan, s.Doc.Flow(), true, 0
	t.Keep(plan)
	var summary *solve.Summary
	started := s.now
	s.workers.replayer.Start(func(job worker.Job) (err error) {
		summary, err = s.record(job, flow, plan, &t.Cache, &t.progress)
		return err
	}, func(err error) {
		if t.running = false; s.hasNoGPU() {
			t.rested = s.now.Add(2 * s.now.Sub(started))
		}
		t.Complete()
		if s.Failed(unplaced(err)) {
			return
		}
		t.summary, t.steps = summary, plan.Steps()
		if index == 0 && slices.Equal(flow.Domain.Cells, s.Scene().Domain.Cells) {
			s.Machine.StepSeconds = summary.ForwardSeconds / float64(flow.Domain.Steps)
		}
	})
}

// needsNoKeyframes holds while a scene is being sketched, when its keyframes have no score worth showing.
func (s *Studio) needsNoKeyframes(fields []solve.Field) bool {
	now := s.Scene()
	return !s.Solver.On && s.Solver.Iterations == 0 && now.Wind.Table == nil && now.Footage == nil && document.Aimless(now).Channels() == now.Channels() &&
		!slices.ContainsFunc(fields, func(f solve.Field) bool {
			info, _ := render.Describe(f, now.Domain.Dim())
			return info.Adjoint
		})
}

// record replays a scene into a cache, which like progress belongs to the window's goroutine.
func (s *Studio) record(job worker.Job, flow *scene.Scene, plan framecache.Plan, into *framecache.Cache, progress *float64) (*solve.Summary, error) {
	if err := flow.Check(); err != nil {
		return nil, err
	}
	device, err := job.Device()
	if err != nil {
		return nil, err
	}
	return solve.Replay(job, device, flow, solve.ReplayOptions{
		Fields: plan.Fields,
		Want:   plan.Wants,
		Emit: func(frame solve.Frame) error {
			within := render.AutoRange(flow.Domain, frame)
			job.Post(func() { into.Add(frame, within) })
			return nil
		},
		Progress: func(done, total int) {
			renderer, bytes := device.Renderer(), device.Bytes()
			job.Post(func() {
				*progress = float64(done) / float64(total)
				s.Machine.Renderer, s.Machine.DeviceBytes = renderer, bytes
			})
		},
	})
}

// withSpares adds the fields that the same passes give, if there is room for them.
func withSpares(s *scene.Scene, fields []solve.Field) []solve.Field {
	var forward, adjoint []solve.Field
	for _, info := range render.Fields(s.Domain.Dim()) {
		if info.Adjoint {
			adjoint = append(adjoint, info.Field)
		} else if info.Kind != render.Density {
			forward = append(forward, info.Field)
		}
	}
	asked := func(f solve.Field) bool { return slices.Contains(fields, f) }
	groups := [][]solve.Field{{solve.Smoke}}
	if slices.ContainsFunc(adjoint, asked) {
		groups = append(groups, adjoint, forward)
	} else if slices.ContainsFunc(forward, asked) {
		groups = append(groups, forward)
	}
	for _, group := range groups {
		more := slices.Compact(slices.Sorted(slices.Values(slices.Concat(fields, group))))
		if framecache.Bytes(s, more) <= spareBudget {
			fields = more
		}
	}
	return fields
}

// simulatedTo is the step that playing must wait at, as the replay has got no further.
func (s *Studio) simulatedTo() int {
	t, field := &s.replays[0], s.View.Field
	info, _ := render.Describe(field, s.Scene().Domain.Dim())
	frames := t.Fresh(field).Frames
	if !t.running || info.Adjoint || s.Solver.On || len(t.Stale(field).Frames) > 0 || !s.needsReplay(content{field: field}) {
		return s.Scene().Domain.Steps
	}
	if len(frames) == 0 {
		return 0
	}
	return frames[len(frames)-1].Step
}

// Ready lists the steps that have a frame of the field on show: those that are exact for the
// scene as it is, and those that stand in for them. With all, no step needs a simulation.
func (s *Studio) Ready() (current, standIns []solve.Frame, all bool) {
	t, pane := &s.replays[0], s.contents()[0]
	switch {
	case s.Lesson != nil:
		return s.Lesson.cache().Fresh(pane.field).Frames, nil, false
	case pane.field == solve.Smoke && s.Solver.preview != nil:
		return nil, s.Solver.preview.Frames, false
	case pane.field == solve.Solid, pane.field == solve.Target && s.Scene().Footage == nil, pane.field == solve.Smoke && document.Still(s.Scene()):
		return nil, nil, true
	case t.flow != s.Doc.Flow():
		return nil, slices.Concat(t.Fresh(pane.field).Frames, t.Stale(pane.field).Frames), false
	}
	return t.Fresh(pane.field).Frames, t.Stale(pane.field).Frames, false
}
