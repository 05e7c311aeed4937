package replay

import (
	"context"
	"errors"
	"slices"
	"time"

	"backdraft/adjoint/internal/problem"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// recordingBytes is the most that the frames of a pass may take, while they wait to be written.
const recordingBytes = 512 << 20

// Recording is a replay that was made during one of a solve's own passes, to save the pass that would follow the solve.
type Recording struct {
	Outcome *problem.Outcome

	fields  []Field
	wanted  []bool // by step
	frames  []Frame
	summary Summary
	scene   scene.Fingerprint
}

// Of ties a recording, which may be nil, to the scene that the solve gives for it.
func (c *Recording) Of(s *scene.Scene) *Recording {
	if c != nil {
		c.scene = s.Fingerprint()
	}
	return c
}

// Holds reports whether a recording, which may be nil, has just the frames that a replay would give.
func (c *Recording) Holds(s *scene.Scene, options ReplayOptions) bool {
	return c != nil && slices.Equal(c.fields, options.Fields) && slices.Equal(c.wanted, options.wanted(s.Domain.Steps)) &&
		c.scene == s.Fingerprint()
}

// Play gives those frames.
func (c *Recording) Play(ctx context.Context, options ReplayOptions) (*Summary, error) {
	steps, frames := len(c.wanted)-1, c.frames
	for step := range c.wanted {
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
	return &c.summary, nil
}

func (o ReplayOptions) wanted(steps int) []bool {
	wanted := make([]bool, steps+1)
	for step := range wanted {
		wanted[step] = o.Want == nil || o.Want(step)
	}
	return wanted
}

// Recordable reports whether a pass can stand for a replay. Any unknown but the winds could change the goals.
// A step's winds are chosen only after the look at it, so that cannot see them, nor the pressure and the forces that they make.
func Recordable(s *scene.Scene, replay ReplayOptions) bool {
	if !problem.OnlyWindsVary(s) || len(s.Probes) > 0 ||
		slices.ContainsFunc(replay.Fields, func(f Field) bool { return IsAdjoint(f) || f == Wind || f == Pressure }) ||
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

// Record makes a pass, and keeps its frames and its figures as a replay with some options would give them.
func Record(
	ctx context.Context, p *problem.Problem, l *problem.Level, s *scene.Scene, pass problem.Pass, options ReplayOptions,
) (*Recording, error) {
	c, played := &Recording{fields: slices.Clone(options.Fields), wanted: options.wanted(s.Domain.Steps)}, *p
	played.Scene = s
	r := &replay{Problem: &played, Level: l, options: ReplayOptions{
		Fields: c.fields,
		Want:   func(step int) bool { return c.wanted[step] },
		Emit: func(f Frame) error {
			c.frames = append(c.frames, f)
			return nil
		},
	}}
	look, steer, steering := pass.Look, pass.Steer, time.Duration(0)
	pass.Look = r.aside(func(flow *sim.Flow) (err error) {
		if look != nil {
			err = look(flow)
		}
		return errors.Join(err, r.lookForward(flow))
	})
	if steer != nil {
		pass.Steer = r.aside(func(flow *sim.Flow) error {
			defer func(began time.Time) { steering += time.Since(began) }(time.Now())
			return steer(flow)
		})
	}
	r.solves, r.iterations = l.Grid.Solves()
	o, err := l.Forward(ctx, s, pass)
	if err != nil {
		return nil, err
	}
	r.score(o)
	r.summary.ForwardSeconds -= steering.Seconds()
	c.summary, c.Outcome = r.summary, o
	return c, nil
}
