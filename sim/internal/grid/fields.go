package grid

import "backdraft/shaders/gpu"

// Plus makes dst a field plus a multiple of another, and returns it. One of the two may be nil.
func Plus(dst, field *gpu.Field, scale float64, other *gpu.Field) *gpu.Field {
	switch {
	case other == nil:
		dst.Become(field.Clone())
		return dst
	case field == nil:
		return dst.SetSum(0, other, scale, other)
	}
	return dst.SetSum(1, field, scale, other)
}

// Accumulate adds a multiple of a field to a total that a scope owns. Either may be nil, for zero.
func Accumulate(owner *gpu.Scope, total **gpu.Field, scale float64, f *gpu.Field) {
	switch {
	case f == nil:
	case *total == nil:
		*total = Plus(owner.Like(f), nil, scale, f)
	default:
		Plus(*total, *total, scale, f)
	}
}
