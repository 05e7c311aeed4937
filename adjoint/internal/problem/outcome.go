package problem

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"backdraft/adjoint/goal"
	"backdraft/adjoint/internal/figure"
	"backdraft/adjoint/internal/tape"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// Outcome is what a forward pass found.
type Outcome struct {
	tape.Stats
	Goals    []goal.Entry
	Verdicts []goal.Verdict // one a goal
	// Loss, Guide and Floor are the sums of theirs.
	Loss, Guide, Floor float64

	err error // the first of theirs
}

// compare adds a goal's verdict by the time that the flow's queue is flushed. Without derivatives, memory does not grow with the goals.
func (o *Outcome) compare(i int, flow *sim.Flow, derive bool) {
	if queued, ok := o.Goals[i].Goal.(goal.Queued); ok {
		queued.Send(flow, derive, func(verdict goal.Verdict) { o.Add(i, verdict) })
		return
	}
	verdict := o.Goals[i].Compare(flow)
	if !derive {
		verdict.BySmoke, verdict.ByVelocity = nil, nil
	}
	o.Add(i, verdict)
}

// Add takes the verdict on a goal.
func (o *Outcome) Add(i int, verdict goal.Verdict) {
	o.Verdicts[i], o.err = verdict, cmp.Or(o.err, verdict.Err)
	o.Loss += verdict.Loss
	o.Guide += verdict.Guide
	o.Floor += verdict.Floor
}

// Seeds lists the guide's derivatives, for the tape that recorded the pass.
func (o *Outcome) Seeds() (seeds []tape.Seed) {
	for i, g := range o.Goals {
		seeds = append(seeds, tape.Seed{Step: g.Step(), Velocity: o.Verdicts[i].ByVelocity, Smoke: o.Verdicts[i].BySmoke})
		if lasting, ok := g.Goal.(interface{ Seeds() []tape.Seed }); ok {
			seeds = append(seeds, lasting.Seeds()...)
		}
	}
	return seeds
}

// Forces lists the mean force of each goal for one.
func (o *Outcome) Forces() (means []float64) {
	for i, g := range o.Goals {
		if g.Table == "force" {
			means = append(means, o.Verdicts[i].Force)
		}
	}
	return means
}

// KeyframeScore says how well one smoke keyframe is met.
type KeyframeScore struct {
	Step     int      `json:"step"`
	IoU      *float64 `json:"iou"`
	Residual *float64 `json:"residual"`
	// The worst of those over the steps that it holds for, or nil with no hold.
	HeldIoU      *float64 `json:"held_iou,omitempty"`
	HeldResidual *float64 `json:"held_residual,omitempty"`
}

// Keyframes scores each of a scene's keyframes that has a shape.
func (o *Outcome) Keyframes(s *scene.Scene) (scores []KeyframeScore) {
	previous := -1
	for i, g := range o.Goals {
		m := o.Verdicts[i].Match
		if m == nil || g.Table != "keyframe" {
			continue
		}
		k := s.Keyframes[g.Index]
		iou, residual := figure.Ratio(float64(m.Both), float64(m.Either)), figure.Ratio(m.Miss, m.InitialMiss)
		if g.Index != previous {
			scores = append(scores, KeyframeScore{Step: k.Step, IoU: iou, Residual: residual})
			previous = g.Index
		}
		if k.Hold == 0 {
			continue
		}
		score := &scores[len(scores)-1]
		if iou != nil && (score.HeldIoU == nil || *iou < *score.HeldIoU) {
			score.HeldIoU = iou
		}
		if residual != nil && (score.HeldResidual == nil || *residual > *score.HeldResidual) {
			score.HeldResidual = residual
		}
	}
	return scores
}

// FollowScore says how well the smoke keeps to a moving figure, over the steps on which its frames fall.
// Both are nil if neither the figure nor the smoke ever shows.
type FollowScore struct {
	MeanIoU  *float64 `json:"mean_iou"`
	LeastIoU *float64 `json:"least_iou"`
}

// Follows scores each of a scene's follows.
func (o *Outcome) Follows(s *scene.Scene) (scores []FollowScore) {
	ious := make([][]float64, len(s.Follows))
	for i, g := range o.Goals {
		if m := o.Verdicts[i].Match; g.Table == "follow" && m != nil && m.Either > 0 {
			ious[g.Index] = append(ious[g.Index], float64(m.Both)/float64(m.Either))
		}
	}
	for _, each := range ious {
		var score FollowScore
		if len(each) > 0 {
			score = FollowScore{new(stat.Mean(each, nil)), new(slices.Min(each))}
		}
		scores = append(scores, score)
	}
	return scores
}

// NearlySolved is the residual below which what is left of a shape's miss lies within a cell or so of its outline.
const NearlySolved = 0.1

// Residual is the worst of the keyframes', or the largest number with none.
func (o *Outcome) Residual(s *scene.Scene) (worst float64) {
	scores := o.Keyframes(s)
	if len(scores) == 0 {
		return math.MaxFloat64
	}
	for _, score := range scores {
		if residual := cmp.Or(score.HeldResidual, score.Residual); residual != nil {
			worst = max(worst, *residual)
		}
	}
	return worst
}
