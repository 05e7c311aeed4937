package scene

import (
	"slices"
	"strings"
)

// Unknown names something that a solve may vary.
type Unknown string

// The values of solve.vary.
const (
	VaryWind           Unknown = "wind"
	VaryWindCenter     Unknown = "wind.center"
	VaryVortexCenter   Unknown = "vortex.center"
	VaryVortexStrength Unknown = "vortex.strength"
	VaryVortexRadius   Unknown = "vortex.radius"
	VaryViscosity      Unknown = "viscosity"
	VaryVelocity       Unknown = "velocity"
	VaryObstacleShape  Unknown = "obstacle.shape"
	VaryObstacleCenter Unknown = "obstacle.center"
	VaryObstaclePath   Unknown = "obstacle.path"
	VaryObstacleSpin   Unknown = "obstacle.spin"
	VaryObstacleJets   Unknown = "obstacle.jets"
	VaryInflow         Unknown = "inflow"
	VaryBuoyancy       Unknown = "buoyancy"
	VarySourceRate     Unknown = "source.rate"
	VarySourceCenter   Unknown = "source.center"
	VarySmoke          Unknown = "smoke"
)

var unknowns = []Unknown{
	VaryWind, VaryWindCenter, VaryVortexCenter, VaryVortexStrength, VaryVortexRadius, VaryViscosity, VaryVelocity,
	VaryObstacleShape, VaryObstacleCenter, VaryObstaclePath, VaryInflow, VaryBuoyancy, VarySourceRate, VarySourceCenter, VarySmoke,
	VaryObstacleSpin, VaryObstacleJets,
}

// Start names where winds with no file start from.
type Start string

// The values of solve.start.
const (
	FromPlan Start = "plan"
	FromZero Start = "zero"
)

// Solve says what varies and when to stop. A limit that is nil is not set.
type Solve struct {
	Vary       []Unknown `key:"vary,always" default:"wind"`
	Start      Start     `key:"start,always" default:"plan" of:"plan zero"`
	Guess      int       `key:"guess,always" least:"0" most:"10000"`
	Seed       int64     `key:"seed,always" default:"1"`
	Iterations *int      `key:"iterations" least:"0" part:"none"`
	Seconds    *float64  `key:"seconds" least:"0" part:"none"`
	Residual   *float64  `key:"residual" least:"0" part:"none"`
}

func (s *Solve) decode(d *decoder, t table) {
	if !t.has("vary") && d.soFar.Measured() {
		s.Vary = []Unknown{VaryVelocity}
	}
}

func (s *Solve) check(c *checker, _ string) {
	for i, unknown := range s.Vary {
		oneOf(c, "solve.vary", unknown, unknowns)
		if slices.Index(s.Vary, unknown) < i {
			c.addf("solve.vary", "lists %q twice; remove one", unknown)
		}
		if strings.HasPrefix(string(unknown), "vortex.") && c.Domain.Dim() == 3 {
			c.addf("solve.vary", `%q is 2D only, as vortices are; in 3D vary "velocity"`, unknown)
		}
		if c.first != nil {
			return
		}
	}
	if s.Guess > 0 && c.Domain.Dim() == 3 {
		c.addf("solve.guess", `adds vortices, which are 2D only; in 3D vary "velocity"`)
	}
}

// VariesBoundary reports whether a solve varies an inflow or an obstacle.
func (s *Scene) VariesBoundary() bool {
	ofBoundary := []Unknown{VaryInflow, VaryObstaclePath, VaryObstacleCenter, VaryObstacleShape, VaryObstacleSpin, VaryObstacleJets}
	return slices.ContainsFunc(ofBoundary, s.Varies)
}
