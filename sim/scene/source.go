package scene

// Source is a shape that emits smoke.
type Source struct {
	Shape       *Shape    `key:",flat"`
	Rate        float64   `key:"rate,always,curve" default:"1" least:"0"` // smoke a second, times each cell's covered fraction
	Start       float64   `key:"start" least:"0"`
	Stop        *float64  `key:"stop"`                         // nil for never
	Velocity    []float64 `key:"velocity,curve" check:"point"` // that the fluid inside is driven to; nil for none
	Tint        string    `key:"tint" check:"color"`           // the smoke's colour; empty for plain smoke
	Temperature *float64  `key:"temperature"`                  // that the fluid inside is brought to; nil for none
	Path        []Pose    `key:"path,inline"`
	Axis        []float64 `key:"axis" check:"3D direction" cure:"leave it out, as a 2D path turns in the plane"` // that the path turns about; nil for z
	Inherit     float64   `key:"inherit,curve"`                                                                  // the share of the path's velocity that the fluid inside is driven to, beside Velocity

	RateCurve, VelocityCurve, InheritCurve *Curve
}

func (s *Source) check(c *checker, path string) {
	if s.Shape == nil {
		c.addf(path, "needs a shape to emit from: one of %s, as in ball = { center = [0.5, 0.15], radius = 0.1 }", kindList)
	}
	if s.Stop != nil && *s.Stop < s.Start {
		c.addf(path+".stop", "%g is before start, which is %g; both are times in seconds, so raise stop or leave it out", *s.Stop, s.Start)
	}
	if s.Inherit != 0 && len(s.Path) < 2 {
		c.addf(path+".inherit", "hands on the velocity of the source's path, and it has none; add a path, or give it a velocity")
	}
	checkPath(c, path, s.Path)
}

// Turbulence is a random stirring force where there is smoke.
type Turbulence struct {
	Strength float64 `key:"strength,always,curve" default:"0.3" least:"0"` // its typical acceleration
	Size     float64 `key:"size,always" default:"0.05" check:"positive"`   // of its largest eddies
	Seed     int64   `key:"seed,always" default:"1"`

	StrengthCurve *Curve
}
