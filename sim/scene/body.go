package scene

// Body is what an obstacle has besides its shape.
type Body struct {
	Surface Surface   `key:"surface" of:"stepped slip no-slip" zero:"stepped"`
	Path    []Pose    `key:"path,inline"`
	Axis    []float64 `key:"axis" check:"3D direction" cure:"leave it out, as a 2D path turns in the plane"` // that the path turns about; nil for z
	Fixed   bool      `key:"fixed" part:"unknowns"`                                                          // never varied
	Keep    *Shape    `key:"keep,inline" part:"unknowns"`                                                    // where a varied shape stays as it is; nil for nowhere
	Thermal `key:",flat"`
}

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
