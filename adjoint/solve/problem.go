package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"backdraft/adjoint/goal"
	"backdraft/assets/array"
	"backdraft/assets/footage"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// problem is a scene on a device, with its footage read.
type problem struct {
	device *gpu.Device
	scene  *scene.Scene
	frames []*array.Array   // of the footage, on the scene's own cells
	clip   *footage.Clip    // their file, if they have one
	truth  lattice.Vectors  // the initial velocity behind them, if they were filmed here
	shares map[int]*float64 // see goal.Setting
}

func newProblem(ctx context.Context, d *gpu.Device, s *scene.Scene) (*problem, error) {
	p, err := readProblem(ctx, d, s)
	if err == nil {
		err = p.measureFreeFlow(ctx)
	}
	return p, err
}

// readProblem is newProblem without the shares.
func readProblem(ctx context.Context, d *gpu.Device, s *scene.Scene) (*problem, error) {
	if err := checkOn(d, s); err != nil {
		return nil, err
	}
	p := &problem{device: d, scene: s}
	var err error
	switch {
	case s.Footage == nil:
	case s.Footage.Truth == nil:
		if p.frames, err = s.FramesOn(ctx, s.Domain.Cells); err == nil {
			p.clip, err = s.Clip(ctx)
		}
		// The fit and its score end on a frame that the camera took.
		for err == nil && len(p.frames) > 2 && p.clip.Missing(len(p.frames)-1) {
			p.frames = p.frames[:len(p.frames)-1]
		}
	default:
		err = p.film(ctx)
	}
	return p, err
}

// checkOn returns what would keep a scene from running on a device.
func checkOn(d *gpu.Device, s *scene.Scene) error {
	if err := errors.Join(s.Check(), d.Err()); err != nil {
		return err
	}
	return Fits(d, s)
}

// film runs the footage's scene on this one's cells and steps.
func (p *problem) film(ctx context.Context) error {
	truth := p.scene.Footage.Truth.Clone()
	truth.Domain.Cells, truth.Domain.Steps, truth.Domain.Dt = p.scene.Domain.Cells, p.scene.Domain.Steps, p.scene.Domain.Dt
	truth.Keyframes, truth.Footage = nil, nil
	filmed := &problem{device: p.device, scene: truth}
	l, err := filmed.level(filmed.own())
	if err != nil {
		return err
	}
	defer l.close()
	_, err = l.forward(ctx, truth, run{until: truth.Domain.Steps, look: func(flow *sim.Flow) error {
		if flow.At() == 0 {
			p.truth = l.grid.Take(flow.Velocity())
		}
		if flow.At()%p.scene.Footage.Every == 0 {
			p.frames = append(p.frames, l.smoke(flow))
		}
		return nil
	}})
	return err
}

// fitted is how many of the footage's frames the solver may see.
func (p *problem) fitted() int {
	if f := p.scene.Footage; f != nil && f.Fit > 0 {
		return min(f.Fit, len(p.frames))
	}
	return len(p.frames)
}

func (p *problem) goalSteps() []int { return goal.Steps(p.scene, p.fitted()) }

// fidelity is how closely a level follows the scene.
type fidelity struct {
	Cells  []int
	Stride float64 // the scene's steps to one of the level's
	Blur   float64 // of the goals for the smoke, in world units
	Frames int     // of the footage
	Skip   int     // of the level's steps, which passes leave out by starting from a developed flow
}

func (p *problem) own() fidelity {
	return fidelity{Cells: p.scene.Domain.Cells, Stride: 1, Frames: p.fitted()}
}

func (f fidelity) sameFlow(other fidelity) bool {
	return slices.Equal(f.Cells, other.Cells) && f.Stride == other.Stride && f.Frames == other.Frames && f.Skip == other.Skip
}

// level is a problem's goals on one grid.
type level struct {
	fidelity
	grid            *sim.Grid
	goals           []goal.Entry
	last, lastSmoke int       // the steps of the last goal, and of the last for the smoke
	developed       sim.Start // where its passes begin
}

func (p *problem) level(f fidelity) (*level, error) {
	grid, err := f.newGrid(p.device, p.scene)
	if err != nil {
		return nil, err
	}
	l := &level{fidelity: f, grid: grid}
	l.goals, err = goal.All(goal.Setting{Grid: grid, Scene: p.scene, Stride: f.Stride, Blur: f.Blur, Shares: p.shares, Clip: p.clip, Frames: p.frames[:min(f.Frames, len(p.frames))]})
	if err != nil {
		l.close()
		return nil, err
	}
	for _, g := range l.goals {
		if l.last = max(l.last, g.Step()); g.OnSmoke {
			l.lastSmoke = max(l.lastSmoke, g.Step())
		}
	}
	return l, nil
}

// newGrid is the one place where a solve makes a grid.
func (f fidelity) newGrid(d *gpu.Device, s *scene.Scene) (*sim.Grid, error) {
	domain := s.Domain
	domain.Cells, domain.Steps, domain.Dt = f.Cells, max(int(math.Round(float64(domain.Steps)/f.Stride)), 1), domain.Dt*f.Stride
	setup, err := sim.NewSetup(s, domain)
	if err != nil {
		return nil, err
	}
	return setup.NewGrid(d), nil
}

// onlyTargets reports whether the level's only goal is vortices' targets.
func (l *level) onlyTargets() bool { return len(l.goals) == 1 && l.goals[0].Table == "vortex" }

func (l *level) close() {
	l.grid.Close()
	l.grid.Device.Trim()
}

// smoke is zero in a scene that has none.
func (l *level) smoke(flow *sim.Flow) *array.Array {
	field := flow.Smoke()
	if field == nil {
		return array.OnCells(l.Cells, 1)
	}
	defer field.Release()
	return l.grid.DownloadCells(field)
}

var errBlownUp = errors.New("the flow blew up")

// blowUp is errBlownUp, with the step by which it was seen.
type blowUp struct{ step int }

func (b *blowUp) Error() string {
	const advice = "it moves too far in one step; use a smaller domain.dt with more steps, or weaker vortices or winds"
	return fmt.Sprintf("%v by step %d: %s", errBlownUp, b.step, advice)
}

func (*blowUp) Unwrap() error { return errBlownUp }

func (l *level) blownUp(step int) error { return &blowUp{int(float64(step) * l.Stride)} }
