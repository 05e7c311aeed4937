package picture

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/color"
	"image/draw"
	"io"
	"slices"

	"golang.org/x/image/webp"
)

// decodeWebP adds to the library an animation's first frame, and the right range for lossy colours.
func decodeWebP(r io.Reader) (image.Image, error) {
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	var corner image.Point
	if frame := riffChunk(data[12:], "ANMF"); len(frame) > 16 {
		if err := CheckSize(1+uint24(frame[6:]), 1+uint24(frame[9:])); err != nil {
			return nil, err
		}
		corner, data = image.Pt(2*uint24(frame), 2*uint24(frame[3:])), stillWebP(frame[6:12], frame[16:])
	}
	img, err := webp.Decode(bytes.NewReader(data))
	switch lossy := img.(type) {
	case *image.YCbCr:
		img = videoRange{lossy, nil}
	case *image.NYCbCrA:
		img = videoRange{&lossy.YCbCr, lossy}
	}
	if err != nil || corner == (image.Point{}) {
		return img, err
	}
	moved := image.NewRGBA(img.Bounds().Add(corner))
	draw.Draw(moved, moved.Rect, img, image.Point{}, draw.Src)
	return moved, nil
}

// stillWebP wraps a frame's chunks as a file of their own.
func stillWebP(size, chunks []byte) []byte {
	flags := []byte{0, 0, 0, 0}
	if riffChunk(chunks, "ALPH") != nil {
		flags[0] = 1 << 4
	}
	body := slices.Concat([]byte("WEBPVP8X\x0a\x00\x00\x00"), flags, size, chunks)
	return append(binary.LittleEndian.AppendUint32([]byte("RIFF"), uint32(len(body))), body...)
}

// videoRange is BT.601 colour with black at 16 and white at 235, which package image would take for JPEG's 0 and 255.
type videoRange struct {
	*image.YCbCr
	alpha *image.NYCbCrA
}

func (v videoRange) At(x, y int) color.Color { return v.RGBA64At(x, y) }

func (v videoRange) RGBA64At(x, y int) color.RGBA64 {
	c, alpha := v.YCbCrAt(x, y), 1.0
	if v.alpha != nil {
		alpha = float64(v.alpha.NYCbCrAAt(x, y).A) / 255
	}
	luma, blue, red := (float64(c.Y)-16)/219, (float64(c.Cb)-128)/224, (float64(c.Cr)-128)/224
	channel := func(value float64) uint16 { return uint16(alpha*min(max(value, 0), 1)*0xffff + 0.5) }
	return color.RGBA64{R: channel(luma + 1.402*red), G: channel(luma - 0.344136*blue - 0.714136*red), B: channel(luma + 1.772*blue), A: channel(1)}
}
