package studio

import (
	"slices"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/framecache"
	"backdraft/ui/internal/worker"
)

// quickCopy is a scene on a grid that is coarse enough to follow the mouse.
func quickCopy(s *scene.Scene) *scene.Scene {
	return document.Coarse(s, map[int]int{2: 64, 3: 24}[s.Domain.Dim()])
}

// keepFollowing shows a driven flow on a coarse grid while a slider or a shape is dragged. Each run
// is left to finish, as one that started again at every move of the mouse would never get anywhere.
func (s *Studio) keepFollowing() {
	fields := slices.DeleteFunc(s.needed(0), func(f solve.Field) bool {
		info, _ := render.Describe(f, s.Scene().Domain.Dim())
		return info.Adjoint || f == solve.Target
	})
	if now := s.Scene(); !s.Doc.Reshaping() || !now.Driven() || now.Footage != nil || len(fields) == 0 ||
		s.Gripping() && s.Selected.Kind == document.Keyframe || s.replays[0].aimless != nil ||
		s.followed == s.Doc.Flow() || s.followed != 0 && s.workers.follower.Busy() {
		return
	}
	flow := quickCopy(s.Scene())
	flow.Keyframes, flow.Forces, s.followed = nil, nil, s.Doc.Flow()
	var frames framecache.Cache
	s.workers.follower.Start(func(job worker.Job) error {
		_, err := s.record(job, flow, framecache.NewPlan(flow, fields, 0, spareBudget), &frames, new(0.0))
		return err
	}, func(err error) {
		// A fault is left for the replay on the scene's own grid to report.
		if t := &s.replays[0]; err == nil && t.summary == nil && flow.Domain.Steps == s.Scene().Domain.Steps {
			for _, field := range fields {
				t.SetStale(field, frames.Fresh(field))
			}
		}
	})
}

// shares holds how much of the domain those keyframes fill whose size the flow decides.
type shares struct {
	edits      int
	scene      *scene.Scene // that was measured
	byKeyframe map[int]*float64
}

// of leaves out the shares that no longer apply. The rest may be an edit behind.
func (m shares) of(s *scene.Scene) map[int]*float64 {
	valid := map[int]*float64{}
	for i, share := range m.byKeyframe {
		if len(m.scene.Keyframes) == len(s.Keyframes) && s.MatchesFlow(i) {
			valid[i] = share
		}
	}
	return valid
}

// current reports whether the shares hold for a scene. They do not depend on the keyframes' shapes, nor on the winds.
func (m shares) current(s *scene.Scene) bool {
	if m.scene == nil {
		return false
	}
	calm := *s
	calm.Wind = m.scene.Wind
	return document.SameFlow(m.scene, &calm) && slices.EqualFunc(m.scene.Keyframes, s.Keyframes, func(a, b scene.Keyframe) bool {
		a.Shape, b.Shape, a.Weight, a.Velocity = nil, nil, b.Weight, b.Velocity
		return a == b
	})
}

// keepMatching measures the free flow, so that a keyframe is drawn at the size that a solve will aim for.
func (s *Studio) keepMatching() {
	now, needed := s.Scene(), false
	for i := range now.Keyframes {
		needed = needed || now.MatchesFlow(i)
	}
	if !needed || s.Doc.Reshaping() || s.workers.follower.Busy() || s.shares.edits == s.known.edits {
		return
	}
	if s.shares.current(now) {
		s.shares.edits = s.known.edits
		return
	}
	s.followed = 0
	measured := shares{scene: now, edits: s.known.edits}
	s.workers.follower.Start(func(job worker.Job) error {
		device, err := job.Device()
		if err == nil {
			measured.byKeyframe, err = solve.MatchedShares(job, device, document.Coarse(now, map[int]int{2: 128, 3: 48}[now.Domain.Dim()]))
		}
		return err
	}, func(error) { // A replay or a solve reports the same fault.
		s.shares = measured
		s.known.shapes++
	})
}
