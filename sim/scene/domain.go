package scene

import (
	"reflect"
	"slices"
)

const (
	minCells   = 8
	maxCells2D = 4096
	maxCells3D = 512
)

// MostSubsteps is the most that a step is split into.
const MostSubsteps = 64

// FixedSubsteps is how many substeps every step takes, or 0 if each takes as many as it needs.
func (s *Scene) FixedSubsteps() int {
	winds := s.Wind.Table
	if s.Domain.Substeps > 0 || winds == nil || winds.Split {
		return s.Domain.Substeps
	}
	// Winds that were solved on whole steps meet their goals only there. The first release saved no Solved, only the goals beside them.
	hasTarget := func(v Vortex) bool { return v.Target != nil }
	if winds.Solved != nil || len(s.Keyframes) > 0 || s.Footage != nil || slices.ContainsFunc(s.Vortices, hasTarget) {
		return 1
	}
	return 0
}

// Domain is a box of square cells, and the fluid in it.
type Domain struct {
	Cells       []int     `key:"cells,always" need:"[256, 256]"` // x, y(, z)
	Width       float64   `key:"width,always" default:"1" check:"positive"`
	Origin      []float64 `key:"origin"` // of the lower corner, in the coordinates of files; nil for zero. See InWorld
	Steps       int       `key:"steps,always" default:"100" least:"1" most:"100000" cure:"take fewer steps, with a larger dt"`
	Dt          float64   `key:"dt,always" default:"0.01" check:"positive"`
	Substeps    int       `key:"substeps" zero:"auto" check:"positive" most:"64" cure:"take more steps, with a smaller dt"` // 0 for as many as each step needs
	Viscosity   float64   `key:"viscosity,always" least:"0"`
	Buoyancy    []float64 `key:"buoyancy,curve"`              // the acceleration for each unit of smoke; nil for none
	Fade        float64   `key:"fade,curve" least:"0"`        // smoke decays as exp(−Fade × time)
	Diffusivity float64   `key:"diffusivity,curve" least:"0"` // of the smoke

	BuoyancyCurve, FadeCurve, DiffusivityCurve *Curve
}

// Dim is 2 or 3.
func (d Domain) Dim() int { return len(d.Cells) }

// CellSize is the side of a cell.
func (d Domain) CellSize() float64 { return d.Width / float64(d.Cells[0]) }

// Extent is the box's sides along x, y(, z).
func (d Domain) Extent() []float64 {
	sides := make([]float64, d.Dim())
	for axis, n := range d.Cells {
		sides[axis] = d.Width * float64(n) / float64(d.Cells[0])
	}
	return sides
}

// During returns the domain with each curve replaced by its mean between two times.
func (d Domain) During(from, to float64) Domain {
	d.Buoyancy, d.BuoyancyCurve = d.BuoyancyCurve.Vector(from, to, d.Buoyancy), nil
	d.Fade, d.FadeCurve = d.FadeCurve.Number(from, to, d.Fade), nil
	d.Diffusivity, d.DiffusivityCurve = d.DiffusivityCurve.Number(from, to, d.Diffusivity), nil
	return d
}

func (d Domain) holds(point []float64) bool {
	for axis, side := range d.Extent() {
		if point[axis] < 0 || point[axis] > side {
			return false
		}
	}
	return true
}

// decode refuses a limit before any large file is read.
func (d *Domain) decode(from *decoder, t table) {
	(&checker{&from.faults, from.soFar}).table(reflect.ValueOf(d).Elem(), "domain", t.path)
}

func (d *Domain) check(c *checker, _ string) {
	limit := maxCells2D
	if d.Dim() == 3 {
		limit = maxCells3D
	}
	switch {
	case d.Dim() != 2 && d.Dim() != 3:
		c.addf("domain.cells", "needs two or three counts, as in [256, 256], not %s", brief(list(d.Cells)))
	case slices.Min(d.Cells) < minCells:
		c.addf("domain.cells", "each count must be %d or more, not %s", minCells, list(d.Cells))
	case slices.Max(d.Cells) > limit:
		c.addf("domain.cells", "%s is past the limit of %d cells a side in %dD", list(d.Cells), limit, d.Dim())
	}
	if d.Origin != nil {
		c.point("domain.origin", d.Origin)
	}
	if d.Buoyancy != nil {
		c.point("domain.buoyancy", d.Buoyancy)
	}
}
