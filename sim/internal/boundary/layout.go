package boundary

import (
	"reflect"
	"slices"

	"backdraft/sim/scene"
)

// Layout is a scene's sides and true obstacles on a domain's cells, at every time. The zero value is a closed, empty box.
type Layout struct {
	Sides     Sides           // at their fastest
	changing  *scene.Boundary // nil unless a side has a curve
	obstacles []obstacle
}

// LayoutOf takes what it can from one that was drawn before.
func LayoutOf(s *scene.Scene, domain scene.Domain, before Layout) (_ Layout, err error) {
	l := Layout{Sides: sidesOf(s.Boundary, domain)}
	if l.Sides.Periodic() != before.Sides.Periodic() {
		before.obstacles = nil // They wrap otherwise.
	}
	if s.Boundary.Curves(s.Domain.Dim()) != nil {
		l.changing = &(&scene.Scene{Boundary: s.Boundary}).Clone().Boundary
	}
	l.obstacles, err = obstaclesOf(s, domain, before.obstacles)
	return l, err
}

// Has reports whether a boundary was made from the same layout.
func (b *Boundary) Has(l Layout) bool {
	return b.Sides == l.Sides && reflect.DeepEqual(b.Changing, l.changing) && slices.EqualFunc(b.Obstacles, l.obstacles, obstacle.equal)
}
