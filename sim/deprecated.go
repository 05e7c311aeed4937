package sim

import (
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/body"
	"backdraft/sim/internal/grid"
	"backdraft/sim/internal/transport"
	"backdraft/sim/scene"
)

// Replace releases a field and puts another in its place.
//
// Deprecated: let a gpu.Scope own the field, and use Field.Become.
func Replace(field **gpu.Field, with *gpu.Field) {
	(*field).Release()
	*field = with
}

// Plus returns a field plus a multiple of another. A field that is nil counts as zero, and two give nil.
//
// Deprecated: use Sum, or Field.SetSum.
func Plus(field *gpu.Field, scale float64, other *gpu.Field) *gpu.Field {
	switch {
	case other != nil:
		return grid.Plus(other.Like(), field, scale, other)
	case field != nil:
		return field.Clone()
	}
	return nil
}

// Add replaces a field by Plus.
//
// Deprecated: use Sum, or Field.SetSum.
func Add(field **gpu.Field, scale float64, other *gpu.Field) {
	if other != nil {
		Replace(field, Plus(*field, scale, other))
	}
}

// Transport is a Pass with no terms, whose methods return fields that the caller releases.
//
// Deprecated: use Pass.
type Transport = transport.Transport

// NewTransport starts at a step with a covector of zero. Direction is 1 or −1.
//
// Deprecated: use NewPass.
func NewTransport(g *Grid, method scene.Method, step, direction int) *Transport {
	return transport.NewTransport(g, method, step, direction)
}

// Boundary is the cells of a box. No function returns one, so it has never had obstacles.
//
// Deprecated: a Grid keeps its boundary to itself.
type Boundary struct{ body.Grid }

// MoveTo has no obstacles to move.
func (*Boundary) MoveTo(float64) {}
