// Package scene is a scene as plain data: a flow, its goals and its unknowns. It reads, checks
// and writes scene files, and uses no GL.
package scene

import "backdraft/assets/array"

// Scene mirrors the scene file, with defaults filled in and the files that it names in memory.
// Lengths are in world units and times in seconds. The arrays that it points to are never changed
// in place, so copies of a scene share them.
type Scene struct {
	Domain     Domain
	Boundary   Boundary
	Method     Method
	Smoke      *Shape
	Velocity   *Velocity
	Vortices   []Vortex
	Rings      []Ring
	Obstacles  []Shape
	Sources    []Source
	Turbulence *Turbulence
	Keyframes  []Keyframe
	Forces     []Force
	Footage    *Footage
	Wind       Wind
	Solve      Solve
	Look       Look

	origin *origin
}

// Domain is a closed box of square cells with free-slip walls.
type Domain struct {
	Cells       []int // x, y(, z)
	Width       float64
	Steps       int
	Dt          float64
	Viscosity   float64
	Buoyancy    []float64 // the acceleration for each unit of smoke; nil for none
	Fade        float64
	Diffusivity float64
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

// Scheme names a way to carry the flow.
type Scheme string

// The values of method.scheme and method.backward.
const (
	LongShort      Scheme = "long-short"
	TimeSparse     Scheme = "time-sparse"
	EFM            Scheme = "efm"
	SemiLagrangian Scheme = "semi-lagrangian"
	Eigenfluids    Scheme = "eigenfluids"
)

// Method chooses the numerics.
type Method struct {
	Scheme   Scheme
	Backward Scheme // of the backward pass; empty means Scheme
	Long     int
	Short    int
	Modes    int // eigenfunctions along the longer side, for Eigenfluids
}

// Velocity is a velocity field from an .npz file, on any grid of the domain's dimension.
type Velocity struct {
	File  string
	Faces array.Faces
}

// Vortex is a 2D vortex in the initial velocity.
type Vortex struct {
	Center   []float64
	Strength float64
	Radius   float64
	Fixed    bool
	Target   []float64 // nil without a goal
}

// Ring is a 3D vortex ring in the initial velocity.
type Ring struct {
	Center      []float64
	Normal      []float64
	Radius      float64
	Core        float64
	Circulation float64
}

// Keyframe is a goal at one step. It has a Shape for the smoke or a Velocity, never both.
type Keyframe struct {
	Step        int
	Weight      float64
	Shape       *Shape
	MatchVolume bool
	Velocity    *Velocity // with no Faces it means rest
	Compare     Comparison
	Hold        int
	View        View
}

// Comparison is what a keyframe's loss is measured in.
type Comparison string

// The values of keyframe.compare.
const (
	Density Comparison = ""        // a file calls it "density"
	Opacity Comparison = "opacity" // 1 − exp(−3 × smoke)
)

// View is where a 3D keyframe's silhouette is seen from. With none, the shape is a solid.
type View string

// The values of keyframe.view.
const (
	Front    View = "front" // +z
	SideView View = "side"  // +x
	Top      View = "top"   // +y
)

// Source is a shape that emits smoke.
type Source struct {
	Shape    *Shape
	Rate     float64
	Start    float64
	Stop     *float64
	Velocity []float64
	Tint     string
}

// Turbulence is a random stirring force where there is smoke.
type Turbulence struct {
	Strength float64
	Size     float64
	Seed     int64
}

// Force is a goal for the mean force on an obstacle.
type Force struct {
	Obstacle int
	Along    []float64
	From     int
	Weight   float64
	Target   *float64
}

// Footage is a goal: the smoke follows these frames. They come from File, or are the smoke of Truth.
// The first frame is the initial smoke, in place of the scene's Smoke.
type Footage struct {
	File      string
	Truth     *Scene // the key `scene`: a flow that is filmed, and that the solver never sees
	Every     int
	Fit       int // the frames, counting the first, that the solver sees; later ones score its prediction. 0 means all
	Particles bool

	clip *clip
}

// WindKind names a family of forces.
type WindKind string

// The values of wind.kind.
const (
	Gaussian WindKind = "gaussian"
	Spectral WindKind = "spectral"
)

// Wind is the force that changes over time.
type Wind struct {
	Kind   WindKind
	Count  int
	Budget *float64
	File   string
	Table  *Winds // nil until solved or read from File
}

// Winds is a force that is constant within each of several spans of time, and zero outside them.
// A Gaussian wind adds strength × exp(−|x − center|²/radius²). A spectral wind has no center or
// radius: it is the mode of the box whose wave numbers are its place in the lattice.
type Winds struct {
	Times     []float64    // the spans' edges, ascending; one more than there are spans
	Lattice   []int        // counts along x, y(, z) where the winds are listed in a lattice's order, x fastest; else nil
	Centers   *array.Array // [wind, axis]
	Radii     *array.Array // [wind]
	Strengths *array.Array // [span, wind, axis]
}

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
	VaryInflow         Unknown = "inflow"
	VaryBuoyancy       Unknown = "buoyancy"
	VarySourceRate     Unknown = "source.rate"
	VarySourceCenter   Unknown = "source.center"
	VarySmoke          Unknown = "smoke"
)

// Start names where winds with no file start from.
type Start string

// The values of solve.start.
const (
	FromPlan Start = "plan"
	FromZero Start = "zero"
)

// Solve says what varies and when to stop. A limit that is nil is not set.
type Solve struct {
	Vary       []Unknown
	Start      Start
	Guess      int
	Seed       int64
	Iterations *int
	Seconds    *float64
	Residual   *float64
}

// Look is how the smoke is drawn, as "#rrggbb" colours. It has no effect on the flow.
type Look struct {
	Smoke    string
	Backdrop string
}
