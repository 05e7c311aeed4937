package solve

import (
	"context"
	"errors"
	"slices"
	"time"

	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// recording is a replay that was made during one of a solve's own passes, to save the pass that would follow the solve.
type recording struct {
	problem problem
	fields  []Field
	wanted  []bool // by step

	frames  []Frame
	summary Summary
	scene   scene.Fingerprint
}

// Replay is [Replay] of the result's scene. If the solve has kept those very frames, they are given once without another pass.
func (r *Result) Replay(ctx context.Context, d *gpu.Device, options ReplayOptions) (*Summary, error) {
	kept, steps := r.recording, r.Scene.Domain.Steps
	if r.recording = nil; kept == nil || !slices.Equal(kept.fields, options.Fields) ||
		!slices.Equal(kept.wanted, options.wanted(steps)) || kept.scene != r.Scene.Fingerprint() {
		return Replay(ctx, d, r.Scene, options)
	}
	for step, frames := 0, kept.frames; step <= steps; step++ {
		for ; len(frames) > 0 && frames[0].Step == step; frames = frames[1:] {
			if options.Emit == nil {
				continue
			}
			if err := options.Emit(frames[0]); err != nil {
				return nil, err
			}
		}
		if step > 0 && options.Progress != nil {
			options.Progress(step, steps)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return &kept.summary, nil
}

func (o ReplayOptions) wanted(steps int) []bool {
	wanted := make([]bool, steps+1)
	for step := range wanted {
		wanted[step] = o.Want == nil || o.Want(step)
	}
	return wanted
}

// watched returns how the caller watches a pass on a level. One that is likely to be the last is recorded too, if it can be.
func (v *solver) watched(l *level, likelyLast bool) run {
	r := run{look: v.watch(l)}
	if replay := v.options.Replay; likelyLast && replay != nil && l.last == v.scene.Domain.Steps && recordable(v.scene, *replay) {
		r.recording = &recording{problem: *v.problem, fields: slices.Clone(replay.Fields), wanted: replay.wanted(l.last)}
	}
	return r
}

// recordable reports whether a pass can stand for a replay. Any unknown but the winds could change the goals.
// A step's winds are chosen only after the look at it, so that cannot see them, nor the pressure and the forces that they make.
func recordable(s *scene.Scene, replay ReplayOptions) bool {
	if !onlyWindsVary(s) || s.Footage != nil ||
		slices.ContainsFunc(replay.Fields, func(f Field) bool { return f.isAdjoint() || f == Wind || f == Pressure }) ||
		slices.ContainsFunc(s.Obstacles, func(o scene.Shape) bool { return o.Body.Surface != scene.Stepped }) {
		return false
	}
	values := 0
	for _, wanted := range replay.wanted(s.Domain.Steps) {
		for i := 0; wanted && i < len(replay.Fields); i++ {
			values += lattice.Box(s.Domain.Cells).Count() * replay.Fields[i].mostChannels(s)
		}
	}
	return 4*values <= recordingBytes
}

func (f Field) mostChannels(s *scene.Scene) int {
	if f == Smoke {
		return s.Channels()
	}
	return 3
}

// fill makes a pass, and keeps its frames and its figures as a replay would give them.
func (c *recording) fill(ctx context.Context, l *level, s *scene.Scene, pass run) (*outcome, error) {
	c.problem.scene, c.frames = s, nil
	r := &replay{problem: &c.problem, level: l, options: ReplayOptions{
		Fields: c.fields,
		Want:   func(step int) bool { return c.wanted[step] },
		Emit:   func(f Frame) error { c.frames = append(c.frames, f); return nil },
	}}
	look, steer, steering := pass.look, pass.steer, time.Duration(0)
	pass.recording, pass.look = nil, r.aside(func(flow *sim.Flow) (err error) {
		if look != nil {
			err = look(flow)
		}
		return errors.Join(err, r.lookForward(flow))
	})
	if steer != nil {
		pass.steer = r.aside(func(flow *sim.Flow) error {
			defer func(began time.Time) { steering += time.Since(began) }(time.Now())
			return steer(flow)
		})
	}
	r.solves, r.iterations = l.grid.Solves()
	o, err := l.forward(ctx, s, pass)
	if err != nil {
		return nil, err
	}
	r.score(o)
	r.summary.ForwardSeconds -= steering.Seconds()
	c.summary, o.recording = r.summary, c
	return o, nil
}

// of ties a recording, which may be nil, to the scene that the solve gives for it.
func (c *recording) of(s *scene.Scene) *recording {
	if c != nil {
		c.scene = s.Fingerprint()
	}
	return c
}
