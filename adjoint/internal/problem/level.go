package problem

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"backdraft/adjoint/goal"
	"backdraft/adjoint/internal/tape"
	"backdraft/assets/array"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// Level is a problem's goals on one grid.
type Level struct {
	Fidelity
	Grid  *sim.Grid
	Goals []goal.Entry
	// Last and LastSmoke are the steps of the last goal, and of the last for the smoke.
	Last, LastSmoke int
	// From is where its passes begin, and Earlier has the verdicts on the goals up to there.
	From    tape.Origin
	Earlier []goal.Verdict

	due     map[int][]int // the goals at each step
	lasting []goal.Lasting
}

// Level returns the goals on a grid. The caller closes it.
func (p *Problem) Level(f Fidelity) (*Level, error) {
	grid, err := f.NewGrid(p.Device, p.Scene)
	if err != nil {
		return nil, err
	}
	goals, err := goal.All(goal.Setting{
		Grid: grid, Scene: p.Scene, Stride: f.Stride, Blur: f.Blur, Scales: f.Scales,
		Shares: p.Shares, Frames: p.Dye.Fitted, Clip: p.Dye.Clip,
	})
	if err != nil {
		grid.Close()
		return nil, err
	}
	if f.Until > 0 {
		goals = slices.DeleteFunc(goals, func(g goal.Entry) bool { return g.Step() > int(math.Round(float64(f.Until)/f.Stride)) })
	}
	return NewLevel(f, grid, goals), nil
}

// NewLevel puts any goals on their grid.
func NewLevel(f Fidelity, grid *sim.Grid, goals []goal.Entry) *Level {
	l := &Level{Fidelity: f, Grid: grid, Goals: goals, due: map[int][]int{}}
	for i, g := range goals {
		l.due[g.Step()] = append(l.due[g.Step()], i)
		l.Last = max(l.Last, g.Step())
		if g.OnSmoke {
			l.LastSmoke = max(l.LastSmoke, g.Step())
		}
		if lasting, ok := g.Goal.(goal.Lasting); ok {
			l.lasting = append(l.lasting, lasting)
		}
	}
	return l
}

// Close releases the level's grid.
func (l *Level) Close() {
	l.Grid.Close()
	l.Grid.Device.Trim()
}

// Due lists the goals at a step, by their places in Goals.
func (l *Level) Due(step int) []int { return l.due[step] }

// Smoke is zero in a scene that has none.
func (l *Level) Smoke(flow *sim.Flow) *array.Array { return tape.TakeSmoke(l.Grid, flow.Smoke(), 1) }

// BlownUp is the error for a flow that has blown up by one of the level's steps.
func (l *Level) BlownUp(step int) error { return &tape.BlowUp{Step: int(float64(step) * l.Stride)} }

// Pass says how to make a forward pass. All but Until may be left out.
type Pass struct {
	Until   int
	Tape    *tape.Tape // filled, if a backward pass may follow
	Outcome *Outcome   // filled as the pass goes
	Limit   float64    // see tape.Run
	Still   bool       // nothing moves, so the goals can be compared with the start
	// Look sees every step once its goals are on their way, and Steer comes before every step.
	Look, Steer func(*sim.Flow) error
}

// Runner makes a forward pass, as [Level.Forward] does.
type Runner func(context.Context, *scene.Scene, Pass) (*Outcome, error)

// Forward runs a scene, and compares it with the goals.
func (l *Level) Forward(ctx context.Context, s *scene.Scene, pass Pass) (*Outcome, error) {
	o := cmp.Or(pass.Outcome, &Outcome{})
	o.Goals, o.Verdicts = l.Goals, make([]goal.Verdict, len(l.Goals))
	for i, verdict := range l.Earlier {
		o.Add(i, verdict)
	}
	run := tape.Run{From: l.From, Until: pass.Until, Limit: pass.Limit, Look: pass.Look, Steer: pass.Steer, LastSmoke: l.LastSmoke}
	run.NeedsSmoke = func(step int) bool {
		return slices.ContainsFunc(l.due[step], func(i int) bool { return l.Goals[i].OnSmoke })
	}
	run.Sense = func(flow *sim.Flow) error {
		l.sense(flow, o, pass.Tape != nil)
		return o.err
	}
	if pass.Still && len(l.lasting) == 0 {
		run.Until = 0
		run.Sense = func(flow *sim.Flow) error {
			for i := range l.Goals {
				o.compare(i, flow, false)
			}
			return o.err
		}
	}
	var err error
	o.Stats, err = pass.Tape.Record(ctx, l.Grid, s, run)
	if failure, blewUp := errors.AsType[*tape.BlowUp](err); blewUp {
		return nil, l.BlownUp(failure.Step)
	}
	if err != nil {
		return nil, err
	}
	return o, nil
}

func (l *Level) sense(flow *sim.Flow, o *Outcome, derive bool) {
	for _, lasting := range l.lasting {
		if flow.At() <= lasting.Step() {
			lasting.Watch(flow)
		}
	}
	if flow.At() == l.From.At() {
		return
	}
	for _, i := range l.due[flow.At()] {
		o.compare(i, flow, derive)
	}
}
