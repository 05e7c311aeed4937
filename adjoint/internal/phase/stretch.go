package phase

import (
	"slices"

	"backdraft/adjoint/internal/problem"
	"backdraft/sim/scene"
)

// stretch is a run of steps in which goals for the smoke come so close together that the adjoint alone can lead from each to the next.
type stretch struct {
	first, last int
	// entry is the shape that the smoke should have been brought to by the first step.
	entry scene.Keyframe
	// keyframe is the place of that among the scene's, or −1 for a figure's first frame.
	keyframe int
}

func (s stretch) holds(step int) bool { return s.first <= step && step <= s.last }

// Keyframes count as the frames of one moving figure if there are at least so many in a row,
// each within so many steps of the last, and each with so much of its area in common with the last.
const (
	leastFrames  = 8
	closeSteps   = 10
	leastOverlap = 0.3
)

// stretchesOf lists those of a scene in order: its follows, the keyframes that are fed while they hold, and long lists of close keyframes.
func stretchesOf(p *problem.Problem) (all []stretch) {
	s := p.Scene
	for _, f := range s.Follows {
		entry, err := f.KeyframeAt(s.Domain, f.Start)
		if steps := f.Steps(s.Domain); f.Weight > 0 && err == nil { // Whatever needs the frame reports an error.
			all = append(all, stretch{min(entry.Step, steps[0]), steps[len(steps)-1], entry, -1})
		}
	}
	for i, k := range s.Keyframes {
		if k.Feed > 0 && k.Weight > 0 {
			all = append(all, stretch{k.Step, k.Step + k.Hold, k, i})
		}
	}
	all = append(all, closeKeyframes(p)...)
	slices.SortStableFunc(all, func(a, b stretch) int { return a.first - b.first })
	// A gap of a few steps is too short for a plan.
	var merged []stretch
	for _, each := range all {
		if n := len(merged) - 1; n >= 0 && each.first <= merged[n].last+closeSteps {
			merged[n].last = max(merged[n].last, each.last)
			continue
		}
		if each.first <= closeSteps {
			each.first = 0
		}
		merged = append(merged, each)
	}
	return merged
}

func closeKeyframes(p *problem.Problem) (runs []stretch) {
	keyframes := p.Scene.Keyframes
	var order []int
	for i, k := range keyframes {
		if k.Shape != nil && k.Weight > 0 {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return keyframes[a].Step - keyframes[b].Step })
	for len(order) >= leastFrames {
		n := 1
		for n < len(order) && areClose(p, order[n-1], order[n]) {
			n++
		}
		if first, last := keyframes[order[0]], keyframes[order[n-1]]; n >= leastFrames {
			runs = append(runs, stretch{first.Step, last.Step + last.Hold, first, order[0]})
		}
		order = order[n:]
	}
	return runs
}

func areClose(p *problem.Problem, earlier, later int) bool {
	s := p.Scene
	if before := s.Keyframes[earlier]; s.Keyframes[later].Step > before.Step+before.Hold+closeSteps {
		return false
	}
	a, errA := p.TargetOn(earlier, s.Domain.Cells)
	b, errB := p.TargetOn(later, s.Domain.Cells)
	if errA != nil || errB != nil || len(a.Data) != len(b.Data) {
		return false
	}
	var both, either float32
	for i, v := range a.Data {
		both, either = both+min(v, b.Data[i]), either+max(v, b.Data[i])
	}
	return both >= leastOverlap*either
}

// edgesOf lists the steps at which the winds may change. In a stretch those are its goals', and between stretches evenly spread.
func edgesOf(stretches []stretch, goals []int) []int {
	const shortestSpan, longestSpan, spansToGoal = 2, 6, 50
	marks := slices.Clone(goals)
	for _, each := range stretches {
		marks = append(marks, each.first)
	}
	slices.Sort(marks)
	edges := []int{0}
	for i, to := range marks {
		from := edges[len(edges)-1]
		within := slices.IndexFunc(stretches, func(each stretch) bool { return each.holds(from) && each.holds(to) })
		length := (to - from + spansToGoal - 1) / spansToGoal
		if within >= 0 {
			if to-from < shortestSpan && to < stretches[within].last && i+1 < len(marks) {
				continue
			}
			length = longestSpan
		}
		for piece, pieces := 1, (to-from+length-1)/max(length, 1); piece <= pieces && to > from; piece++ {
			edges = append(edges, from+(to-from)*piece/pieces)
		}
	}
	return edges
}
