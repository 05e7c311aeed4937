// Package framecache keeps the frames of replays in host memory, for scrubbing.
package framecache

import (
	"cmp"
	"slices"

	"backdraft/adjoint/solve"
	"backdraft/render"
)

// Strip is one field's frames, in rising order of step.
type Strip struct {
	Frames []solve.Frame
	Range  render.Range // over all of them, so that colours hold steady in time
}

func (s Strip) search(step int) (int, bool) {
	return slices.BinarySearchFunc(s.Frames, step, func(f solve.Frame, step int) int { return cmp.Compare(f.Step, step) })
}

// Has reports whether there is a frame of exactly this step.
func (s Strip) Has(step int) bool {
	_, found := s.search(step)
	return found
}

// Nearest returns the frame closest to a step, and whether there is any.
func (s Strip) Nearest(step int) (solve.Frame, bool) {
	i, _ := s.search(step)
	switch {
	case len(s.Frames) == 0:
		return solve.Frame{}, false
	case i == len(s.Frames), i > 0 && step-s.Frames[i-1].Step <= s.Frames[i].Step-step:
		i--
	}
	return s.Frames[i], true
}

// Spans reports whether a step lies between the first frame and the last.
func (s Strip) Spans(step int) bool {
	return len(s.Frames) > 0 && s.Frames[0].Step <= step && step <= s.Frames[len(s.Frames)-1].Step
}

// Cache holds each field's fresh frames, and older ones to show until those arrive. Its zero value is empty.
type Cache struct {
	fresh, stale map[solve.Field]Strip
}

// Fresh returns a field's frames from the latest replay.
func (r *Cache) Fresh(field solve.Field) Strip { return r.fresh[field] }

// Stale returns a field's frames from before the last Outdate.
func (r *Cache) Stale(field solve.Field) Strip { return r.stale[field] }

// Add takes a fresh frame with its own range, and lets go of the stale one that it replaces.
func (r *Cache) Add(frame solve.Frame, within render.Range) {
	if r.fresh == nil {
		r.fresh = map[solve.Field]Strip{}
	}
	strip := r.fresh[frame.Field]
	if i, found := strip.search(frame.Step); found {
		strip.Frames[i] = frame
	} else {
		strip.Frames = slices.Insert(strip.Frames, i, frame)
	}
	strip.Range = strip.Range.Union(within)
	r.fresh[frame.Field] = strip
	old := r.stale[frame.Field]
	if i, found := old.search(frame.Step); found {
		old.Frames = slices.Delete(old.Frames, i, i+1)
		r.stale[frame.Field] = old
	}
}

// Outdate makes every frame stale.
func (r *Cache) Outdate() {
	for field, fresh := range r.fresh {
		old := r.stale[field]
		older := slices.DeleteFunc(old.Frames, func(f solve.Frame) bool { return fresh.Spans(f.Step) })
		if len(older) > 0 {
			fresh.Range = fresh.Range.Union(old.Range)
		}
		r.SetStale(field, Strip{append(older, fresh.Frames...), fresh.Range})
	}
	r.fresh = nil
}

// SetStale replaces a field's stale frames.
func (r *Cache) SetStale(field solve.Field, strip Strip) {
	if r.stale == nil {
		r.stale = map[solve.Field]Strip{}
	}
	strip.Frames = slices.SortedFunc(slices.Values(strip.Frames), func(a, b solve.Frame) int { return cmp.Compare(a.Step, b.Step) })
	r.stale[field] = strip
}

// Complete drops the stale frames, once a replay has given all that it will.
func (r *Cache) Complete() { r.stale = nil }

// Keep drops every frame that a plan would not give.
func (r *Cache) Keep(plan Plan) {
	for _, strips := range []map[solve.Field]Strip{r.fresh, r.stale} {
		for field, strip := range strips {
			strip.Frames = slices.DeleteFunc(strip.Frames, func(f solve.Frame) bool { return !plan.Wants(f.Step) })
			if strips[field] = strip; !slices.Contains(plan.Fields, field) {
				delete(strips, field)
			}
		}
	}
}

// At returns the best frame to show for a step, and whether there is any.
func (r *Cache) At(field solve.Field, step int) (solve.Frame, bool) {
	fresh, ok := r.fresh[field].Nearest(step)
	stale, also := r.stale[field].Nearest(step)
	if also && (!ok || max(stale.Step-step, step-stale.Step) < max(fresh.Step-step, step-fresh.Step)) {
		return stale, true
	}
	return fresh, ok
}

// Range suits all of a field's frames.
func (r *Cache) Range(field solve.Field) render.Range {
	if len(r.stale[field].Frames) == 0 {
		return r.fresh[field].Range
	}
	return r.fresh[field].Range.Union(r.stale[field].Range)
}
