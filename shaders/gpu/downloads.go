package gpu

import (
	"errors"
	"slices"
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"
)

// The most that a batch holds. A field too large to share one is read at once, as a wait is short beside its transfer.
const (
	batchFields = 32
	batchBytes  = 4 << 20
)

// DownloadsBytes is the most storage that Downloads holds on the device for fields of one size.
func DownloadsBytes(field float64) float64 { return 2 * min(batchFields*field, batchBytes) }

// Downloads brings fields to the host without stopping the device for each. Those of a kind are stacked on the device.
// A full stack is sent to a buffer, and collected from there when the next is full.
// The zero value is ready for use.
type Downloads struct {
	batches []*batch
	scratch []float32
}

// batch holds the fields of one kind that are on their way.
type batch struct {
	layout
	stack         *Field
	transit       *Buffer[float32]
	stacked, sent []func(values []float32)
}

// Add takes a field's present values. Receive is lent them by the next Flush at the latest, in turn among fields of its kind.
func (q *Downloads) Add(f *Field, receive func(values []float32)) {
	b := q.batchFor(f)
	if b == nil {
		q.scratch = f.DownloadTo(q.scratch)
		receive(q.scratch)
		return
	}
	var at [3]int32
	last := len(f.cells) - 1
	at[last] = int32(len(b.stacked)) * f.size[last]
	f.copyCorner(b.stack, f.size, at)
	if b.stacked = append(b.stacked, receive); len(b.stacked)*f.Len() == b.stack.Len() {
		b.collect()
		b.send()
	}
}

func (q *Downloads) batchFor(f *Field) *batch {
	d := f.device
	for _, b := range q.batches {
		if b.layout == f.layout && b.stack.device == d {
			return b
		}
	}
	cells, last := slices.Clone(f.cells), len(f.cells)-1
	fields := min(batchFields, batchBytes/(4*f.Len()), d.MaxSide(len(cells))/cells[last])
	if fields < 2 {
		return nil
	}
	cells[last] *= fields
	b := &batch{layout: f.layout, stack: d.Field(cells, f.channels), transit: newBuffer[float32](d, fields*f.Len(), nil, gl.STREAM_READ)}
	q.batches = append(q.batches, b)
	return b
}

// Flush waits for every field that was added, and releases the device's storage.
func (q *Downloads) Flush() {
	for _, b := range q.batches {
		b.collect()
		b.transit.Release()
		if len(b.stacked) > 0 {
			q.scratch = b.downloadStacked(q.scratch)
			b.deliver(b.stacked, q.scratch)
		}
	}
	q.Drop()
}

// downloadStacked reads only as much of the stack as is filled. OpenGL 4.3 reads whole textures, so that takes a copy.
func (b *batch) downloadStacked(values []float32) []float32 {
	cells, last := slices.Clone(b.stack.cells), len(b.stack.cells)-1
	cells[last] = len(b.stacked) * int(b.size[last])
	filled := b.stack.device.Field(cells, b.channels)
	defer filled.free()
	b.stack.copyCorner(filled, filled.size, [3]int32{})
	return filled.DownloadTo(values)
}

// Drop forgets the fields that have not arrived, and releases the device's storage.
func (q *Downloads) Drop() {
	for _, b := range q.batches {
		b.stack.Release()
		b.transit.Release()
	}
	q.batches = nil
}

func (b *batch) send() {
	if b.sent, b.stacked = b.stacked, nil; b.stack.readable() {
		gl.BindBuffer(gl.PIXEL_PACK_BUFFER, b.transit.id)
		b.stack.read(nil)
		gl.BindBuffer(gl.PIXEL_PACK_BUFFER, 0)
		gl.Flush()
	}
}

func (b *batch) collect() {
	sent, d := b.sent, b.stack.device
	if b.sent = nil; len(sent) == 0 {
		return
	}
	if d.err == nil {
		// The mapping waits for the copy, which has usually long been done.
		gl.BindBuffer(gl.COPY_READ_BUFFER, b.transit.id)
		mapped := gl.MapBufferRange(gl.COPY_READ_BUFFER, 0, 4*b.transit.length, gl.MAP_READ_BIT)
		d.traffic.ReadBacks++
		if mapped != nil {
			b.deliver(sent, unsafe.Slice((*float32)(mapped), b.transit.length))
			if gl.BindBuffer(gl.COPY_READ_BUFFER, b.transit.id); !gl.UnmapBuffer(gl.COPY_READ_BUFFER) {
				d.fail(errors.New("fields were lost on their way to the host"))
			}
			return
		}
		d.fail(errors.New("out of memory for fields on their way to the host"))
	}
	b.deliver(sent, make([]float32, b.transit.length)) // As Download does on a device that has failed.
}

func (b *batch) deliver(receivers []func([]float32), values []float32) {
	for i, receive := range receivers {
		receive(values[i*b.Len():][:b.Len()])
	}
}
