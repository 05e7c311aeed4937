package scene

import "slices"

// Clone returns a copy that can be edited freely. It shares only what is never changed in place:
// arrays, tables of winds, and the content of files.
func (s *Scene) Clone() *Scene {
	c := *s
	c.Domain.Cells = slices.Clone(s.Domain.Cells)
	c.Smoke = s.Smoke.Clone()
	c.Velocity = s.Velocity.clone()
	c.Vortices = cloneEach(s.Vortices, func(v *Vortex) {
		v.Center, v.Target = slices.Clone(v.Center), slices.Clone(v.Target)
	})
	c.Rings = cloneEach(s.Rings, func(r *Ring) {
		r.Center, r.Normal = slices.Clone(r.Center), slices.Clone(r.Normal)
	})
	c.Obstacles = cloneEach(s.Obstacles, func(o *Shape) { *o = *o.Clone() })
	c.Keyframes = cloneEach(s.Keyframes, func(k *Keyframe) {
		k.Shape, k.Velocity = k.Shape.Clone(), k.Velocity.clone()
	})
	c.Footage = copyOf(s.Footage)
	if c.Footage != nil && c.Footage.Truth != nil {
		c.Footage.Truth = c.Footage.Truth.Clone()
	}
	c.Solve.Vary = slices.Clone(s.Solve.Vary)
	c.Solve.Iterations = copyOf(s.Solve.Iterations)
	c.Solve.Seconds = copyOf(s.Solve.Seconds)
	c.Solve.Residual = copyOf(s.Solve.Residual)
	return &c
}

// Clone returns a copy that can be moved and scaled on its own, or nil for nil.
func (s *Shape) Clone() *Shape {
	if s == nil {
		return nil
	}
	c := *s
	c.Center = slices.Clone(s.Center)
	if s.Ball != nil {
		c.Ball = &Ball{Center: slices.Clone(s.Ball.Center), Radius: s.Ball.Radius}
	}
	if s.Box != nil {
		c.Box = &Box{Min: slices.Clone(s.Box.Min), Max: slices.Clone(s.Box.Max)}
	}
	return &c
}

func (v *Velocity) clone() *Velocity {
	if v == nil {
		return nil
	}
	return &Velocity{File: v.File, Faces: slices.Clone(v.Faces)}
}

func cloneEach[T any](items []T, detach func(*T)) []T {
	items = slices.Clone(items)
	for i := range items {
		detach(&items[i])
	}
	return items
}

func copyOf[T any](p *T) *T {
	if p == nil {
		return nil
	}
	return new(*p)
}
