package gpu

import (
	"fmt"
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"
)

// Word is the type of a buffer's elements.
type Word interface{ float32 | int32 | uint32 }

// Buffer is a shader storage block: a flat array on the device.
type Buffer[T Word] struct {
	device *Device
	id     uint32
	length int
}

// NewBuffer returns a buffer that holds a copy of some values.
func NewBuffer[T Word](d *Device, values []T) *Buffer[T] {
	if len(values) == 0 {
		values = make([]T, 1) // GL cannot bind an empty block.
	}
	d.traffic.BytesUp += 4 * int64(len(values))
	return newBuffer[T](d, len(values), unsafe.Pointer(&values[0]), gl.DYNAMIC_COPY)
}

func newBuffer[T Word](d *Device, length int, values unsafe.Pointer, usage uint32) *Buffer[T] {
	b := &Buffer[T]{device: d, length: length}
	if d.err != nil {
		return b
	}
	var limit int64
	gl.GetInteger64v(gl.MAX_SHADER_STORAGE_BLOCK_SIZE, &limit)
	bytes := 4 * int64(length)
	if bytes > limit {
		d.fail(fmt.Errorf("a buffer of %d bytes is needed, and the most allowed is %d", bytes, limit))
		return b
	}
	gl.GenBuffers(1, &b.id)
	gl.BindBuffer(gl.SHADER_STORAGE_BUFFER, b.id)
	gl.BufferData(gl.SHADER_STORAGE_BUFFER, int(bytes), values, usage)
	d.buffers[b.id] = bytes
	d.count(bytes)
	return b
}

// Upload replaces the first len(values) elements.
func (b *Buffer[T]) Upload(values []T) { b.uploadAt(0, values) }

func (b *Buffer[T]) uploadAt(first int, values []T) {
	if b.device.err == nil && len(values) > 0 {
		gl.BindBuffer(gl.SHADER_STORAGE_BUFFER, b.id)
		gl.BufferSubData(gl.SHADER_STORAGE_BUFFER, 4*first, 4*len(values), unsafe.Pointer(&values[0]))
		b.device.traffic.BytesUp += 4 * int64(len(values))
	}
}

// Clear sets every element to zero.
func (b *Buffer[T]) Clear() {
	if b.device.err == nil {
		gl.BindBuffer(gl.SHADER_STORAGE_BUFFER, b.id)
		gl.ClearBufferData(gl.SHADER_STORAGE_BUFFER, gl.R32UI, gl.RED_INTEGER, gl.UNSIGNED_INT, nil)
	}
}

// Download returns every element.
func (b *Buffer[T]) Download() []T {
	values := make([]T, b.length)
	if b.device.err == nil {
		gl.BindBuffer(gl.SHADER_STORAGE_BUFFER, b.id)
		gl.GetBufferSubData(gl.SHADER_STORAGE_BUFFER, 0, 4*len(values), unsafe.Pointer(&values[0]))
		b.device.readBack(len(values))
	}
	return values
}

// Release frees the buffer. It does nothing to nil.
func (b *Buffer[T]) Release() {
	if b == nil || b.id == 0 || b.device.err != nil {
		return
	}
	gl.DeleteBuffers(1, &b.id)
	b.device.count(-b.device.buffers[b.id])
	delete(b.device.buffers, b.id)
	b.id = 0
}
