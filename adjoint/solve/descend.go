package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat"

	"backdraft/adjoint/control"
	"backdraft/adjoint/goal"
	"backdraft/adjoint/internal/descent"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// descend works on the present stage until it ends or a limit is reached.
func (v *solver) descend(ctx context.Context) error {
	st := v.round(v.Round)
	if len(v.Stages) > 0 {
		st = v.Stages[0]
	} else if len(v.Trail) == 0 {
		if v.Base = *v.Proven; v.Unproven {
			v.Base = v.Latest // The descent's first pass proves it.
		}
	}
	v.status("solving on " + cellsText(st.Fidelity.Cells) + " cells")
	if err := v.carryBase(ctx, st.Fidelity); err != nil {
		return err
	}
	o, err := v.objective(st.Fidelity, st.Fidelity.stamp(v.Base.In(v.scene)), st.Shaping)
	if err != nil {
		return err
	}
	defer o.Close()
	o.look, o.pushes = v.watch(o.level), v.options.ShapeGradient
	if seconds := v.scene.Solve.Seconds; seconds != nil && *seconds < 1e9 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadlineCause(ctx, v.began.Add(time.Duration(*seconds*float64(time.Second))), errLate)
		defer cancel()
	}
	ended, err := false, o.develop(ctx)
	if err == nil {
		ended, err = v.iterate(ctx, st, o)
	}
	if err != nil && errors.Is(context.Cause(ctx), errLate) && errors.Is(err, context.DeadlineExceeded) {
		return nil
	}
	if ended {
		v.nextStage(st, o)
	}
	return err
}

func cellsText(cells []int) string {
	return strings.Trim(strings.ReplaceAll(fmt.Sprint(cells), " ", "×"), "[]")
}

// carryBase brings the winds of a coarser stage to the level of one that is about to begin.
func (v *solver) carryBase(ctx context.Context, f fidelity) error {
	s := v.Base.In(v.scene)
	if len(v.Trail) > 0 || !solvedOnFewer(s, f.Cells) {
		return nil
	}
	l, err := v.level(f)
	if err != nil {
		return err
	}
	defer l.close()
	if s, _, err = l.runCarried(ctx, s, run{}); err != nil {
		return err
	}
	if v.Base = control.ValuesOf(s); len(v.Stages) == 0 {
		v.Latest = v.Base
	}
	return nil
}

var errLate = errors.New("out of time")

func (v *solver) iterate(ctx context.Context, st stage, o *Objective) (ended bool, err error) {
	f := func(x []float64) (float64, func() ([]float64, error), error) { return o.Evaluate(ctx, x) }
	own := st.Fidelity.sameFlow(v.own())
	search := &descent.Search{Memory: shortMemory, MaxStep: 1}
	if st.Repeats > 0 {
		search.Ripple = outlineRipple * o.level.grid.Domain.CellSize() / leastDesigned(v.scene)
	}
	if len(v.Stages) == 0 && onlyWindsVary(v.scene) && v.Residual < farShare {
		search.Hope = roundHope
	}
	if o.Len() < fewUnknowns {
		search.Memory = longMemory
	}
	if v.restore(search); len(search.Trail) == 0 || len(search.Best().X) != o.Len() {
		if err := search.Start(f, o.shaken(st.Shake)); err != nil {
			return false, err
		}
		if len(v.Stages) == 0 && v.Unproven {
			if o.outcome != nil {
				v.Latest = control.ValuesOf(o.evaluated) // A varied shape is smoothed even at the origin.
			}
			if v.judge(o.outcome); o.outcome == nil || o.outcome.loss > v.Loss || v.spent() {
				return false, nil
			}
		}
		if o.outcome == nil || !own && !v.Unproven && v.Kicks == 0 && st.Fidelity.Frames == v.fitted() && o.outcome.blindTo(v.Loss) {
			return true, nil
		}
		v.Losses = []float64{search.Best().Loss}
	}
	if v.search = search; o.outcome != nil {
		v.Floor = o.outcome.floor
	}
	for allowed := v.allowance(st); allowed() && (st.Repeats > 0 || !v.stalled(o.level)); {
		search.Floor = v.Floor
		moved, err := search.Step(f)
		if own && o.backwardSeconds > 0 {
			v.Backward = o.backwardSeconds
		}
		if err != nil || !moved {
			return err == nil, err
		}
		v.Losses, v.Floor = append(v.Losses, search.Best().Loss), o.outcome.floor
		if v.Latest, v.Unproven = control.ValuesOf(o.evaluated), true; own {
			v.judge(o.outcome)
		}
		if err := v.record(o.outcome.loss, o.outcome.forces(), o.level.Cells); err != nil || v.spent() || v.late() {
			return false, err
		}
		if v.promising() {
			break
		}
	}
	return true, nil
}

// blindTo reports whether a level scores the start so much worse than the scene's own grid does that it could only spoil it.
func (o *outcome) blindTo(ownLoss float64) bool { return o.loss-o.floor > blindLevel*(ownLoss-o.floor) }

// gained reports whether the loss has fallen from one value to another by more than a share.
func (v *solver) gained(from, to, share float64) bool { return from-to > share*(from-v.Floor) }

// allowance reports whether a stage may go on. Before the last rounds, each gets its share of what the limits leave.
func (v *solver) allowance(st stage) func() bool {
	iterations, seconds := st.Iterations, math.Inf(1)
	if shares := len(v.Stages) + 1; shares > 1 {
		if limit := v.scene.Solve.Iterations; limit != nil {
			iterations = min(iterations, max((*limit-len(v.Iterations)+len(v.Losses)-1)/shares, 1))
		}
		if limit := v.scene.Solve.Seconds; limit != nil {
			seconds = v.elapsed() + (*limit-v.elapsed())*stageTimeShare/float64(shares)
		}
	}
	return func() bool { return len(v.Losses) <= iterations && v.elapsed() < seconds }
}

// stalled reports whether the last few iterations have gained too little to go on.
func (v *solver) stalled(l *level) bool {
	now := v.Losses[len(v.Losses)-1]
	gained := func(iterations int) float64 {
		if iterations >= len(v.Losses) {
			return math.Inf(1)
		}
		return v.Losses[len(v.Losses)-1-iterations] - now
	}
	size := now - v.Floor
	if len(v.Stages) == 0 && v.Round == 0 && len(v.Losses) == 2 && onlyWindsVary(v.scene) && gained(1) < stallWhenChaotic*size {
		return true
	}
	least, soon := stallOnLevel*size, stallAtOnce*size
	if last := len(v.Stages) == 0; last && v.limited() {
		least = stallWithLimit * size
	} else if last {
		least = stallWithNoLimit * size
		if share := unseenSmoke; l.lastSmoke > 0 && len(v.Iterations) > 0 {
			if v.scene.Footage != nil {
				share = unseenFootage
			} else if v.Residual < nearlySolved && v.Round == 0 {
				soon = stallWhenSolved * size
			}
			least = max(least, share*v.Iterations[0].Loss)
		}
	}
	return gained(stallSpan) < least || gained(2) < soon || size <= v.met(l)
}

// met is a loss so small that the goals count as met.
func (v *solver) met(l *level) float64 {
	if l.onlyTargets() {
		return math.Pow(l.grid.Domain.CellSize()*metCells, 2)
	}
	if len(v.Iterations) == 0 || l.Frames < v.fitted() {
		return 0
	}
	return metShare * v.Iterations[0].Loss
}

func (v *solver) nextStage(st stage, o *Objective) {
	v.Base = v.Latest
	if st.Reseed && o.initialAdjoint != nil && v.scene.Varies(scene.VaryVortexCenter) && v.scene.Varies(scene.VaryVortexStrength) {
		s := v.Latest.In(v.scene)
		v.moveWeakest(s, o)
		v.Base = control.ValuesOf(s)
	}
	switch reached := stat.Mean(v.Losses[len(v.Losses)/2:], nil); {
	case len(v.Stages) > 0 && st.Repeats > 1 && len(v.Losses) > 1 && v.gained(*cmp.Or(st.Reached, &v.Losses[0]), reached, usefulRepeat):
		v.Stages[0].Repeats, v.Stages[0].Reached = st.Repeats-1, &reached
	case len(v.Stages) > 0:
		// A design's last stage is on the scene's own cells, and leaves a round nothing but ripple to gain.
		if v.Stages = v.Stages[1:]; len(v.Stages) == 0 && st.Repeats > 0 && st.Fidelity.Blur == 0 && !v.limited() {
			v.Futile = v.patience()
		}
	default:
		v.Round++
		if v.Futile++; v.limited() && len(v.Losses) > 0 && v.gained(v.Losses[0], v.Loss, usefulRound) {
			v.Futile = 0
		}
		// Winds that stall at once are as a rule chaotic early on, and the next round leaves those alone.
		if v.Round == 1 && len(v.Losses) < 3 && v.scene.Varies(scene.VaryWind) {
			v.Futile = 0
		}
	}
	v.search, v.Trail, v.Stride, v.Losses = nil, nil, 0, nil
	if o.level.onlyTargets() {
		v.restartNearBest()
	}
}

// restartNearBest shakes the best vortices and starts again, a few times, if the solve has stalled short of their targets.
func (v *solver) restartNearBest() {
	s := v.Proven.In(v.scene)
	if v.Futile == 0 || v.Kicks == mostRestarts || v.Loss < math.Pow(s.Domain.CellSize()*restartCells, 2) ||
		!s.Varies(scene.VaryVortexCenter) && !s.Varies(scene.VaryVortexStrength) {
		return
	}
	v.Kicks++
	shake(s, v.Kicks)
	v.Base, v.Futile, v.Round = control.ValuesOf(s), 0, 0
	if v.Stages = v.schedule(); len(v.Stages) == 0 {
		v.Stages = []stage{{Fidelity: v.own(), Shaping: plainShaping, Iterations: plainIterations}}
	}
}

// watch keeps the smoke of each forward pass at a few dozen steps, if the caller wants previews.
func (v *solver) watch(l *level) func(*sim.Flow) error {
	if v.options.Preview == nil {
		return nil
	}
	every := max(l.last/20, 1)
	return func(flow *sim.Flow) error {
		if flow.At() == l.developed.Step {
			v.preview = nil
		}
		if flow.At()%every == 0 || slices.ContainsFunc(l.goals, func(g goal.Entry) bool { return g.Step() == flow.At() && l.Frames == 0 }) || flow.At() == l.last {
			step := min(int(math.Round(float64(flow.At())*l.Stride)), v.scene.Domain.Steps)
			v.preview = append(v.preview, Frame{Field: Smoke, Step: step, Cells: l.smoke(flow)})
		}
		return nil
	}
}
