package picture

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/draw"
	"image/gif"
	"io"
	"slices"
)

// The bytes that start a GIF's blocks.
const (
	gifExtension = 0x21
	gifImage     = 0x2c
	gifTrailer   = 0x3b
)

// GIFTick is the unit of a delay, in seconds.
const GIFTick = 0.01

// PlayGIF shows the canvas after each frame, with its delay in ticks, until show returns false. It
// hands the library one frame at a time, since that would otherwise hold them all, however many there are.
func PlayGIF(data []byte, show func(p *Picture, delay int) bool) error {
	config, err := gif.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return fmt.Errorf("this GIF is damaged: %w", err)
	}
	if err := CheckSize(config.Width, config.Height); err != nil {
		return err
	}
	const screenBytes = 13
	header := data[:screenBytes+paletteBytes(data[10])]
	canvas := image.NewRGBA(image.Rect(0, 0, config.Width, config.Height))
	for rest, number := data[len(header):], 1; ; number++ {
		length, err := frameLength(rest)
		if errors.Is(err, io.EOF) {
			return nil
		}
		var one *gif.GIF
		if err == nil {
			one, err = gif.DecodeAll(bytes.NewReader(slices.Concat(header, rest[:length], []byte{gifTrailer})))
		}
		if err != nil {
			return fmt.Errorf("this GIF is damaged at frame %d: %w", number, err)
		}
		rest = rest[length:]
		frame := one.Image[0]
		before := image.NewRGBA(frame.Rect) // Transparent, as browsers take "restore to background".
		if one.Disposal[0] == gif.DisposalPrevious {
			draw.Draw(before, frame.Rect, canvas, frame.Rect.Min, draw.Src)
		}
		draw.Draw(canvas, frame.Rect, frame, frame.Rect.Min, draw.Over)
		if !show(New(canvas), one.Delay[0]) {
			return nil
		}
		if one.Disposal[0] == gif.DisposalPrevious || one.Disposal[0] == gif.DisposalBackground {
			draw.Draw(canvas, frame.Rect, before, frame.Rect.Min, draw.Src)
		}
	}
}

func paletteBytes(flags byte) int {
	if flags&0x80 == 0 {
		return 0
	}
	return 3 << (flags&7 + 1)
}

// frameLength measures the next image with the extensions before it. It returns io.EOF if there is none.
func frameLength(data []byte) (int, error) {
	const descriptorBytes = 10
	for at := 0; at < len(data) && data[at] != gifTrailer; {
		kind := data[at]
		switch {
		case kind == gifExtension:
			at += 2
		case kind != gifImage:
			return 0, fmt.Errorf("no block starts with the byte %#x", kind)
		case at+descriptorBytes > len(data):
			at = len(data)
		default:
			at += descriptorBytes + paletteBytes(data[at+descriptorBytes-1]) + 1
		}
		for at < len(data) && data[at] != 0 {
			at += 1 + int(data[at])
		}
		if at++; at > len(data) {
			return 0, errors.New("it is cut short")
		}
		if kind == gifImage {
			return at, nil
		}
	}
	return 0, io.EOF
}

func gifHasMore(data []byte) bool {
	count := 0
	_ = PlayGIF(data, func(*Picture, int) bool { // Decode reports damage to the first frame.
		count++
		return count < 2
	})
	return count > 1
}
