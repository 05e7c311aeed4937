package array

import "slices"

// Layout is the order of an array's axes. The zero value leaves it unsaid.
type Layout string

// The values of a layout key. Each name stands for its order in both 2D and 3D.
const (
	YX  Layout = "yx" // Backdraft's own, and that of meshgrid
	XY  Layout = "xy" // PhiFlow's, and that of MATLAB's ndgrid
	ZYX Layout = "zyx"
	XYZ Layout = "xyz"
)

// XFirst reports whether the first axis is x.
func (l Layout) XFirst() bool { return l == XY || l == XYZ }

// Permuted returns a copy whose axis i is the array's axes[i].
func (a *Array) Permuted(axes ...int) *Array {
	shape, strides := make([]int, len(axes)), make([]int, len(axes))
	for i, axis := range axes {
		shape[i], strides[i] = a.Shape[axis], 1
		for _, n := range a.Shape[axis+1:] {
			strides[i] *= n
		}
	}
	out := New(shape...)
	for i := range out.Data {
		from, rest := 0, i
		for axis := len(shape) - 1; axis >= 0; axis-- {
			from, rest = from+rest%shape[axis]*strides[axis], rest/shape[axis]
		}
		out.Data[i] = a.Data[from]
	}
	return out
}

// Reversed returns a copy with its first so many axes in the opposite order.
func (a *Array) Reversed(count int) *Array {
	axes := make([]int, len(a.Shape))
	for i := range axes {
		axes[i] = i
	}
	slices.Reverse(axes[:count])
	return a.Permuted(axes...)
}

// Squeezed drops axes of length 1, such as a batch's, while there are more than so many. It shares the values.
func (a *Array) Squeezed(axes int) *Array {
	shape := slices.Clone(a.Shape)
	for at := slices.Index(shape, 1); at >= 0 && len(shape) > axes; at = slices.Index(shape, 1) {
		shape = slices.Delete(shape, at, at+1)
	}
	return &Array{Shape: shape, Data: a.Data}
}
