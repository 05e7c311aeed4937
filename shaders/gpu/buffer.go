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
	texels uint32 // the texture that shows it as an imageBuffer, once one is needed
}

// NewBuffer returns a buffer that holds a copy of some values.
func NewBuffer[T Word](d *Device, values []T) *Buffer[T] {
	if len(values) == 0 {
		values = make([]T, 1) // GL cannot bind an empty block.
	}
	d.traffic.BytesUp += 4 * int64(len(values))
	return newBuffer[T](d, len(values), unsafe.Pointer(&values[0]), gl.DYNAMIC_COPY)
}

// ZeroBuffer returns a buffer of zeros.
func ZeroBuffer[T Word](d *Device, length int) *Buffer[T] {
	b := newBuffer[T](d, max(length, 1), nil, gl.DYNAMIC_COPY)
	b.Clear()
	return b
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

// DownloadAll returns every element of several buffers, and waits for the device only once.
func DownloadAll[T Word](buffers ...*Buffer[T]) (values [][]T) {
	d, total := buffers[0].device, 0
	for _, b := range buffers {
		total += b.length
	}
	joined := newBuffer[T](d, total, nil, gl.STREAM_READ)
	defer joined.Release()
	at := 0
	for _, b := range buffers {
		if d.err == nil {
			gl.BindBuffer(gl.COPY_READ_BUFFER, b.id)
			gl.CopyBufferSubData(gl.COPY_READ_BUFFER, gl.SHADER_STORAGE_BUFFER, 0, 4*at, 4*b.length)
		}
		at += b.length
	}
	all := joined.Download()
	for _, b := range buffers {
		values, all = append(values, all[:b.length]), all[b.length:]
	}
	return values
}

// Texels is a buffer of float32 or int32, to be read four at a time as an imageBuffer or an iimageBuffer.
// llvmpipe does that twenty times as fast as it reads a storage block. A load from beyond the buffer gives zero.
func Texels[T float32 | int32](name string, b *Buffer[T]) Arg {
	if b == nil || b.id == 0 || b.device.err != nil {
		return Arg{name: name}
	}
	format := uint32(gl.RGBA32F)
	if _, whole := any(b).(*Buffer[int32]); whole {
		format = gl.RGBA32I
	}
	if b.texels == 0 {
		if limit := integer(gl.MAX_TEXTURE_BUFFER_SIZE); b.length/4 > limit {
			b.device.fail(fmt.Errorf("a buffer of %d texels is needed, and the most allowed is %d", b.length/4, limit))
		}
		gl.GenTextures(1, &b.texels)
		gl.BindTexture(gl.TEXTURE_BUFFER, b.texels)
		gl.TexBuffer(gl.TEXTURE_BUFFER, format, b.id)
		b.device.textures[b.texels] = 0
	}
	return Arg{name: name, texels: b.texels, format: format}
}

// Release frees the buffer. It does nothing to nil.
func (b *Buffer[T]) Release() {
	if b == nil || b.id == 0 || b.device.err != nil {
		return
	}
	if b.texels != 0 {
		b.device.deleteTexture(b.texels)
	}
	gl.DeleteBuffers(1, &b.id)
	b.device.count(-b.device.buffers[b.id])
	delete(b.device.buffers, b.id)
	b.id = 0
}
