// Package gif writes a looping GIF a frame at a time. The standard library's encoder needs every
// frame in memory, and brings no palette that suits the picture.
package gif

import (
	"bytes"
	"compress/lzw"
	"encoding/binary"
	"image"
	"io"
	"math"
	"slices"
)

// lastHold is the hundredths of a second for which the result stays, before the loop starts again.
const lastHold = 100

// Writer encodes opaque frames of one size. Each has its own palette, and covers only what changed.
type Writer struct {
	// Seamless goes from the last frame to the first with no pause.
	Seamless bool

	w        io.Writer
	fps      float64
	frames   int
	previous *image.NRGBA
	pending  []byte // the latest frame, whose delay depends on whether it is the last
	indexer  indexer
	packer   lzw.Writer
	packed   bytes.Buffer
}

// NewWriter starts a GIF that plays so many frames a second.
func NewWriter(w io.Writer, fps float64) *Writer { return &Writer{w: w, fps: fps} }

// Add appends a frame whose top left corner is (0, 0). It must not be changed afterwards.
func (w *Writer) Add(frame *image.NRGBA) error {
	changed := frame.Rect
	var err error
	if w.previous == nil {
		err = w.writeHeader(frame.Rect.Size())
	} else {
		changed, err = difference(w.previous, frame), w.flush(0)
	}
	if err != nil {
		return err
	}
	w.previous = frame
	w.frames++
	return w.encode(frame, changed)
}

// Close ends the GIF, which must have a frame. It leaves the underlying writer open.
func (w *Writer) Close() error {
	hold := lastHold
	if w.Seamless {
		hold = 0
	}
	if err := w.flush(hold); err != nil {
		return err
	}
	_, err := io.WriteString(w.w, ";")
	return err
}

func (w *Writer) writeHeader(size image.Point) error {
	header := append(words([]byte("GIF89a"), size.X, size.Y), 0x70, 0, 0)
	_, err := w.w.Write(append(header, "\x21\xff\x0bNETSCAPE2.0\x03\x01\x00\x00\x00"...))
	return err
}

// flush rounds the clock rather than each delay, so that 30 frames a second stays 30.
func (w *Writer) flush(least int) error {
	const stayInPlace = 1 << 2
	clock := func(frames int) int { return int(math.Round(float64(frames) * 100 / w.fps)) }
	control := words([]byte{0x21, 0xf9, 4, stayInPlace}, max(clock(w.frames)-clock(w.frames-1), least))
	if _, err := w.w.Write(append(control, 0, 0)); err != nil {
		return err
	}
	_, err := w.w.Write(w.pending)
	return err
}

func (w *Writer) encode(frame *image.NRGBA, r image.Rectangle) error {
	const ownPaletteOf256, indexBits = 0x87, 8
	palette, indices := w.indexer.index(frame, r)
	w.packed.Reset()
	w.packer.Reset(&w.packed, lzw.LSB, indexBits)
	if _, err := w.packer.Write(indices); err != nil {
		return err
	}
	if err := w.packer.Close(); err != nil {
		return err
	}
	out := append(words(append(w.pending[:0], ','), r.Min.X, r.Min.Y, r.Dx(), r.Dy()), ownPaletteOf256)
	for _, c := range palette {
		out = append(out, c[:]...)
	}
	out = append(append(out, make([]byte, 3*(paletteSize-len(palette)))...), indexBits)
	for block := range slices.Chunk(w.packed.Bytes(), 255) {
		out = append(append(out, byte(len(block))), block...)
	}
	w.pending = append(out, 0)
	return nil
}

func words(to []byte, values ...int) []byte {
	for _, v := range values {
		to = binary.LittleEndian.AppendUint16(to, uint16(v))
	}
	return to
}

// difference bounds the pixels that differ. A frame needs one pixel, even if none does.
func difference(a, b *image.NRGBA) image.Rectangle {
	var r image.Rectangle
	width := a.Rect.Dx()
	for y := range a.Rect.Dy() {
		before, after := a.Pix[y*a.Stride:][:4*width], b.Pix[y*b.Stride:][:4*width]
		if bytes.Equal(before, after) {
			continue
		}
		left, right := 0, width
		for pixel(before, left) == pixel(after, left) {
			left++
		}
		for pixel(before, right-1) == pixel(after, right-1) {
			right--
		}
		r = r.Union(image.Rect(left, y, right, y+1))
	}
	if r.Empty() {
		return image.Rect(0, 0, 1, 1)
	}
	return r
}

func pixel(row []byte, x int) uint32 { return binary.LittleEndian.Uint32(row[4*x:]) }
