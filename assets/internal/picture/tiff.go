package picture

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"image"
	"image/color"
	"io"
	"math"
	"slices"

	"golang.org/x/image/tiff"
)

// TIFF's colour models, and its formats of a sample.
const (
	whiteIsZero = 0
	blackIsZero = 1
	fullColor   = 2
	paletted    = 3

	signedSamples = 2
	realSamples   = 3
)

// isRareTIFF knows the layouts that the libraries refuse or misread: grey with alpha, a camera's 10
// to 14 bits and other odd depths, signed and real samples, and separate planes.
func isRareTIFF(tags exif) bool {
	bits, samples := tags.number(tagBits), tags.number(tagSamples)
	return samples == 2 || bits > 1 && bits != 8 && bits != 16 || tags.number(tagSampleFormat) > 1 || tags.number(tagPlanar) == 2 && samples > 1
}

// rawTIFF reads a file's samples from its rows of bytes, which the library unpacks when it is told that they are grey pixels.
type rawTIFF struct {
	tags                         exif
	bounds                       image.Rectangle
	bits, samples, format, model int
	planes                       []*image.Gray
}

func rareTIFF(tags exif) decoder {
	t := &rawTIFF{
		tags: tags, bounds: image.Rect(0, 0, tags.number(tagWidth), tags.number(tagHeight)), bits: tags.number(tagBits),
		samples: max(tags.number(tagSamples), 1), format: tags.number(tagSampleFormat), model: tags.number(tagPhotometric),
	}
	return decoder{
		func(io.Reader) (image.Config, error) {
			return image.Config{Width: t.bounds.Dx(), Height: t.bounds.Dy()}, nil
		},
		func(io.Reader) (image.Image, error) { return t.decode() },
	}
}

func (t *rawTIFF) decode() (image.Image, error) {
	predictor := t.tags.number(tagPredictor)
	known := t.bits > 0 && t.bits <= 16 || t.bits == 32
	if t.format == realSamples {
		known = t.bits == 32 || t.bits == 64
	}
	if !known || t.samples > 4 || t.model > paletted || t.model == fullColor && t.samples < 3 ||
		predictor > 3 || predictor == 2 && (t.bits%8 != 0 || t.bits > 32) || predictor == 3 && t.format != realSamples {
		return nil, errors.New("its layout of samples is not supported")
	}
	planes := 1
	if t.tags.number(tagPlanar) == 2 {
		planes = t.samples
	}
	for plane := range planes {
		img, err := tiff.Decode(bytes.NewReader(t.asBytes(plane, planes)))
		if err != nil {
			return nil, err
		}
		rows, ok := img.(*image.Gray)
		if !ok {
			return nil, errors.New("its rows cannot be unpacked")
		}
		switch predictor {
		case 2:
			t.accumulate(rows, t.samples/planes)
		case 3:
			t.accumulateBytes(rows, t.samples/planes)
		}
		t.planes = append(t.planes, rows)
	}
	return t.colors(), nil
}

// asBytes returns the file with a new directory that describes one plane's rows as 8-bit grey.
func (t *rawTIFF) asBytes(plane, planes int) []byte {
	rowBytes := func(pixels int) []int { return []int{(pixels*t.bits*t.samples/planes + 7) / 8} }
	entries := map[uint16][]int{tagWidth: rowBytes(t.paddedWidth()), tagBits: {8}, tagPhotometric: {blackIsZero}}
	if width := t.tags.number(tagTileWidth); width > 0 {
		entries[tagTileWidth] = rowBytes(width)
	}
	for _, tag := range []uint16{tagHeight, tagCompression, tagStripRows, tagTileHeight} {
		entries[tag] = t.tags.numbers(tag, 1)
	}
	for _, tag := range []uint16{tagStripOffsets, tagStripBytes, tagTileOffsets, tagTileBytes} {
		blocks := t.tags.numbers(tag, math.MaxInt32)
		entries[tag] = blocks[plane*len(blocks)/planes : (plane+1)*len(blocks)/planes]
	}
	fields := map[uint16]field{}
	for tag, values := range entries {
		fields[tag] = longs(t.tags.order(), values...)
	}
	return withDirectory(slices.Clone(t.tags), fields)
}

// paddedWidth is the width in whole tiles.
func (t *rawTIFF) paddedWidth() int {
	tile := max(t.tags.number(tagTileWidth), 1)
	return (t.bounds.Dx() + tile - 1) / tile * tile
}

// accumulateBytes undoes the predictor for real samples. That sorts a row's bytes by their
// significance, and stores each less the one to its left.
func (t *rawTIFF) accumulateBytes(rows *image.Gray, samples int) {
	size := t.bits / 8
	count := cmp.Or(t.tags.number(tagTileWidth), t.bounds.Dx()) * samples
	for row := range slices.Chunk(rows.Pix, count*size) {
		sorted := slices.Clone(row)
		for i := range sorted {
			if i >= samples {
				sorted[i] += sorted[i-samples]
			}
			place := i / count
			if t.tags[0] == 'I' {
				place = size - 1 - place
			}
			row[i%count*size+place] = sorted[i]
		}
	}
}

// accumulate undoes the predictor, which stores each sample less the one to its left in the same tile.
func (t *rawTIFF) accumulate(rows *image.Gray, samples int) {
	order, size, tile := t.tags.order(), t.bits/8, t.tags.number(tagTileWidth)
	for y := range rows.Rect.Dy() {
		row := rows.Pix[y*rows.Stride:]
		for i := samples; i < t.bounds.Dx()*samples; i++ {
			switch here, left := row[i*size:], row[(i-samples)*size:]; {
			case tile > 0 && i/samples%tile == 0:
			case size == 1:
				here[0] += left[0]
			case size == 2:
				order.PutUint16(here, order.Uint16(here)+order.Uint16(left))
			default:
				order.PutUint32(here, order.Uint32(here)+order.Uint32(left))
			}
		}
	}
}

func (t *rawTIFF) sample(x, y, channel int) float64 {
	rows := t.planes[channel%len(t.planes)]
	bit := t.bits * (x*t.samples + channel)
	if len(t.planes) > 1 {
		bit = t.bits * x
	}
	var raw uint32
	switch at := rows.Pix[y*rows.Stride+bit/8:]; t.bits {
	case 64:
		return finite(math.Float64frombits(t.tags.order().Uint64(at)))
	case 32:
		raw = t.tags.order().Uint32(at)
	case 16:
		raw = uint32(t.tags.order().Uint16(at))
	default:
		var window [4]byte // Other depths are packed from the highest bit, in either byte order.
		copy(window[:], at)
		raw = binary.BigEndian.Uint32(window[:]) << (bit % 8) >> (32 - t.bits)
	}
	switch t.format {
	case signedSamples:
		return float64(int32(raw<<(32-t.bits)) >> (32 - t.bits))
	case realSamples:
		return finite(float64(math.Float32frombits(raw)))
	}
	return float64(raw)
}

func finite(value float64) float64 {
	if math.Abs(value) <= math.MaxFloat32 {
		return value
	}
	return 0
}

// measured is an image whose white stands for this value in its file.
type measured struct {
	*image.RGBA64
	white float64
}

// white is the value of full brightness. Wide and signed samples have no agreed one, so it is their largest, and at least 1.
func (t *rawTIFF) white() float64 {
	if t.format < signedSamples && t.bits <= 16 {
		return float64(int(1)<<t.bits - 1)
	}
	white := 1.0
	for i := range t.bounds.Dx() * t.bounds.Dy() * t.samples {
		white = max(white, t.sample(i/t.samples%t.bounds.Dx(), i/t.samples/t.bounds.Dx(), i%t.samples))
	}
	return white
}

func (t *rawTIFF) colors() image.Image {
	const premultiplied, separateAlpha = 1, 2
	img, white := image.NewRGBA64(t.bounds), t.white()
	palette, extra, channels := t.tags.numbers(tagPalette, 3<<16), t.tags.number(tagExtraSamples), 1
	if t.model == fullColor {
		channels = 3
	}
	for i := range t.bounds.Dx() * t.bounds.Dy() {
		x, y := i%t.bounds.Dx(), i/t.bounds.Dx()
		level := func(channel int) float64 { return min(max(t.sample(x, y, channel)/white, 0), 1) }
		alpha := 1.0
		if t.samples > channels && (extra == premultiplied || extra == separateAlpha) {
			alpha = level(channels)
		}
		var rgb [3]uint16
		for c := range rgb {
			v := level(c % channels)
			switch t.model {
			case whiteIsZero:
				v = 1 - v
			case paletted:
				v = float64(palette[c*len(palette)/3+int(t.sample(x, y, 0))]) / math.MaxUint16
			}
			if extra != premultiplied {
				v *= alpha
			}
			rgb[c] = uint16(min(v, alpha)*math.MaxUint16 + 0.5)
		}
		img.SetRGBA64(x, y, color.RGBA64{R: rgb[0], G: rgb[1], B: rgb[2], A: uint16(alpha*math.MaxUint16 + 0.5)})
	}
	return measured{img, white}
}
