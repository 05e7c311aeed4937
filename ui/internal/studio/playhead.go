package studio

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"backdraft/adjoint/solve"
	"backdraft/ui/internal/document"
)

const (
	restAtEnd   = 0.9 // seconds, to see the result before the loop starts again
	stepsPerSec = 30.0
)

// Playhead is the step on show.
type Playhead struct {
	Step    int
	Playing bool
	Speed   float64
	partial float64 // of a step; at the end, the seconds rested
	// A solve that starts the loop also ends it, at the step home.
	forSolve bool
	home     int
}

// Seek pauses at a step, and selects the shape that is there.
func (s *Studio) Seek(step int) {
	s.Playhead = Playhead{Step: min(max(step, 0), s.Scene().Domain.Steps), Speed: s.Speed}
	if slot := document.At(s.Scene(), s.Step); slot.Exists(s.Scene()) && s.Selected.Kind <= document.Keyframe {
		s.Selected = slot
	}
}

// Skip seeks the next keyframe in a direction, 1 or −1. Step 0 counts as one.
func (s *Studio) Skip(direction int) {
	stops := document.Stops(s.Scene())
	if direction < 0 {
		slices.Reverse(stops)
	}
	if i := slices.IndexFunc(stops, func(stop int) bool { return (stop-s.Step)*direction > 0 }); i >= 0 {
		s.Seek(stops[i])
	}
}

// showResult ends a solve's loop where it began, or from step 0 on the last step.
func (s *Studio) showResult() { s.Seek(cmp.Or(s.home, s.Scene().Domain.Steps)) }

// Hold stops a moving playhead where a new shape belongs, so that this does not depend on the moment:
// on the keyframe that the smoke is heading for, or else on the last step, or with no smoke on the first.
func (s *Studio) Hold() {
	now := s.Scene()
	switch {
	case !s.Playing || nextGoal(now, s.Step).Kind == document.Keyframe:
		s.holdOnGoal()
	case document.HasSmoke(now):
		s.Seek(now.Domain.Steps)
	default:
		s.Seek(0)
	}
}

// holdOnGoal stops a moving playhead, on the keyframe that the smoke is heading for if there is one.
func (s *Studio) holdOnGoal() {
	if goal := nextGoal(s.Scene(), s.Step); s.Playing && goal.Kind == document.Keyframe {
		s.Seek(s.Scene().Keyframes[goal.Index].Step)
	}
	s.Playing = false
}

// TogglePlay plays or pauses.
func (s *Studio) TogglePlay() {
	s.Playing, s.forSolve = !s.Playing, false
	if s.Playing && s.Lesson == nil && s.Step == s.Scene().Domain.Steps {
		s.Step, s.partial = 0, 0
	}
}

// FrameTime is the least time between frames that no input asked for. With no GPU, each one is taken from the solver.
func (s *Studio) FrameTime() time.Duration {
	working := s.workers.solver.Busy() || s.workers.replayer.Busy() || s.Export.Running
	if working && s.hasNoGPU() {
		return time.Second / 14
	}
	return time.Second / 30
}

func (s *Studio) hasNoGPU() bool { return strings.Contains(s.Machine.Renderer, "llvmpipe") }

// loopEnd is the last step, or the last that a solve has reached, as it fits footage a few frames at a time.
func (s *Studio) loopEnd() int {
	if preview := s.Solver.preview; preview != nil && s.View.Field == solve.Smoke && len(preview.Frames) > 1 {
		return max(preview.Frames[len(preview.Frames)-1].Step, 1)
	}
	return s.Scene().Domain.Steps
}

// stepTime is how long a step is on show while playing. A loop takes from 2 to 10 seconds at the usual speed.
func (s *Studio) stepTime() time.Duration {
	steps := float64(s.loopEnd())
	return time.Duration(min(max(steps/stepsPerSec, 2), 10) / steps / s.Speed * float64(time.Second))
}

func (s *Studio) advance(elapsed time.Duration) (moved bool) {
	if !s.Playing {
		return false
	}
	seconds, before, steps := min(elapsed.Seconds(), 0.25), s.Step, s.loopEnd()
	switch {
	case s.Lesson != nil:
		return s.teach(seconds)
	case s.Step >= steps && s.forSolve && !s.Solver.On:
		s.showResult()
		return true
	case s.Step >= steps:
		if s.partial += seconds; s.partial >= restAtEnd {
			s.Step, s.partial = 0, 0
		}
	default:
		s.partial += seconds / s.stepTime().Seconds()
		s.Step = min(s.Step+int(s.partial), steps, max(s.Step, s.simulatedTo()))
		if s.partial -= float64(int(s.partial)); s.Step == steps {
			s.partial = 0
		}
	}
	return s.Step != before
}
