package scene

import "cmp"

// Boundary says what each side of the box is. A side that is nil is All, and a slip wall without that.
type Boundary struct {
	All    *Side
	Left   *Side
	Right  *Side
	Bottom *Side
	Top    *Side
	Back   *Side
	Front  *Side
}

// Side is the condition on one side of the box.
type Side struct {
	Kind     SideKind
	Velocity []float64 // an Inflow's mean, or that of a NoSlip wall that slides; else nil
	Profile  Profile   // of an Inflow
}

// SideKind names a condition on a side.
type SideKind string

// The kinds of side.
const (
	Slip     SideKind = "slip"
	NoSlip   SideKind = "no-slip"
	Inflow   SideKind = "inflow"
	OpenSide SideKind = "open" // zero pressure
	Periodic SideKind = "periodic"
	Unseen   SideKind = "unseen" // the flow goes on beyond the footage
)

// Profile is how an inflow's speed varies across its side.
type Profile string

// The profiles of an inflow.
const (
	Uniform   Profile = "uniform"
	Parabolic Profile = "parabolic"
)

func (b *Boundary) slot(axis int, upper bool) **Side {
	if upper {
		return [...]**Side{&b.Right, &b.Top, &b.Front}[axis]
	}
	return [...]**Side{&b.Left, &b.Bottom, &b.Back}[axis]
}

// Side returns the lower or upper side of an axis, with every default filled in.
func (b Boundary) Side(axis int, upper bool) Side {
	side := *cmp.Or(*b.slot(axis, upper), b.All, &Side{})
	side.Kind, side.Profile = cmp.Or(side.Kind, Slip), cmp.Or(side.Profile, Uniform)
	return side
}

// Set changes the lower or upper side of an axis.
func (b *Boundary) Set(axis int, upper bool, side Side) { *b.slot(axis, upper) = &side }

// Has reports whether any side of a box in dim dimensions is of this kind.
func (b Boundary) Has(kind SideKind, dim int) bool {
	for axis := range dim {
		if b.Side(axis, false).Kind == kind || b.Side(axis, true).Kind == kind {
			return true
		}
	}
	return false
}
