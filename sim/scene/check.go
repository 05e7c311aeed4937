package scene

import (
	"math"
	"regexp"
	"slices"
	"strings"
)

const (
	minCells    = 8
	maxCells2D  = 4096
	maxCells3D  = 512
	maxSteps    = 100_000
	maxWinds    = 1_000_000
	maxGuesses  = 10_000
	maxQuantity = 1e15 // The solver squares quantities in float32.
)

var (
	schemes  = []Scheme{LongShort, TimeSparse, EFM, SemiLagrangian, Eigenfluids}
	unknowns = []Unknown{VaryWind, VaryWindCenter, VaryVortexCenter, VaryVortexStrength, VaryVortexRadius, VaryViscosity, VaryVelocity}
	hexColor = regexp.MustCompile(`^#[[:xdigit:]]{6}$`)
)

// Check returns an InputError for the first thing in the scene that makes no sense or is past a limit.
func (s *Scene) Check() error {
	c := &checker{&faults{}, s}
	// Each part may rely on those before it.
	for _, part := range []func(){c.domain, c.method, c.vortices, c.rings, c.fields, c.footage, c.keyframes, c.wind, c.solve, c.look} {
		if c.first == nil {
			part()
		}
	}
	return c.first
}

type checker struct {
	*faults
	*Scene
}

func (c *checker) finite(key string, x float64) {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		c.addf(key, "must be a finite number, not %g", x)
	} else if math.Abs(x) > maxQuantity {
		c.addf(key, "%g is past the limit of %g; use larger units", x, maxQuantity)
	}
}

func (c *checker) positive(key string, x float64) {
	c.finite(key, x)
	if x <= 0 {
		c.addf(key, "must be more than 0, not %g", x)
	} else if x < 1/maxQuantity {
		c.addf(key, "%g is below the limit of %g; use smaller units", x, 1/maxQuantity)
	}
}

func (c *checker) notNegative(key string, x float64) {
	c.finite(key, x)
	if x < 0 {
		c.addf(key, "must be 0 or more, not %g", x)
	}
}

func (c *checker) within(key string, n, least, limit int) {
	if n < least {
		c.addf(key, "must be %d or more, not %d", least, n)
	} else if n > limit {
		c.addf(key, "%d is past the limit of %d", n, limit)
	}
}

func (c *checker) point(key string, p []float64) {
	if dim := c.Domain.Dim(); len(p) != dim {
		cure := ""
		if len(p) > dim && !slices.ContainsFunc(p, func(x float64) bool { return x != math.Trunc(x) }) {
			cure = "; if those are decimal commas, write decimal points, as in 0.5"
		}
		c.addf(key, "needs %d numbers in a %dD scene, not %s%s", dim, dim, brief(list(p)), cure)
	}
	for _, x := range p {
		c.finite(key, x)
	}
}

func oneOf[T ~string](c *checker, key string, value T, known []T) {
	if !slices.Contains(known, value) {
		c.addf(key, "%q is unknown; %s", brief(string(value)), suggest(string(value), known))
	}
}

func (c *checker) domain() {
	d := c.Domain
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
	c.positive("domain.width", d.Width)
	if d.Steps > maxSteps {
		c.addf("domain.steps", "%d is past the limit of 100,000 steps; take at most %d, with a larger dt", d.Steps, maxSteps)
	}
	c.within("domain.steps", d.Steps, 1, maxSteps)
	c.positive("domain.dt", d.Dt)
	c.notNegative("domain.viscosity", d.Viscosity)
}

func (c *checker) method() {
	m := c.Method
	oneOf(c, "method.scheme", m.Scheme, schemes)
	if m.Backward != "" {
		oneOf(c, "method.backward", m.Backward, schemes)
		if (m.Backward == Eigenfluids) != (m.Scheme == Eigenfluids) {
			c.addf("method.backward", "eigenfluids cannot be paired with another scheme; leave backward out")
		}
	}
	c.within("method.long", m.Long, 1, maxSteps)
	c.within("method.short", m.Short, 1, maxSteps)
	if m.Short > m.Long {
		c.addf("method.short", "%d is more than method.long, which is %d; lower short or raise long", m.Short, m.Long)
	}
	c.within("method.modes", m.Modes, 1, maxCells2D)
	if m.Scheme == Eigenfluids && c.Domain.Dim() == 3 {
		c.addf("method.scheme", "eigenfluids is 2D only, and this scene is 3D; choose another scheme")
	}
	if m.Scheme == Eigenfluids && len(c.Obstacles) > 0 {
		c.addf("method.scheme", "eigenfluids cannot have obstacles; remove them, or choose another scheme")
	}
}

func (c *checker) vortices() {
	for i, v := range c.Vortices {
		key := entry("vortex", i)
		if c.Domain.Dim() == 3 {
			c.addf(key, "a vortex is 2D only; in a 3D scene use [[ring]]")
		}
		c.point(key+".center", v.Center)
		c.finite(key+".strength", v.Strength)
		c.positive(key+".radius", v.Radius)
		if v.Target == nil {
			continue
		}
		c.point(key+".target", v.Target)
		if c.first == nil && !c.Domain.holds(v.Target) {
			c.addf(key+".target", "%s lies outside the domain, which runs from 0 to %s in world units", list(v.Target), list(c.Domain.Extent()))
		}
	}
}

func (d Domain) holds(point []float64) bool {
	for axis, side := range d.Extent() {
		if point[axis] < 0 || point[axis] > side {
			return false
		}
	}
	return true
}

func (c *checker) rings() {
	for i, r := range c.Rings {
		key := entry("ring", i)
		if c.Domain.Dim() == 2 {
			c.addf(key, "a ring is 3D only; in a 2D scene use [[vortex]], or give domain.cells three counts")
		}
		c.point(key+".center", r.Center)
		c.point(key+".normal", r.Normal)
		if !slices.ContainsFunc(r.Normal, func(x float64) bool { return math.Abs(x) >= 1/maxQuantity }) {
			c.addf(key+".normal", "has no direction; give one such as [1, 0, 0]")
		}
		c.positive(key+".radius", r.Radius)
		c.positive(key+".core", r.Core)
		c.finite(key+".circulation", r.Circulation)
	}
}

func (c *checker) fields() {
	if c.Smoke != nil {
		c.shape("smoke", c.Smoke)
	}
	for i := range c.Obstacles {
		if c.Obstacles[i].Color {
			c.addf(entry("obstacle", i)+".color", "an obstacle has no colour; leave it out")
		}
		c.shape(entry("obstacle", i), &c.Obstacles[i])
	}
	c.velocity("velocity.file", c.Velocity)
}

func (c *checker) velocity(key string, v *Velocity) {
	if v == nil || v.Faces == nil {
		return
	}
	cells, err := v.Faces.Cells()
	c.add(key, err)
	if err == nil && len(cells) != c.Domain.Dim() {
		c.addf(key, "%s is a %dD velocity, and this scene is %dD", v.File, len(cells), c.Domain.Dim())
	}
	for _, component := range v.Faces {
		c.add(key, component.Finite())
	}
}

func (c *checker) keyframes() {
	for i, k := range c.Keyframes {
		key := entry("keyframe", i)
		if steps := c.Domain.Steps; k.Step > steps {
			c.addf(key+".step", "%d is past the last step, as domain.steps is %d; move the keyframe (--set keyframe.%d.step=%d), or raise domain.steps to %d",
				k.Step, steps, i, steps, k.Step)
		} else if k.Step < 1 {
			c.addf(key+".step", "must be from 1 to %d, not %d; step 0 is the initial state, which [smoke] and [velocity] give", steps, k.Step)
		}
		c.notNegative(key+".weight", k.Weight)
		switch {
		case k.Shape == nil && k.Velocity == nil:
			c.addf(key, `has no goal; give it a shape (file, text, ball or box) or a velocity such as "rest"`)
		case k.Shape != nil && k.Velocity != nil:
			c.addf(key, "has both a shape and a velocity; make them two keyframes at the same step")
		case k.Shape != nil:
			c.target(key, k)
		case k.MatchVolume:
			c.addf(key+".match_volume", "a velocity has no volume; leave it out")
		default:
			c.velocity(key+".velocity", k.Velocity)
		}
	}
}

func (c *checker) target(key string, k Keyframe) {
	c.shape(key, k.Shape)
	hasSmoke := c.Smoke != nil || c.Footage != nil
	switch {
	case k.Shape.Color && hasSmoke && c.Channels() == 1:
		c.addf(key+".color", "the smoke has no colour to match it; set color = true under [smoke] too, or remove it here")
	case k.Shape.Color && k.MatchVolume:
		c.addf(key+".match_volume", "a colour picture cannot be scaled to a volume; remove this, or color")
	}
}

func (c *checker) footage() {
	f := c.Footage
	if f == nil {
		return
	}
	c.within("footage.every", f.Every, 1, maxSteps)
	if f.Every > c.Domain.Steps {
		c.addf("footage.every", "%d is more than domain.steps, which is %d, so no second frame is reached; lower it or raise domain.steps", f.Every, c.Domain.Steps)
	}
	if f.Fit < 0 || f.Fit == 1 {
		c.addf("footage.fit", "must be 2 or more, since the first frame is only the initial smoke; leave it out to fit every frame")
	}
	switch {
	case (f.File == "") == (f.Truth == nil):
		c.add("footage", errFootageSource)
	case f.Truth != nil:
		c.truth(f.Truth)
	case c.Domain.Dim() == 3:
		c.addf("footage.file", "a video is 2D, and this scene is 3D; give domain.cells two counts, or use keyframes")
	}
}

func (c *checker) truth(truth *Scene) {
	const key = "footage.scene"
	if truth.Footage != nil {
		c.add(key, errNestedFootage)
		return
	}
	if err := truth.Check(); err != nil {
		c.add(key, err)
		return
	}
	ours, theirs := c.Domain.Extent(), truth.Domain.Extent()
	switch {
	case len(ours) != len(theirs):
		c.addf(key, "that scene is %dD, and this one is %dD", len(theirs), len(ours))
	case !slices.EqualFunc(ours, theirs, func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*a }):
		c.addf(key, "that scene's box is %s, and this one's is %s; give both the same domain.width, and cells in the same proportion", list(theirs), list(ours))
	case truth.Smoke == nil:
		c.addf(key, "that scene has nothing to film; give it a [smoke]")
	}
}

func (c *checker) wind() {
	w := c.Wind
	oneOf(c, "wind.kind", w.Kind, []WindKind{Gaussian, Spectral})
	c.within("wind.count", w.Count, 0, maxWinds)
	if w.Count == 0 && w.Table == nil && c.Varies(VaryWind) {
		c.addf("wind.count", `0 leaves no wind to vary; raise it, or take "wind" out of solve.vary`)
	}
	if w.Table == nil {
		return
	}
	if err := w.Table.check(); err != nil {
		c.add("wind.file", err)
	} else if dim := w.Table.Strengths.Shape[2]; dim != c.Domain.Dim() {
		c.addf("wind.file", "these winds are %dD, and this scene is %dD; remove the file and solve again", dim, c.Domain.Dim())
	} else if w.Table.Kind() != w.Kind {
		c.addf("wind.kind", "is %q, but wind.file holds %s winds; remove one of the two", w.Kind, w.Table.Kind())
	}
}

func (c *checker) solve() {
	s := c.Solve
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
	oneOf(c, "solve.start", s.Start, []Start{FromPlan, FromZero})
	c.within("solve.guess", s.Guess, 0, maxGuesses)
	if s.Guess > 0 && c.Domain.Dim() == 3 {
		c.addf("solve.guess", `adds vortices, which are 2D only; in 3D vary "velocity"`)
	}
	if s.Iterations != nil {
		c.within("solve.iterations", *s.Iterations, 0, math.MaxInt)
	}
	if s.Seconds != nil {
		c.notNegative("solve.seconds", *s.Seconds)
	}
	if s.Residual != nil {
		c.notNegative("solve.residual", *s.Residual)
	}
}

func (c *checker) look() {
	for _, color := range [][2]string{{"look.smoke", c.Look.Smoke}, {"look.backdrop", c.Look.Backdrop}} {
		if !hexColor.MatchString(color[1]) {
			c.addf(color[0], `must be a colour such as "#ff8800", not %q`, brief(color[1]))
		}
	}
}
