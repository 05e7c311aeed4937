// Package exr writes OpenEXR files of one part, in scan lines with the lossless ZIP compression.
package exr

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/x448/float16"
)

const (
	magic          = 20000630
	version        = 2
	zipCompression = 3
	blockRows      = 16 // that ZIP compresses together
	halfType       = 1
	floatType      = 2
	largestHalf    = 65504
)

// Channel is one named plane of values, with its rows from the top.
type Channel struct {
	Name   string // under 32 bytes
	Values []float32
	Full   bool // it is kept in 32 bits, and not 16
}

// Write writes a picture. A value past the range of half floats becomes the largest that there is.
func Write(w io.Writer, width, height int, channels []Channel) error {
	channels = slices.SortedFunc(slices.Values(channels), func(a, b Channel) int { return strings.Compare(a.Name, b.Name) })
	head := header(width, height, channels)
	start := len(head) + 8*((height+blockRows-1)/blockRows)
	var blocks, raw []byte
	var packer packer
	for top := 0; top < height; top += blockRows {
		raw = raw[:0]
		for row := top; row < min(top+blockRows, height); row++ {
			for _, c := range channels {
				raw = c.appendRow(raw, c.Values[row*width:][:width])
			}
		}
		packed, err := packer.pack(raw)
		if err != nil {
			return err
		}
		head = binary.LittleEndian.AppendUint64(head, uint64(start+len(blocks)))
		blocks = append(integers(blocks, top, len(packed)), packed...)
	}
	if _, err := w.Write(head); err != nil {
		return err
	}
	_, err := w.Write(blocks)
	return err
}

func (c Channel) appendRow(to []byte, row []float32) []byte {
	if c.Full {
		return floats(to, row...)
	}
	for _, v := range row {
		to = binary.LittleEndian.AppendUint16(to, float16.Fromfloat32(min(max(v, -largestHalf), largestHalf)).Bits())
	}
	return to
}

func header(width, height int, channels []Channel) []byte {
	var list []byte
	for _, c := range channels {
		kind := halfType
		if c.Full {
			kind = floatType
		}
		list = integers(append(list, c.Name+"\x00"...), kind, 0, 1, 1) // No channel is subsampled.
	}
	head, window := integers(nil, magic, version), integers(nil, 0, 0, width-1, height-1)
	attribute := func(name, kind string, value []byte) {
		head = append(integers(append(head, name+"\x00"+kind+"\x00"...), len(value)), value...)
	}
	attribute("channels", "chlist", append(list, 0))
	attribute("compression", "compression", []byte{zipCompression})
	attribute("dataWindow", "box2i", window)
	attribute("displayWindow", "box2i", window)
	attribute("lineOrder", "lineOrder", []byte{0})
	attribute("pixelAspectRatio", "float", floats(nil, 1))
	attribute("screenWindowCenter", "v2f", floats(nil, 0, 0))
	attribute("screenWindowWidth", "float", floats(nil, 1))
	return append(head, 0)
}

// packer keeps its buffers from block to block.
type packer struct {
	split  []byte
	packed bytes.Buffer
	zip    *zlib.Writer
}

// pack puts the even bytes before the odd ones, takes each from the next, and deflates. A block that does not shrink is stored as it is.
func (p *packer) pack(raw []byte) ([]byte, error) {
	p.split = append(p.split[:0], raw...)
	for i, b := range raw {
		p.split[i/2+i%2*((len(raw)+1)/2)] = b
	}
	for i := len(raw) - 1; i > 0; i-- {
		p.split[i] += 128 - p.split[i-1]
	}
	if p.zip == nil {
		p.zip, _ = zlib.NewWriterLevel(nil, zlib.BestSpeed) // The level is valid.
	}
	p.packed.Reset()
	p.zip.Reset(&p.packed)
	_, err := p.zip.Write(p.split)
	err = errors.Join(err, p.zip.Close())
	if p.packed.Len() >= len(raw) {
		return raw, err
	}
	return p.packed.Bytes(), err
}

func integers(to []byte, values ...int) []byte {
	for _, v := range values {
		to = binary.LittleEndian.AppendUint32(to, uint32(v))
	}
	return to
}

func floats(to []byte, values ...float32) []byte {
	for _, v := range values {
		to = binary.LittleEndian.AppendUint32(to, math.Float32bits(v))
	}
	return to
}
