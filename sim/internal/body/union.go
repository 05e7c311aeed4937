package body

import "math"

// list adds a covered face, or joins it to what another body, or another image of the same one, covers of it.
func (c *Cut) list(f Face) {
	if c.listed != nil {
		key := [4]int{f.At[0], f.At[1], f.At[2], f.Axis}
		for axis, n := range c.Cells {
			if c.Periodic[axis] {
				key[axis] = (key[axis]%n + n) % n
			}
		}
		if at, listed := c.listed[key]; listed {
			c.Faces[at] = c.union(c.Faces[at], f)
			return
		}
		c.listed[key] = len(c.Faces)
	}
	c.Faces = append(c.Faces, f)
}

// union is a face that two bodies cover.
func (c *Cut) union(a, b Face) Face {
	if c.outermost(b, a) {
		a, b = b, a
	}
	// Surfaces that face the same way cover the same part. Those that face each other cover opposite parts, and must leave no leak.
	facing := min(max(2*a.Normal.Dot(b.Normal), -1), 1)
	crossed := a.Covered + b.Covered - a.Covered*b.Covered
	parallel := max(a.Covered, b.Covered)
	if facing < 0 {
		parallel = min(a.Covered+b.Covered, 1)
	}
	a.Covered = crossed + math.Abs(facing)*(parallel-crossed)
	if a.Covered > 1-1e-9 {
		a.Covered, a.Growth = 1, 0
	}
	return a
}

// outermost reports whether a face lies deeper in one body than in another. Where their surfaces are flush, the nearer centroid decides.
func (c *Cut) outermost(a, b Face) bool {
	const flush = 0.05
	if math.Abs(a.Distance-b.Distance) > flush {
		return a.Distance < b.Distance
	}
	away := func(f Face) float64 { return f.Place(len(c.Cells)).Plus(-1, c.Bodies[f.Body].Motion.Center).Length() }
	return away(a) < away(b)-1e-6
}
