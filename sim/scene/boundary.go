package scene

import (
	"cmp"
	"math"
	"reflect"
)

// Boundary says what each side of the box is. A side that is nil is All, and a slip wall without that.
type Boundary struct {
	All    *Side `key:"all,inline"`
	Left   *Side `key:"left,inline"`
	Right  *Side `key:"right,inline"`
	Bottom *Side `key:"bottom,inline"`
	Top    *Side `key:"top,inline"`
	Back   *Side `key:"back,inline" check:"3D" cure:"the sides in 2D are left, right, bottom and top"`
	Front  *Side `key:"front,inline" check:"3D" cure:"the sides in 2D are left, right, bottom and top"`
}

// Side is the condition on one side of the box.
type Side struct {
	Kind     SideKind
	Velocity []float64 // an Inflow's mean, or that of a NoSlip wall that slides; else nil
	Profile  Profile   // of an Inflow
	Thermal

	VelocityCurve *Curve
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

// Periodic reports along which axes of a box in dim dimensions the sides are periodic.
func (b Boundary) Periodic(dim int) (axes [3]bool) {
	for axis := range dim {
		axes[axis] = b.Side(axis, false).Kind == Periodic
	}
	return axes
}

func (b Boundary) allSlip(dim int) bool {
	for axis := range dim {
		if b.Side(axis, false).Kind != Slip || b.Side(axis, true).Kind != Slip {
			return false
		}
	}
	return true
}

var sideNames = [3][2]string{{"left", "right"}, {"bottom", "top"}, {"back", "front"}}

// keyOf names the key that decides a side.
func (b *Boundary) keyOf(axis, end int) string {
	if *b.slot(axis, end == 1) == nil {
		return "boundary.all"
	}
	return "boundary." + sideNames[axis][end]
}

// At returns the sides with each curve replaced by its value at a time.
func (b Boundary) At(time float64) Boundary {
	for _, slot := range []**Side{&b.All, &b.Left, &b.Right, &b.Bottom, &b.Top, &b.Back, &b.Front} {
		if side := *slot; side != nil && side.VelocityCurve != nil {
			*slot = &Side{Kind: side.Kind, Velocity: side.VelocityCurve.Vector(time, time, nil), Profile: side.Profile}
		}
	}
	return b
}

// Curves lists those of the sides of a box in dim dimensions.
func (b Boundary) Curves(dim int) (curves []*Curve) {
	for i := range 2 * dim {
		if curve := b.Side(i/2, i%2 == 1).VelocityCurve; curve != nil {
			curves = append(curves, curve)
		}
	}
	return curves
}

// check looks at every knot, since the sides are linear between those.
func (b *Boundary) check(c *checker, _ string) {
	times := []float64{0}
	for _, curve := range b.Curves(c.Domain.Dim()) {
		times = append(times, curve.Times...)
	}
	for _, time := range times {
		new(b.At(time)).checkConstant(c)
	}
}

func (b *Boundary) checkConstant(c *checker) {
	var net, gross float64 // the flow in, over the box's volume
	var inflow string
	for axis, length := range c.Domain.Extent() {
		for end, name := range sideNames[axis] {
			side, key := b.Side(axis, end == 1), b.keyOf(axis, end)
			switch {
			case side.Kind == Periodic && b.Side(axis, end == 0).Kind != Periodic:
				c.addf(key, `what leaves a periodic side comes back through the opposite one; set %s = "periodic" too`, sideNames[axis][1-end])
			case side.Kind == NoSlip && side.Velocity != nil && side.Velocity[axis] != 0:
				c.addf(key+".wall", "a wall slides along itself, and %s crosses the %s side; make its %c 0, or write inflow for wall", list(side.Velocity), name, "xyz"[axis])
			case side.Kind == NoSlip:
				c.viscous(key)
			case side.Kind == Unseen && c.Footage == nil:
				c.addf(key, `what crosses an unseen side is fitted to footage, and the scene has none; add [footage], or make the side "open"`)
			case side.Kind == Unseen && c.Domain.Dim() == 3:
				c.addf(key, `an unseen side is the edge of a camera's picture, which is 2D, and this scene is 3D; make the side "open"`)
			case side.Kind == Inflow:
				in := float64(1-2*end) * side.Velocity[axis] / length
				net, gross, inflow = net+in, gross+math.Abs(in), cmp.Or(inflow, key)
			}
		}
	}
	switch dim := c.Domain.Dim(); {
	case b.Has(OpenSide, dim) || b.Has(Unseen, dim):
	case net > 1e-9*gross:
		c.addf(inflow, `this inflow has no way out; make another side "open", as in right = "open"`)
	case net < -1e-9*gross:
		c.addf(inflow, `this inflow points out of the box, and fluid has no way in; make another side "open"`)
	case inflow != "" && c.Varies(VaryInflow):
		c.addf(inflow, `an inflow that varies has no way out; make another side "open", or take "inflow" out of solve.vary`)
	}
}

// viscous refuses a no-slip wall in a fluid that could not feel it.
func (c *checker) viscous(key string) {
	if c.Domain.Viscosity == 0 && !c.Varies(VaryViscosity) {
		c.addf(key, `a no-slip wall holds the fluid by viscosity, and domain.viscosity is 0; set one such as 0.001, or use "slip"`)
	}
}

// sideTable is a side with a velocity or heat, as a file has it. Any other side is one word.
type sideTable struct {
	Inflow  []float64 `key:"inflow,curve" check:"point"`
	Wall    []float64 `key:"wall,curve" check:"point"`
	Profile Profile   `key:"profile" default:"uniform" of:"uniform parabolic"`
	Thermal `key:",flat"`

	InflowCurve, WallCurve *Curve
}

func (s *Side) table() *sideTable {
	if s.Kind == Inflow {
		return &sideTable{Inflow: s.Velocity, InflowCurve: s.VelocityCurve, Profile: cmp.Or(s.Profile, Uniform), Thermal: s.Thermal}
	}
	return &sideTable{Wall: s.Velocity, WallCurve: s.VelocityCurve, Profile: Uniform, Thermal: s.Thermal}
}

func (d *decoder) side(t table, name string) Side {
	if word, ok := t.values[name].(string); ok {
		return Side{Kind: SideKind(word)}
	}
	if _, ok := t.values[name].(map[string]any); !ok {
		d.addf(t.key(name), `must be a word such as "open", or a table such as { inflow = [1, 0] }, not %s`, describe(t.values[name]))
	}
	var given sideTable
	t = t.child(name)
	d.table(t, name, reflect.ValueOf(&given).Elem())
	side := Side{Kind: NoSlip, Velocity: given.Wall, VelocityCurve: given.WallCurve, Thermal: given.Thermal}
	switch {
	case t.has("inflow") && t.has("wall"), !t.has("inflow") && !t.has("wall") && !given.Heats():
		d.addf(t.path, "needs exactly one of inflow and wall, as in { inflow = [1, 0] }")
	case t.has("inflow"):
		side.Kind, side.Velocity, side.VelocityCurve = Inflow, given.Inflow, given.InflowCurve
		if given.Profile != Uniform {
			side.Profile = given.Profile
		}
	case t.has("profile"):
		d.addf(t.key("profile"), "only an inflow has a profile; leave it out")
	case !t.has("wall"):
		side.Kind = Slip
	}
	return side
}

func (s *Side) check(c *checker, path string) {
	switch kind := cmp.Or(s.Kind, Slip); {
	case kind == Inflow && s.Velocity == nil:
		c.addf(path, "an inflow needs its velocity, as in { inflow = %s }", list([]int{1, 0, 0}[:c.Domain.Dim()]))
	case kind == NoSlip && s.Velocity == nil && s.Heats():
		c.addf(path, "a no-slip wall that heats needs its velocity, as in { wall = %s }", list(make([]int, c.Domain.Dim())))
	case kind == "wall":
		c.addf(path, `a wall is "slip" or "no-slip", or slides, as in { wall = [1, 0] }`)
	case kind != Inflow && kind != NoSlip && s.Velocity != nil:
		c.addf(path, "a side that is %q has no velocity; leave it out", kind)
	case kind != Inflow:
		oneOf(c, path, kind, []SideKind{Slip, NoSlip, OpenSide, Periodic, Unseen})
	}
	c.thermal(path, s.Thermal, cmp.Or(s.Kind, Slip))
	c.table(reflect.ValueOf(s.table()).Elem(), "", path)
}
