package sim

import (
	"reflect"

	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// Setup is a scene's shapes, drawn once on the cells of a grid. Its arrays are shared, and must not be changed.
type Setup struct {
	// Domain may have other cells and steps than the scene's own.
	Domain scene.Domain
	// Solid marks the cells that stepped obstacles fill. It is nil with none.
	Solid []bool
	// Smoke is the initial smoke, or nil.
	Smoke *array.Array
	// Targets holds what the smoke should be at each keyframe, or nil for a keyframe of the velocity.
	Targets []*array.Array

	drawn *scene.Scene // a copy of the scene
}

// NewSetup draws a scene on a domain's cells.
func NewSetup(s *scene.Scene, domain scene.Domain) (_ *Setup, err error) {
	setup := &Setup{Domain: domain, Targets: make([]*array.Array, len(s.Keyframes))}
	if setup.Solid, err = SolidCells(s, domain.Cells); err != nil {
		return nil, err
	}
	for i := range s.Keyframes {
		if setup.Targets[i], err = s.TargetOn(i, domain.Cells); err != nil {
			return nil, err
		}
	}
	return setup, setup.redraw(s)
}

// redraw draws those of the flow's shapes that a solve can vary, if they are not the ones that it last drew.
func (setup *Setup) redraw(s *scene.Scene) (err error) {
	if last := setup.drawn; last != nil && reflect.DeepEqual(last.Smoke, s.Smoke) && reflect.DeepEqual(last.Footage, s.Footage) {
		return nil
	}
	if setup.Smoke, err = s.SmokeOn(setup.Domain.Cells); err == nil {
		setup.drawn = s.Clone()
	}
	return err
}

// NewGrid puts the setup's domain and boundary on a device.
func (setup Setup) NewGrid(d *gpu.Device) *Grid {
	return &Grid{Device: d, Domain: setup.Domain, Box: setup.Domain.Cells, Solid: setup.Solid, setup: &setup, boundary: newBoundary(d, &setup)}
}
