package phase

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"math"
	"slices"

	"backdraft/adjoint/control"
	"backdraft/adjoint/internal/descent"
	"backdraft/adjoint/internal/horizon"
	"backdraft/adjoint/internal/plan"
	"backdraft/adjoint/internal/problem"
	"backdraft/assets/array"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// Horizon solves a shot in one forward pass. Within a stretch of close goals it optimises the next few spans of wind from the
// flow's present state, keeps the first of them, and moves on: a receding horizon. From one stretch or keyframe to the next
// the first guess leads the way. So the time grows only with the shot's length, chaos has no time to act, and the pass is the replay.
type Horizon struct{ stretches []stretch }

// shot is that pass under way.
type shot struct {
	*Solver
	stretches []stretch
	level     *problem.Level
	scene     *scene.Scene // whose winds are filled in as the flow comes to them
	edges     []int        // the steps at which their spans begin and end
	ends      []int        // of the ways to the keyframes
	outcome   problem.Outcome
	horizon   *horizon.Horizon
	planner   *plan.Planner // nil if no way needs planning

	final int // the step up to which the winds will not change again
	begun int // the spans up to the end of the latest horizon
}

// shotState is what a checkpoint keeps of a shot.
type shotState struct {
	Final     int
	Strengths []float32 // up to there, and what the last horizon left over
	Trail     []descent.Point
}

// Run implements Phase.
func (h Horizon) Run(ctx context.Context, v *Solver) error {
	if limit := v.Scene.Solve.Iterations; limit != nil && *limit == 0 {
		return ErrLimit
	}
	f := v.Own()
	f.Scales = horizon.Scales
	l, err := v.Level(f)
	if err != nil {
		return err
	}
	defer l.Close()
	t := &shot{Solver: v, stretches: h.stretches, level: l, ends: plan.Ends(v.Scene)}
	t.layOut()
	if t.final >= l.Last {
		return nil
	}
	t.horizon = horizon.New(l, t.scene, t.edges)
	defer t.horizon.Close()
	if err := t.resume(); err != nil {
		return err
	}
	if err := t.preparePlanner(); err != nil {
		return err
	}
	v.Result, v.Keep, v.preview = t.soFar, t.state, nil
	pass := problem.Pass{Until: v.Scene.Domain.Steps, Outcome: &t.outcome, Steer: func(flow *sim.Flow) error { return t.steer(ctx, flow) }}
	o, err := v.watched(l, t.watch(), true)(ctx, t.scene, pass)
	if errors.Is(err, ErrLimit) {
		v.Warnings = append(v.Warnings, fmt.Sprintf("solve.seconds stopped the solve at step %d of %d, and no wind blows after that; "+
			"raise it and use --resume", t.final, l.Last))
	}
	if err != nil {
		return err
	}
	v.Result, v.Keep, v.Unplanned = nil, nil, false
	v.judge(t.scene, o)
	v.Base, v.Latest = &v.Best.Values, &v.Best.Values
	return v.Record(v.Best.Loss, o.Forces(), l.Cells)
}

// layOut makes calm winds, after those of an earlier solve as far as they still hold.
func (t *shot) layOut() {
	var goals []int
	for _, g := range t.level.Goals {
		goals = append(goals, g.Step())
	}
	t.edges, t.scene = edgesOf(t.stretches, goals), t.Base.In(t.Posed())
	d := t.scene.Domain
	calm := control.CalmWinds(t.scene, make([]float64, d.Dim()), d.Extent(), t.edges[1:], 1)
	t.scene.Wind.Table = calm
	if old := t.Scene.Wind.Table; old != nil && t.Kept > 0 {
		t.keep(old, calm)
	}
	t.scene = t.Own().Stamp(t.scene)
}

func (t *shot) resume() error {
	if t.Private == nil {
		return nil
	}
	var state shotState
	strengths := t.scene.Wind.Table.Strengths.Data
	err := gob.NewDecoder(bytes.NewReader(t.Private)).Decode(&state)
	if err != nil || len(state.Strengths) > len(strengths) || !slices.Contains(t.edges, state.Final) {
		return Damaged()
	}
	t.final, t.begun, t.horizon.Trail = state.Final, len(state.Strengths)/t.spanSize(), state.Trail
	copy(strengths, state.Strengths)
	return nil
}

// keep takes over old winds up to the last goal before an edit.
func (t *shot) keep(old, calm *scene.Winds) {
	dt, until := t.scene.Domain.Dt, 0
	for _, edge := range t.edges {
		if edge <= t.Kept && (t.stretchAt(edge) != nil || slices.Contains(t.ends, edge)) {
			until = edge
		}
	}
	joined := plan.Join(old, calm, float64(until)*dt)
	if until == 0 || joined == nil {
		return
	}
	t.scene.Wind.Table, t.final, t.edges = joined, until, nil
	for _, time := range joined.Times {
		t.edges = append(t.edges, int(math.Round(time/dt)))
	}
}

func (t *shot) stretchAt(step int) *stretch {
	if i := slices.IndexFunc(t.stretches, func(s stretch) bool { return s.holds(step) }); i >= 0 {
		return &t.stretches[i]
	}
	return nil
}

// preparePlanner shows the planner the keyframes between the stretches, and each stretch's first shape. It leaves the stretches alone.
func (t *shot) preparePlanner() error {
	if t.Scene.Solve.Start != scene.FromPlan {
		return nil
	}
	s := t.scene.Clone()
	s.Wind.Table = t.scene.Wind.Table
	sources := make([]int, len(s.Keyframes)) // the place of each among the scene's own keyframes, or −1
	for i, k := range s.Keyframes {
		sources[i] = i
		if k.Shape != nil && t.stretchAt(k.Step) != nil {
			s.Keyframes[i].Weight = 0
		}
	}
	for _, each := range t.stretches {
		for _, step := range []int{each.first, each.last} {
			k := each.entry
			k.Step, k.Hold, k.Feed = step, 0, 0
			if step > 0 {
				s.Keyframes, sources = append(s.Keyframes, k), append(sources, each.keyframe)
			}
		}
	}
	region, err := plan.RegionOf(s, false)
	if err != nil {
		return err
	}
	kept := t.final
	t.planner = plan.NewPlanner(t.level.Grid, s, region.Under(s), plan.Options{
		Quality: plan.Full, Hurry: func() bool { return false },
		Leave: func(end int) bool {
			within := t.stretchAt(end)
			return end <= kept || within != nil && end > within.first
		},
		Target: func(keyframe int, cells []int) (*array.Array, error) {
			if own := sources[keyframe]; own >= 0 {
				return t.TargetOn(own, cells)
			}
			return s.TargetOn(keyframe, cells)
		},
		Before: func(int, int) error {
			t.Status(fmt.Sprintf("planning the way on from step %d", t.final))
			return nil
		},
	})
	return nil
}

// steer chooses the winds that the flow has come to.
func (t *shot) steer(ctx context.Context, flow *sim.Flow) error {
	step := flow.At()
	t.horizon.Watch(flow)
	span, onEdge := slices.BinarySearch(t.edges, step)
	if step >= t.final && onEdge && (t.stretchAt(step) != nil || t.planner == nil || slices.Contains(t.ends, step)) {
		if err := t.report(flow); err != nil {
			return err
		}
	}
	if t.planner != nil {
		if err := t.planner.Steer(ctx, flow); err != nil {
			return err
		}
	}
	if step < t.final || !onEdge || step >= t.level.Last {
		return nil
	}
	until := t.level.Last
	if t.planner != nil {
		within := t.stretchAt(step)
		if within == nil || step == within.last {
			return nil
		}
		until = within.last
	}
	t.Status(fmt.Sprintf("following: step %d of %d", step, t.level.Last))
	last, _ := slices.BinarySearch(t.edges, until)
	end := min(span+horizon.Ahead, last)
	if err := t.horizon.Solve(ctx, span, end); err != nil {
		return err
	}
	t.final, t.begun = t.edges[min(span+horizon.Keep, end)], end
	return nil
}

// report tells the caller of the frames that are now final. Its loss has the start's share for the goals to come.
func (t *shot) report(flow *sim.Flow) error {
	t.final = flow.At()
	if t.Late() {
		return ErrLimit
	}
	if t.Options.Planning != nil {
		defer t.Options.Planning(float64(t.final) / float64(t.level.Last))
	}
	if t.final <= t.Reported {
		return nil
	}
	flow.Queue.Flush()
	t.Reported = t.final
	left := 1 - float64(t.final)/float64(t.level.Last)
	return t.Record(t.outcome.Loss+left*t.Best.Loss, nil, t.level.Cells)
}

// watch keeps the smoke at every goal for the previews, or at fewer where those would take much memory.
func (t *shot) watch() func(*sim.Flow) error {
	const previewValues = 64 << 20
	frames := min(max(previewValues/(t.level.Grid.Box.Count()*t.Scene.Channels()), previewFrames), len(t.edges))
	return t.Solver.watch(t.level, frames)
}

// spanSize is the count of strengths in one span.
func (t *shot) spanSize() int { return len(t.scene.Wind.Table.Strengths.Data) / (len(t.edges) - 1) }

// soFar is the scene with the winds that are final.
func (t *shot) soFar() *scene.Scene {
	spans, _ := slices.BinarySearch(t.edges, t.final)
	if spans == 0 {
		return t.Best.Values.In(t.Posed())
	}
	s := t.scene.Clone()
	s.Wind.Table = horizon.Spans(s.Wind.Table, 0, spans)
	return problem.WithSolved(s, solvedUntil(solvedAs(s, &t.outcome), t.Reported))
}

func (t *shot) state() ([]byte, error) {
	spans, _ := slices.BinarySearch(t.edges, t.final)
	spans = max(spans, t.begun)
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(shotState{t.final, t.scene.Wind.Table.Strengths.Data[:spans*t.spanSize()], t.horizon.Trail})
	return data.Bytes(), err
}
