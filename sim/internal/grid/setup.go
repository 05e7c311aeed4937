package grid

import (
	"cmp"
	"reflect"

	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/boundary"
	"backdraft/sim/poisson"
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
	// SourceCovers holds each source's shape, and Emissions the smoke that it adds in a second at a rate of 1.
	SourceCovers, Emissions []*array.Array

	layout boundary.Layout
	drawn  *scene.Scene // a copy of the scene
}

// NewSetup draws a scene on a domain's cells.
func NewSetup(s *scene.Scene, domain scene.Domain) (_ *Setup, err error) {
	setup := &Setup{Domain: domain}
	if setup.Solid, err = boundary.SolidCells(s, domain.Cells); err != nil {
		return nil, err
	}
	return setup, setup.redraw(s)
}

// redraw draws those of the flow's shapes that a solve can vary, if they are not the ones that it last drew.
func (setup *Setup) redraw(s *scene.Scene) (err error) {
	if s.Boundary.Periodic(s.Domain.Dim()) != setup.layout.Sides.Periodic() {
		setup.drawn = nil // Its shapes wrap otherwise.
	}
	if setup.layout, err = boundary.LayoutOf(s, setup.Domain, setup.layout); err != nil {
		return err
	}
	setup.SourceCovers, setup.Emissions = make([]*array.Array, len(s.Sources)), make([]*array.Array, len(s.Sources))
	for i, source := range s.Sources {
		if setup.Emissions[i], err = s.EmissionOn(i, setup.Domain.Cells); err != nil {
			return err
		}
		if setup.SourceCovers[i], err = s.CoverOn(source.Shape, setup.Domain.Cells); err != nil {
			return err
		}
	}
	if last := setup.drawn; last != nil && len(s.Sources) == 0 && reflect.DeepEqual(last.Smoke, s.Smoke) && reflect.DeepEqual(last.Footage, s.Footage) {
		return nil
	}
	if setup.Smoke, err = s.SmokeOn(setup.Domain.Cells); err == nil {
		setup.drawn = s.Clone()
	}
	return err
}

// NewGrid puts the setup's domain and boundary on a device.
func (setup Setup) NewGrid(d *gpu.Device) *Grid {
	return &Grid{
		Device: d, Domain: setup.Domain, Box: setup.Domain.Cells, Solid: setup.Solid,
		setup: &setup, boundary: boundary.New(d, setup.Domain, setup.Solid, setup.layout), tally: poisson.NewTally(d), laxity: 1,
	}
}

// Follow gives the grid a scene's shapes, sides and true obstacles, which may not be those that it was made with.
func (g Operators) Follow(s *scene.Scene) error {
	if err := g.setup.redraw(s); err != nil {
		return err
	}
	if !g.boundary.Has(g.setup.layout) {
		g.boundary.Close()
		g.boundary = boundary.New(g.Device, g.Domain, g.Solid, g.setup.layout)
	}
	g.laxity = cmp.Or(s.Method.Tolerance/TightTolerance, 1)
	g.boundary.MoveTo(0)
	return g.boundary.CheckWayOut(s)
}

// HostBoundary is the part of a setup's boundary that needs no device.
func HostBoundary(s *Setup) *boundary.Boundary { return boundary.OnHost(s.Domain, s.Solid, s.layout) }
