// Package problem puts a scene's goals on a grid, and makes its loss a function of its unknowns.
package problem

import (
	"context"
	"errors"
	"math"
	"slices"

	"backdraft/adjoint/goal"
	"backdraft/adjoint/internal/dye"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// Problem is a scene on a device, with all that its goals need read or measured.
type Problem struct {
	Device *gpu.Device
	Scene  *scene.Scene
	Dye    *dye.Frames
	Shares map[int]*float64 // see goal.Setting

	pinned *scene.Scene
}

// New prepares a scene.
func New(ctx context.Context, d *gpu.Device, s *scene.Scene) (*Problem, error) {
	p, err := Read(ctx, d, s)
	if err != nil {
		return nil, err
	}
	return p, p.measureFreeFlow(ctx)
}

// Read is New without the shares.
func Read(ctx context.Context, d *gpu.Device, s *scene.Scene) (*Problem, error) {
	if err := CheckOn(d, s); err != nil {
		return nil, err
	}
	frames, err := dye.Read(ctx, d, s)
	return &Problem{Device: d, Scene: s, Dye: frames}, err
}

// CheckOn returns what would keep a scene from running on a device.
func CheckOn(d *gpu.Device, s *scene.Scene) error {
	if err := errors.Join(s.Check(), d.Err()); err != nil {
		return err
	}
	return Fits(d, s)
}

// GoalSteps lists the steps at which the goals end, ascending and each once.
func (p *Problem) GoalSteps() []int { return goal.Steps(p.Scene, len(p.Dye.Fitted)) }

// OnlyWindsVary reports whether the winds' strengths are a scene's one unknown.
func OnlyWindsVary(s *scene.Scene) bool {
	return slices.Equal(s.Solve.Vary, []scene.Unknown{scene.VaryWind})
}

// Fidelity is how closely a level follows the scene.
type Fidelity struct {
	Cells  []int
	Stride float64      // the scene's steps to one of the level's
	Blur   float64      // of the goals for the smoke, in world units
	Scales []goal.Scale // of their guide, with no such blur
	Until  int          // the scene's step after which no goal counts; 0 for them all
	Skip   int          // of the level's steps, which passes leave out by starting from a developed flow
}

// Own is the scene as it is written.
func (p *Problem) Own() Fidelity { return Fidelity{Cells: p.Scene.Domain.Cells, Stride: 1} }

// IsOwn reports whether a level's loss is the scene's own. Its guide may be blurred.
func (p *Problem) IsOwn(f Fidelity) bool {
	return slices.Equal(f.Cells, p.Scene.Domain.Cells) && f.Stride == 1 && f.Until == 0 && f.Skip == 0
}

// NewGrid draws a scene on the level's cells.
func (f Fidelity) NewGrid(d *gpu.Device, s *scene.Scene) (*sim.Grid, error) {
	domain := s.Domain
	domain.Cells, domain.Steps, domain.Dt = f.Cells, max(int(math.Round(float64(domain.Steps)/f.Stride)), 1), domain.Dt*f.Stride
	setup, err := sim.NewSetup(s, domain)
	if err != nil {
		return nil, err
	}
	return setup.NewGrid(d), nil
}
