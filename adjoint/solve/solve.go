package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"backdraft/adjoint/control"
	"backdraft/adjoint/internal/descent"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// solver is a solve under way.
type solver struct {
	*problem
	*progress
	options   Options
	search    *descent.Search // of the present stage, once it has begun
	preview   []Frame
	said      string     // the latest status
	recording *recording // of the proven unknowns, or nil

	began    time.Time // as if every resume had been one run
	nextSave time.Time
}

// Solve varies a scene's unknowns to meet its goals, until a limit of the scene's is reached or progress stops.
// If the context ends first, or the work fails, it returns the best result so far beside the error.
// It carries on from any winds that the scene has, up to the first keyframe that has changed since they were solved.
// A result that was stopped on a coarse level needs [Carry].
func Solve(ctx context.Context, d *gpu.Device, s *scene.Scene, options Options) (*Result, error) {
	v := &solver{options: options, began: time.Now()}
	_, err := adviseGoals(s)
	if err == nil && options.Resume != nil {
		v.progress, err = decodeProgress(options.Resume, s)
	}
	if err != nil {
		return nil, err
	}
	if resumed := v.progress != nil; s.Measured() || resumed && v.Measured != nil || !resumed && isClosedPair(ctx, s) {
		return v.measureFootage(ctx, d, s)
	}
	if v.problem, err = newProblem(ctx, d, s); err != nil {
		return nil, err
	}
	if v.progress == nil {
		if v.progress, err = v.begin(); err != nil {
			return nil, err
		}
	}
	v.began = v.began.Add(-time.Duration(v.Seconds * float64(time.Second)))
	err = v.run(ctx)
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		err = ctx.Err()
	}
	if saveErr := v.save(); saveErr != nil && err == nil {
		err = saveErr
	}
	result := &Result{Scene: v.best(), Iterations: v.Iterations}
	if err == nil {
		result.Warnings, result.recording = v.shortfall(), v.recording.of(result.Scene)
	}
	if v.Backward > 0 {
		result.BackwardSeconds = &v.Backward
	}
	return result, err
}

func (p *problem) begin() (*progress, error) {
	start, err := p.start()
	if err != nil {
		return nil, err
	}
	s := p.scene
	state := &progress{Problem: s.Fingerprint(), Base: control.ValuesOf(start), Latest: control.ValuesOf(start)}
	state.Planning = s.Varies(scene.VaryWind) && s.Wind.Table == nil && s.Solve.Start == scene.FromPlan && s.Footage == nil &&
		slices.ContainsFunc(s.Keyframes, func(k scene.Keyframe) bool { return k.Shape != nil && k.Weight > 0 })
	if !state.Planning {
		state.Stages = p.schedule()
	}
	return state, nil
}

func (v *solver) run(ctx context.Context) error {
	if err := v.saveIfDue(); err != nil {
		return err
	}
	if v.Proven == nil {
		if err := v.measureStart(ctx); err != nil {
			return err
		}
	}
	if v.Planning && !v.spent() {
		if err := v.plan(ctx); err != nil {
			return err
		}
	}
	for !v.spent() && !v.late() && (len(v.Stages) > 0 || v.Futile < v.patience()) {
		err := v.descend(ctx)
		if err == nil {
			err = v.proveIfPromising(ctx)
		}
		if err != nil {
			return err
		}
	}
	_, err := v.prove(ctx, true)
	return err
}

func (v *solver) elapsed() float64 { return time.Since(v.began).Seconds() }

// spent reports whether the limit on iterations or on the residual has been reached.
func (v *solver) spent() bool {
	limits := v.scene.Solve
	return limits.Iterations != nil && len(v.Iterations) >= *limits.Iterations ||
		limits.Residual != nil && v.Proven != nil && v.Residual <= *limits.Residual
}

// promising reports whether the latest residual, on a coarse grid, is so far within the limit that the scene's own may be too.
func (v *solver) promising() bool {
	limit, n := v.scene.Solve.Residual, len(v.Iterations)
	return limit != nil && n > 1 && len(v.scene.Forces) == 0 && v.Unproven && v.Iterations[n-1].Loss*max(v.Optimism, 1) < promisingShare**limit*v.Iterations[0].Loss
}

// proveIfPromising spends a pass on the scene's own grid if that may end the solve, and otherwise learns how far out the level was.
func (v *solver) proveIfPromising(ctx context.Context) error {
	if !v.promising() {
		return nil
	}
	last := v.Iterations[len(v.Iterations)-1]
	if len(v.Stages) > 0 && slices.Max(last.Cells)*longestCarry < slices.Max(v.scene.Domain.Cells) {
		return nil
	}
	o, err := v.prove(ctx, true)
	if o == nil || last.Loss <= 0 || v.spent() {
		return err
	}
	v.Optimism = math.Sqrt(min(v.Residual*v.Iterations[0].Loss/last.Loss, math.MaxFloat32)) // The next level is nearer the truth.
	if o.loss > fooledLevel*last.Loss && v.Kicks < windRestarts && v.scene.Wind.Table == nil && onlyWindsVary(v.scene) {
		return v.restartWinds()
	}
	return nil
}

// restartWinds looks for another valley of the loss, since finer levels cannot leave that of a coarse one.
func (v *solver) restartWinds() error {
	start, err := v.start()
	stages := v.schedule()
	if err != nil || len(stages) == 0 {
		return err
	}
	v.Kicks++
	stages[0].Shake = v.Kicks
	v.Base, v.Stages, v.Optimism = control.ValuesOf(start), stages, 0
	return nil
}

func (v *solver) late() bool {
	return v.scene.Solve.Seconds != nil && v.elapsed() >= *v.scene.Solve.Seconds
}

// limited reports whether the user has said when to stop, and so wants small gains too.
func (v *solver) limited() bool {
	limits := v.scene.Solve
	return limits.Iterations != nil || limits.Seconds != nil || limits.Residual != nil
}

// patience is how many rounds on the scene's own grid may gain next to nothing.
func (v *solver) patience() int {
	if v.limited() {
		return futileRounds
	}
	return 1
}

func (v *solver) best() *scene.Scene {
	if v.Proven == nil || v.Unproven && v.Kicks == 0 { // A restart is at first far worse than what it left.
		return v.Latest.In(v.scene)
	}
	s := v.Proven.In(v.scene)
	if v.Planning && s.Wind.Table.Solved != nil {
		return withSolved(s, solvedUntil(s.Wind.Table.Solved, v.Kept))
	}
	return s
}

func (v *solver) status(words string) {
	if v.options.Status != nil && words != v.said {
		v.said = words
		v.options.Status(words)
	}
}

// measureStart runs the start on the scene's own grid, so that no result is ever worse. Its loss is the
// first iteration, unless only one is allowed.
func (v *solver) measureStart(ctx context.Context) error {
	v.status("running the start")
	v.Unproven = true
	o, err := v.prove(ctx, false)
	if err != nil {
		return err
	}
	if v.Residual < nearlySolved && o != nil {
		v.Stages = nil
	}
	again, err := v.startOver(o)
	if limit := v.scene.Solve.Iterations; err == nil && o != nil && (limit == nil || *limit > 1) {
		err = v.record(v.Loss, o.forces(), v.scene.Domain.Cells)
	}
	if err == nil && again && (v.Planned == 0 || o == nil) {
		v.Latest, v.Unproven = v.Base, true
		_, err = v.prove(ctx, false)
		v.Unproven = !v.Planning // The stages go on from calm, however the old winds compare.
	}
	if err == nil && v.Proven == nil {
		return fmt.Errorf("%w before anything was varied; use a smaller domain.dt with more steps, or weaker vortices or winds", errBlownUp)
	}
	return err
}

// prove runs the latest unknowns on the scene's own grid, if they have not been, and returns that outcome.
func (v *solver) prove(ctx context.Context, likelyLast bool) (*outcome, error) {
	if !v.Unproven {
		return nil, nil
	}
	l, err := v.level(v.own())
	if err != nil {
		return nil, err
	}
	defer l.close()
	s, o, err := l.runCarried(ctx, v.Latest.In(v.scene), v.watched(l, likelyLast))
	if err != nil {
		return nil, err
	}
	coarse := v.Latest
	v.Latest = control.ValuesOf(s)
	if v.judge(o); len(v.Stages) > 0 {
		v.Latest = coarse // The stages go on from there.
	}
	return o, nil
}

// judge takes the outcome of the latest unknowns on the scene's own grid, or nil if they blew up.
func (v *solver) judge(o *outcome) {
	v.Unproven = false
	if o == nil || v.Proven != nil && o.loss >= v.Loss {
		return
	}
	s := v.Latest.In(v.scene)
	v.recording = o.recording
	v.Proven, v.Loss, v.Residual, v.Misses = new(control.ValuesOf(withSolved(s, solvedAs(s, o)))), o.loss, math.MaxFloat64, misses(s, o)
	for i, score := range keyframeScores(v.scene, o) {
		if i == 0 {
			v.Residual = 0
		}
		if residual := cmp.Or(score.HeldResidual, score.Residual); residual != nil {
			v.Residual = max(v.Residual, *residual)
		}
	}
}

// record adds an iteration, and tells the caller.
func (v *solver) record(loss float64, forces []float64, cells []int) error {
	iteration := Iteration{Number: len(v.Iterations) + 1, Seconds: v.elapsed(), Loss: loss, Cells: cells, Forces: forces}
	v.Iterations = append(v.Iterations, iteration)
	if kept := v.Unproven || loss <= v.Loss; kept && len(v.preview) > 0 {
		v.options.Preview(v.preview)
	}
	if v.preview = nil; v.options.Improved != nil {
		v.options.Improved(iteration, v.best())
	}
	return v.saveIfDue()
}

func (v *solver) saveIfDue() error {
	if time.Now().Before(v.nextSave) {
		return nil
	}
	return v.save()
}

func (v *solver) save() error {
	if v.options.Save == nil {
		return nil
	}
	began := time.Now()
	if v.Seconds = v.elapsed(); v.search != nil {
		v.keep(v.search)
	}
	data, err := v.encode()
	if err == nil {
		err = v.options.Save(data)
	}
	v.nextSave = time.Now().Add(max(2*time.Second, workPerSave*time.Since(began)))
	return err
}
