// Package stack keeps small fields on the device at many times at once, so that one dispatch works on them all.
// Four times share a texel, which costs llvmpipe no more to load than one. See shaders/stack.glsl.
package stack

import (
	"maps"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
)

// Lanes is how many times share a texel. They are a group. A time's slot counts lanes over all the groups.
const Lanes = 4

// cellsPerThread is how many cells of a layer one thread takes.
const cellsPerThread = 16

// Shape is the layout of a stack. Its parts are the components of a vector, or the colours of smoke.
type Shape struct {
	Box           lattice.Box
	Parts, Groups int
}

// Texels counts the texels of a stack of this shape.
func (s Shape) Texels() int { return s.Box.Count() * s.Parts * s.Groups }

// WithParts returns the same shape with another count of parts.
func (s Shape) WithParts(parts int) Shape { return Shape{s.Box, parts, s.Groups} }

func (s Shape) threads() int { return (s.Box.Count() + cellsPerThread - 1) / cellsPerThread }

// Owner makes stacks, and releases them together.
type Owner struct {
	Device   *gpu.Device
	releases []func()
}

// Close releases all that the owner has made.
func (o *Owner) Close() {
	for _, release := range o.releases {
		release()
	}
	o.releases = nil
}

// Counts returns texels of integers, which are zero.
func (o *Owner) Counts(texels int) *gpu.Buffer[int32] {
	counts := gpu.ZeroBuffer[int32](o.Device, Lanes*texels)
	o.releases = append(o.releases, counts.Release)
	return counts
}

// Stack is values on the device.
type Stack struct {
	Shape
	device *gpu.Device
	buffer *gpu.Buffer[float32]
}

// New returns a stack of zeros.
func (o *Owner) New(shape Shape) *Stack {
	s := &Stack{Shape: shape, device: o.Device, buffer: gpu.ZeroBuffer[float32](o.Device, Lanes*max(shape.Texels(), 1))}
	o.releases = append(o.releases, s.buffer.Release)
	return s
}

// Of returns a stack that holds some values.
func (o *Owner) Of(values Values) *Stack { return o.New(values.Shape).Upload(values) }

// Constant returns a stack of one group, with the same parts at each of its times.
func (o *Owner) Constant(box lattice.Box, parts [][]float32) *Stack {
	values := Zeros(Shape{box, len(parts), 1})
	for lane := range Lanes {
		values.Set(lane, parts)
	}
	return o.Of(values)
}

// List returns a stack of zeros whose texels a kernel indexes in its own way.
func (o *Owner) List(texels int) *Stack { return o.New(Shape{lattice.Box{texels}, 1, 1}) }

// Table is List with the texels given.
func (o *Owner) Table(rows [][Lanes]float32) *Stack {
	table := o.List(len(rows))
	table.UploadRows(rows)
	return table
}

// UploadRows sets every texel.
func (s *Stack) UploadRows(rows [][Lanes]float32) {
	data := make([]float32, 0, Lanes*len(rows))
	for _, row := range rows {
		data = append(data, row[:]...)
	}
	s.buffer.Upload(data)
}

// Upload sets every value, and returns the stack.
func (s *Stack) Upload(values Values) *Stack {
	s.buffer.Upload(values.Data)
	return s
}

// Clear sets every value to zero.
func (s *Stack) Clear() { s.buffer.Clear() }

// In gives the stack to a kernel to read. It may be nil if the variant does not use it.
func (s *Stack) In(name string) gpu.Arg {
	if s == nil {
		return gpu.Texels[float32](name, nil)
	}
	return gpu.Texels(name, s.buffer)
}

// Out gives the stack to a kernel to write, as the storage block of this name.
// A thread may also read the texels that it writes, beforehand.
func (s *Stack) Out(block string) gpu.Arg { return gpu.Block(block, s.buffer) }

// Compute sets the stack by a kernel that includes stack_cells.glsl, and returns it.
func (s *Stack) Compute(kernel string, variant shaders.Defines, args ...gpu.Arg) *Stack {
	s.computeOver(s.Shape, kernel, variant, args)
	return s
}

func (s *Stack) computeOver(shape Shape, kernel string, variant shaders.Defines, args []gpu.Arg) {
	defines := shaders.Defines{"DIM": len(shape.Box)}
	maps.Copy(defines, variant)
	all := append([]gpu.Arg{s.Out("Result"), gpu.Int("cells", shape.Box...), gpu.Int("threads", shape.threads())}, args...)
	s.device.Run(kernel, defines, []int{shape.threads(), shape.Parts, shape.Groups}, all...)
}

// Multiply multiplies each group in place by a stack of one group, unless that is nil. It returns the stack.
func (s *Stack) Multiply(factors *Stack) *Stack {
	if factors == nil {
		return s
	}
	return s.Compute("stack_multiply", nil, s.In("field"), factors.In("factors"))
}

// Sums holds each thread's part of a sum over the cells of a shape. The host adds those up, in a fixed order.
type Sums struct {
	*Stack
	over Shape
}

// NewSums returns room for sums over a shape.
func (o *Owner) NewSums(over Shape) Sums {
	return Sums{o.New(Shape{lattice.Box{over.threads()}, over.Parts, over.Groups}), over}
}

// Sum runs a kernel that includes stack_cells.glsl with SUMMED.
func (s Sums) Sum(kernel string, args ...gpu.Arg) *Stack {
	s.computeOver(s.over, kernel, nil, args)
	return s.Stack
}

// Dot sums the products of two stacks.
func (s Sums) Dot(first, second *Stack) *Stack {
	return s.Sum("stack_dot", first.In("first"), second.In("second"))
}

// Read brings stacks to the host, with one wait for the device.
func Read(stacks ...*Stack) (values []Values) {
	buffers := make([]*gpu.Buffer[float32], len(stacks))
	for i, s := range stacks {
		buffers[i] = s.buffer
	}
	for i, data := range gpu.DownloadAll(buffers...) {
		values = append(values, Values{stacks[i].Shape, data})
	}
	return values
}
