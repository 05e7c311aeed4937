package scene

import (
	"math"
	"slices"
)

// Body is what an obstacle has besides its shape.
type Body struct {
	Surface Surface   `key:"surface" of:"stepped slip no-slip" zero:"stepped"`
	Path    []Pose    `key:"path,inline"`
	Axis    []float64 `key:"axis" check:"3D direction" cure:"leave it out, as a 2D path turns in the plane"` // that the path turns about; nil for z
	Spin    float64   `key:"spin,curve"`                                                                     // in degrees a second, anticlockwise about Axis: the surface turns, and the outline stays
	Jets    []Jet     `key:"jets,inline"`
	Fixed   bool      `key:"fixed" part:"unknowns"`       // never varied
	Keep    *Shape    `key:"keep,inline" part:"unknowns"` // where a varied shape stays as it is; nil for nowhere
	Thermal `key:",flat"`

	SpinCurve *Curve
}

// Jet is a slot in an obstacle's surface that blows, or with a speed below 0 sucks. In 3D it runs along z.
type Jet struct {
	Angle float64 `key:"angle,always" need:"90"`                                // in degrees from +x, about the centroid
	Width float64 `key:"width,always" default:"10" check:"positive" most:"360"` // in degrees
	Speed float64 `key:"speed,always,curve"`

	SpeedCurve *Curve
}

// Spins reports whether the surface turns, or may be made to.
func (b Body) Spins() bool { return b.Spin != 0 || b.SpinCurve != nil }

// Actuated reports whether the surface turns or has jets.
func (b Body) Actuated() bool { return b.Spins() || len(b.Jets) > 0 }

// Free reports whether a solve may move and reshape the obstacle.
func (b Body) Free() bool { return b.Surface != Stepped && !b.Fixed }

// Surface is how the fluid meets an obstacle.
type Surface string

// The values of obstacle.surface. Slip and no-slip surfaces follow the true outline.
const (
	Stepped       Surface = "" // whole cells; a file calls it "stepped"
	SlipSurface   Surface = "slip"
	NoSlipSurface Surface = "no-slip"
)

// Pose is where an obstacle is at one time, relative to its shape.
type Pose struct {
	Time   float64   `key:"time,always" need:"0"`
	Offset []float64 `key:"offset" check:"point"` // nil for none
	Angle  float64   `key:"angle"`                // in degrees, anticlockwise about the shape's centroid
}

// At returns the pose at a time, with an Offset of dim numbers. A path is linear between its
// entries, and still outside them.
func (b Body) At(time float64, dim int) Pose {
	pose := Pose{Time: time, Offset: make([]float64, dim)}
	add := func(p Pose, weight float64) {
		pose.Angle += weight * p.Angle
		for axis := range min(dim, len(p.Offset)) {
			pose.Offset[axis] += weight * p.Offset[axis]
		}
	}
	next := 0
	for next < len(b.Path) && b.Path[next].Time <= time {
		next++
	}
	switch {
	case len(b.Path) == 0:
	case next == 0:
		add(b.Path[0], 1)
	case next == len(b.Path):
		add(b.Path[next-1], 1)
	default:
		from, to := b.Path[next-1], b.Path[next]
		part := (time - from.Time) / (to.Time - from.Time)
		add(from, 1-part)
		add(to, part)
	}
	return pose
}

func (b *Body) check(c *checker, path string) {
	if b.Surface == NoSlipSurface {
		c.viscous(path + ".surface")
	}
	if b.Spins() && b.Surface != NoSlipSurface {
		c.addf(path+".spin", `only a surface that the fluid sticks to can turn it; set surface = "no-slip"`)
	}
	if len(b.Jets) > 0 && b.Surface == Stepped {
		c.addf(path+".jets", `need a true outline; set surface = "slip", or "no-slip" if there is viscosity`)
	}
	if len(b.Path) > 0 && b.Surface == Stepped {
		c.addf(path+".path", `a stepped obstacle cannot move; add surface = "slip", or "no-slip" if there is viscosity`)
	}
	c.thermal(path, b.Thermal, Slip)
	checkPath(c, path, b.Path)
}

func checkPath(c *checker, path string, poses []Pose) {
	for i := 1; i < len(poses); i++ {
		if now, before := poses[i].Time, poses[i-1].Time; now <= before {
			c.addf(entry(path+".path", i)+".time", "%g is not after the entry before it, at %g; list the entries in order of time", now, before)
		}
	}
}

// warnOfJets speaks of those that blow more than they suck where the fluid has no way out.
func warnOfJets(s *Scene) (warnings []string) {
	for i, o := range s.Obstacles {
		times := []float64{0}
		for _, jet := range o.Body.Jets {
			if jet.SpeedCurve != nil {
				times = append(times, jet.SpeedCurve.Times...)
			}
		}
		unbalanced := func(time float64) bool {
			var net, gross float64
			for _, jet := range o.Body.Jets {
				flow := jet.Width * jet.SpeedCurve.Number(time, time, jet.Speed)
				net, gross = net+flow, gross+math.Abs(flow)
			}
			return math.Abs(net) > 0.01*gross
		}
		if !s.Boundary.Has(OpenSide, s.Domain.Dim()) && slices.ContainsFunc(times, unbalanced) {
			warnings = append(warnings, entry("obstacle", i)+`.jets: do not suck as much as they blow, and the fluid has no way out, `+
				`so it is squeezed or stretched; make a side "open"`)
		}
	}
	return warnings
}
