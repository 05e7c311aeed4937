package gpu

import (
	"errors"
	"fmt"
	"slices"
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"

	"backdraft/shaders"
)

// Field is a 2D or 3D grid of one, two or four float32 channels on the device.
type Field struct {
	layout
	device  *Device
	id      uint32
	cells   []int
	version uint64 // 0 until it is written
}

type layout struct {
	size     [3]int32 // the last is 0 in 2D
	channels int
}

func (l layout) target() uint32 {
	if l.size[2] == 0 {
		return gl.TEXTURE_2D
	}
	return gl.TEXTURE_3D
}

func (l layout) formats() (stored, given uint32) {
	switch l.channels {
	case 1:
		return gl.R32F, gl.RED
	case 2:
		return gl.RG32F, gl.RG
	}
	return gl.RGBA32F, gl.RGBA
}

// Len is the number of values: cells times channels.
func (l layout) Len() int {
	return int(l.size[0]) * int(l.size[1]) * int(max(l.size[2], 1)) * l.channels
}

// Channels is 1, 2 or 4.
func (l layout) Channels() int { return l.channels }

// Field takes a field from the pool, for cells counted as x, y(, z). Three channels become four.
// It must be written before it is read, and released once.
func (d *Device) Field(cells []int, channels int) *Field {
	if channels == 3 {
		channels = 4
	}
	f := &Field{device: d, cells: slices.Clone(cells), layout: layout{channels: channels}}
	for axis, n := range cells {
		f.size[axis] = int32(n)
	}
	if d.err != nil {
		return f
	}
	d.lent++
	if idle := d.idle[f.layout]; len(idle) > 0 {
		f.id, d.idle[f.layout] = idle[len(idle)-1], idle[:len(idle)-1]
		return f
	}
	gl.GenTextures(1, &f.id)
	gl.BindTexture(f.target(), f.id)
	if stored, _ := f.formats(); len(cells) == 2 {
		gl.TexStorage2D(f.target(), 1, stored, f.size[0], f.size[1])
	} else {
		gl.TexStorage3D(f.target(), 1, stored, f.size[0], f.size[1], f.size[2])
	}
	d.textures[f.id] = 4 * int64(f.Len())
	d.count(d.textures[f.id])
	_ = d.Err() // Notices a lack of memory before the field is used.
	return f
}

// Like takes another field of the same cells and channels from the pool.
func (f *Field) Like() *Field { return f.device.Field(f.cells, f.channels) }

// Cells returns the counts along x, y(, z). The caller must not change them.
func (f *Field) Cells() []int { return f.cells }

// Release gives the field back to the pool. It does nothing to nil.
func (f *Field) Release() {
	if f == nil || f.device.err != nil {
		return
	}
	if f.id == 0 {
		f.device.fail(errors.New("a field was released twice"))
		return
	}
	f.device.idle[f.layout] = append(f.device.idle[f.layout], f.id)
	f.device.lent--
	f.id, f.version = 0, 0
}

// Trim frees the pool's idle fields, as after a change of grid.
func (d *Device) Trim() {
	for _, ids := range d.idle {
		for _, id := range ids {
			d.deleteTexture(id)
		}
	}
	clear(d.idle)
}

// free is Release for a field of a size that the pool would have no use for.
func (f *Field) free() {
	if f.device.err == nil {
		f.device.deleteTexture(f.id)
		f.device.lent--
		f.id, f.version = 0, 0
	}
}

func (d *Device) deleteTexture(id uint32) {
	gl.DeleteTextures(1, &id)
	d.count(-d.textures[id])
	delete(d.textures, id)
}

// Upload sets every value, with channels varying fastest and then x. It returns the field.
func (f *Field) Upload(values []float32) *Field {
	if len(values) != f.Len() {
		f.device.fail(fmt.Errorf("%d values were given for a field of %d", len(values), f.Len()))
	}
	if f.device.err != nil {
		return f
	}
	gl.BindTexture(f.target(), f.id)
	if _, given := f.formats(); len(f.cells) == 2 {
		gl.TexSubImage2D(f.target(), 0, 0, 0, f.size[0], f.size[1], given, gl.FLOAT, unsafe.Pointer(&values[0]))
	} else {
		gl.TexSubImage3D(f.target(), 0, 0, 0, 0, f.size[0], f.size[1], f.size[2], given, gl.FLOAT, unsafe.Pointer(&values[0]))
	}
	f.device.traffic.BytesUp += 4 * int64(len(values))
	f.markWritten()
	return f
}

// Download returns every value, in Upload's order.
func (f *Field) Download() []float32 { return f.DownloadTo(nil) }

// DownloadTo is Download into a slice's storage, if that is large enough.
func (f *Field) DownloadTo(values []float32) []float32 {
	values = slices.Grow(values[:0], f.Len())[:f.Len()]
	if f.readable() {
		f.read(unsafe.Pointer(&values[0]))
	}
	return values
}

// read copies the field to the host, or for nil to the pixel buffer that is bound.
func (f *Field) read(to unsafe.Pointer) {
	_, given := f.formats()
	gl.BindTexture(f.target(), f.id)
	gl.GetTexImage(f.target(), 0, given, gl.FLOAT, to)
	f.device.readBack(f.Len())
}

func (f *Field) readable() bool {
	if f.version == 0 {
		f.device.fail(errors.New("a field was read that was released or never written"))
	}
	return f.device.err == nil
}

// Clear sets every value to zero, and returns the field.
func (f *Field) Clear() *Field {
	f.device.Run("fill", f.defines(), f.cells, Out("result", f))
	return f
}

// Clone returns a copy from the pool.
func (f *Field) Clone() *Field {
	c := f.Like()
	f.copyCorner(c, f.size, [3]int32{})
	return c
}

// copyCorner copies so many of the first cells along each axis to a place in another field.
func (f *Field) copyCorner(dst *Field, size, at [3]int32) {
	if f.readable() {
		gl.CopyImageSubData(f.id, f.target(), 0, 0, 0, 0, dst.id, f.target(), 0, at[0], at[1], at[2], size[0], size[1], max(size[2], 1))
		dst.markWritten()
	}
}

// Set gives the field the values of another of its kind, by a kernel, so that a gate can hold it back.
func (f *Field) Set(original *Field) {
	f.device.Run("copy", f.defines(), f.cells, Out("result", f), In("original", original))
}

// Combine returns a × first + b × second in a field from the pool.
func Combine(a float64, first *Field, b float64, second *Field) *Field {
	return first.Like().SetSum(a, first, b, second)
}

func (f *Field) defines() shaders.Defines {
	return shaders.Defines{"DIM": len(f.cells), "CHANNELS": f.channels}
}
