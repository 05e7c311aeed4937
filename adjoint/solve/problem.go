package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"backdraft/adjoint/goal"
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// problem is a scene on a device, with its footage read.
type problem struct {
	device *gpu.Device
	scene  *scene.Scene
	frames []*array.Array  // of the footage, on the scene's own cells
	truth  lattice.Vectors // the initial velocity behind them, if they were filmed here
}

func newProblem(ctx context.Context, d *gpu.Device, s *scene.Scene) (*problem, error) {
	if err := errors.Join(s.Check(), d.Err()); err != nil {
		return nil, err
	}
	if err := Fits(d, s); err != nil {
		return nil, err
	}
	p := &problem{device: d, scene: s}
	var err error
	switch {
	case s.Footage == nil:
	case s.Footage.Truth == nil:
		p.frames, err = s.FramesOn(ctx, s.Domain.Cells)
	default:
		err = p.film(ctx)
	}
	return p, err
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

// goalSteps lists the steps that have a goal, ascending and each once.
func (p *problem) goalSteps(frames int) (steps []int) {
	for _, k := range p.scene.Keyframes {
		steps = append(steps, k.Step)
	}
	for frame := 1; frame < frames; frame++ {
		steps = append(steps, frame*p.scene.Footage.Every)
	}
	if hasTargets(p.scene) {
		steps = append(steps, p.scene.Domain.Steps)
	}
	slices.Sort(steps)
	return slices.Compact(steps)
}

func hasTargets(s *scene.Scene) bool {
	return slices.ContainsFunc(s.Vortices, func(v scene.Vortex) bool { return v.Target != nil })
}

// fidelity is how closely a level follows the scene.
type fidelity struct {
	Cells  []int
	Stride float64 // the scene's steps to one of the level's
	Blur   float64 // of the goals for the smoke, in world units
	Frames int     // of the footage
}

func (p *problem) own() fidelity {
	return fidelity{Cells: p.scene.Domain.Cells, Stride: 1, Frames: p.fitted()}
}

func (f fidelity) sameFlow(other fidelity) bool {
	return slices.Equal(f.Cells, other.Cells) && f.Stride == other.Stride && f.Frames == other.Frames
}

func (f fidelity) step(sceneStep int) int {
	return max(int(math.Round(float64(sceneStep)/f.Stride)), 1)
}

// level is a problem's goals on one grid. The keyframes' come first, in the scene's order, and then the footage's.
type level struct {
	fidelity
	grid            *sim.Grid
	goals           []goal.Goal
	last, lastSmoke int // the steps of the last goal, and of the last for the smoke
}

func (p *problem) level(f fidelity) (*level, error) {
	s := p.scene
	solid, err := sim.SolidCells(s, f.Cells)
	if err != nil {
		return nil, err
	}
	domain := s.Domain
	domain.Cells, domain.Steps, domain.Dt = f.Cells, f.step(s.Domain.Steps), s.Domain.Dt*f.Stride
	l := &level{fidelity: f, grid: sim.NewGrid(p.device, domain, solid)}
	if err := l.addGoals(p); err != nil {
		l.close()
		return nil, err
	}
	for _, g := range l.goals {
		l.last = max(l.last, g.Step())
	}
	return l, nil
}

func (l *level) addGoals(p *problem) error {
	s, g := p.scene, l.grid
	initial, err := s.SmokeOn(l.Cells)
	if err != nil {
		return err
	}
	var blur lattice.Separable
	if l.Blur > 0 {
		blur = lattice.Blur(g.Box, l.Blur/g.Domain.CellSize())
	}
	addSmoke := func(step int, weight float64, target *array.Array) {
		l.lastSmoke = max(l.lastSmoke, l.step(step))
		l.goals = append(l.goals, &goal.Smoke{Grid: g, At: l.step(step), Weight: weight, Target: target, Initial: initial, Blur: blur})
	}
	for i, k := range s.Keyframes {
		if k.Shape == nil {
			velocity := &goal.Velocity{Grid: g, At: l.step(k.Step), Weight: k.Weight}
			if k.Velocity.Faces != nil {
				velocity.Target = g.FromFaces(1/g.Speed(), k.Velocity.Faces)
			}
			l.goals = append(l.goals, velocity)
			continue
		}
		target, err := s.TargetOn(i, l.Cells)
		if err != nil {
			return err
		}
		if initial == nil {
			initial = array.New(target.Shape...)
		}
		addSmoke(k.Step, k.Weight, target)
	}
	for frame := 1; frame < l.Frames; frame++ {
		target := p.frames[frame]
		if !slices.Equal(l.Cells, s.Domain.Cells) {
			target = array.Resample(target, l.Cells)
		}
		addSmoke(frame*s.Footage.Every, 1, target)
	}
	if hasTargets(s) {
		l.goals = append(l.goals, &goal.Vortices{Grid: g, At: g.Domain.Steps, Vortices: s.Vortices})
	}
	return nil
}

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

func (l *level) blownUp(step int) error {
	return fmt.Errorf("%w by step %d: it moves too far in one step; use a smaller domain.dt with more steps, or weaker vortices or winds",
		errBlownUp, int(float64(step)*l.Stride))
}
