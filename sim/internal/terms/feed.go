package terms

import (
	"slices"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
	"backdraft/sim/scene"
)

// feeding adds smoke inside a figure or a held keyframe, as far as that lacks it and no faster than its feed: see feed.comp.
type feeding struct {
	grid   grid.Operators
	scene  *scene.Scene
	own    *gpu.Scope
	feeds  []scene.Feed
	covers []*gpu.Field // one a feed, and then any that are spare
}

func newFeeding(g grid.Operators, s *scene.Scene, own *gpu.Scope) Term {
	if !s.Fed() {
		return nil
	}
	return &feeding{grid: g, scene: s, own: own}
}

// prepare draws the shapes that are fed during a step. Each is a goal's too, and that reports a frame which cannot be drawn.
func (f *feeding) prepare(step int) {
	g := f.grid
	feeds, _ := f.scene.FeedsAt((float64(step) + 0.5) * g.Domain.Dt)
	if slices.EqualFunc(feeds, f.feeds, scene.Feed.Same) {
		return
	}
	f.feeds = nil
	for _, feed := range feeds {
		cover, err := f.scene.FeedOn(feed, g.Box)
		if err != nil {
			continue
		}
		if n := len(f.feeds); n < len(f.covers) {
			f.covers[n].Become(g.UploadCells(cover))
		} else {
			f.covers = append(f.covers, f.own.Keep(g.UploadCells(cover)))
		}
		f.feeds = append(f.feeds, feed)
	}
}

func (f *feeding) Add(r *Rates, flow State) {
	f.prepare(r.Step)
	for i, feed := range f.feeds {
		r.Of(Smoke).Gain.Add(1, f.compute(r, i, 0, flow.Smoke))
		for channel := range r.Of(Smoke).MostGained {
			r.Of(Smoke).MostGained[channel] += min(feed.Rate*f.grid.Domain.Dt, 1)
		}
	}
}

func (f *feeding) AddAdjoint(r *Rates, flow, adjoint State) {
	f.prepare(r.Step)
	for i := range f.feeds {
		r.Of(Smoke).Gain.Add(1, f.compute(r, i, 1, flow.Smoke, gpu.In("adjoint", adjoint.Smoke)))
	}
}

func (f *feeding) compute(r *Rates, feed, adjoint int, smoke *gpu.Field, more ...gpu.Arg) *gpu.Field {
	dose := gpu.Float("dose", f.feeds[feed].Rate*f.grid.Domain.Dt)
	return f.grid.Compute(r.Scratch.Like(smoke), "feed", shaders.Defines{"CHANNELS": smoke.Channels(), "ADJOINT": adjoint},
		append(more, gpu.In("smoke", smoke), gpu.In("cover", f.covers[feed]), dose)...)
}

func (*feeding) UsesSmoke() bool { return true }
