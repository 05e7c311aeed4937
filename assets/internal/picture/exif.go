package picture

import "encoding/binary"

// TIFF's tags, which EXIF shares.
const (
	tagSubfile      = 254
	tagWidth        = 256
	tagHeight       = 257
	tagBits         = 258
	tagCompression  = 259
	tagPhotometric  = 262
	tagDescription  = 270
	tagStripOffsets = 273
	tagOrientation  = 274
	tagSamples      = 277
	tagStripRows    = 278
	tagStripBytes   = 279
	tagPlanar       = 284
	tagPredictor    = 317
	tagPalette      = 320
	tagTileWidth    = 322
	tagTileHeight   = 323
	tagTileOffsets  = 324
	tagTileBytes    = 325
	tagExtraSamples = 338
	tagSampleFormat = 339
)

// The types of a tag's values, and the size of its entry.
const (
	typeShort  = 3
	typeLong   = 4
	typeLong8  = 16
	entryBytes = 12
)

// exif is a TIFF file, or the block in that format that other images carry. A damaged block is no
// reason to refuse a picture, so its methods read only what they need, and forgive the rest.
type exif []byte

type byteOrder interface {
	binary.ByteOrder
	binary.AppendByteOrder
}

func (e exif) order() byteOrder {
	if e[0] == 'M' {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

// number returns a tag's first value, or 0.
func (e exif) number(tag uint16) int {
	return append(e.numbers(tag, 1), 0)[0]
}

// numbers returns no more than most of a tag's values in the first directory.
func (e exif) numbers(tag uint16, most int) []int {
	if len(e) < 8 {
		return nil
	}
	order := e.order()
	from := func(offset []byte) []byte { return e[min(int64(order.Uint32(offset)), int64(len(e))):] }
	directory := from(e[4:])
	for i := 0; 2+entryBytes*(i+1) <= len(directory) && i < int(order.Uint16(directory)); i++ {
		entry := directory[2+entryBytes*i:]
		kind, count, data := order.Uint16(entry[2:]), int(order.Uint32(entry[4:])), entry[8:]
		if order.Uint16(entry) != tag || kind != typeShort && kind != typeLong {
			continue
		}
		size := 2
		if kind == typeLong {
			size = 4
		}
		if count*size > 4 {
			data = from(data)
		}
		values := make([]int, min(count, most, len(data)/size))
		for j := range values {
			if values[j] = int(order.Uint16(data[j*size:])); kind == typeLong {
				values[j] = int(order.Uint32(data[j*size:]))
			}
		}
		return values
	}
	return nil
}
