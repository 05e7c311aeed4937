package picture

import (
	"bytes"
	"errors"
	"io"
	"iter"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
)

// The libraries read only the first page of a TIFF with 32-bit offsets. So each page of a stack or
// a BigTIFF is copied out as a small file of that kind, and the rest stays on the disk.

var (
	errDamagedStack = errors.New("this TIFF is damaged or cut short")

	imageJCount = regexp.MustCompile(`(?s)^ImageJ=.*\nimages=(\d{1,9})\n`)

	// pixelTags are those that say how to read a page's blocks, with the tables of fax and JPEG compression.
	pixelTags = []uint16{
		tagWidth, tagHeight, tagBits, tagCompression, tagPhotometric, 266, tagOrientation, tagSamples, tagStripRows, tagPlanar,
		292, 293, tagPredictor, tagPalette, tagTileWidth, tagTileHeight, 332, tagExtraSamples, tagSampleFormat, 347, 530,
	}
	typeBytes = map[uint16]int{1: 1, 2: 1, typeShort: 2, typeLong: 4, 7: 1, typeLong8: 8}
)

// field is a tag's values, as the file has them.
type field struct {
	kind uint16
	data []byte
}

func longs(order byteOrder, values ...int) field {
	f := field{kind: typeLong}
	for _, v := range values {
		f.data = order.AppendUint32(f.data, uint32(v))
	}
	return f
}

// withDirectory appends a directory to a TIFF, and makes it the first and only one.
func withDirectory(file []byte, fields map[uint16]field) []byte {
	order := exif(file).order()
	maps.DeleteFunc(fields, func(_ uint16, f field) bool { return len(f.data) == 0 })
	directory := order.AppendUint16(nil, uint16(len(fields)))
	for _, tag := range slices.Sorted(maps.Keys(fields)) {
		f := fields[tag]
		directory = order.AppendUint16(order.AppendUint16(directory, tag), f.kind)
		directory = order.AppendUint32(directory, uint32(len(f.data)/typeBytes[f.kind]))
		if len(f.data) > 4 {
			directory, file = order.AppendUint32(directory, uint32(len(file))), append(file, f.data...)
		} else {
			directory = append(append(directory, f.data...), make([]byte, 4-len(f.data))...)
		}
	}
	order.PutUint32(file[4:], uint32(len(file)))
	return order.AppendUint32(append(file, directory...), 0)
}

func isBigTIFF(head []byte) bool {
	return bytes.HasPrefix(head, []byte("II+\x00")) || bytes.HasPrefix(head, []byte("MM\x00+"))
}

// stack is a TIFF or a BigTIFF. After an error it reads only zeros.
type stack struct {
	file  io.ReaderAt
	size  int
	order byteOrder
	word  int // the bytes of an offset
	room  int // what the present page may still read; overlapping parts could otherwise take any memory
	err   error
}

// tiffPages yields the pictures of a TIFF or BigTIFF in turn, without its thumbnails.
func tiffPages(file io.ReaderAt, size int64) iter.Seq2[*Picture, error] {
	return func(yield func(*Picture, error) bool) {
		s := &stack{file: file, size: int(size), word: 4, room: int(size)}
		head := s.read(0, 4)
		if s.err != nil {
			yield(nil, s.err)
			return
		}
		if s.order = exif(head).order(); isBigTIFF(head) {
			s.word = 8
		}
		for page := range s.pages() {
			if p, err := Decode(page); !yield(p, err) || err != nil {
				return
			}
		}
		if s.err != nil {
			yield(nil, s.err)
		}
	}
}

func (s *stack) read(offset, count int) []byte {
	if s.room -= count; s.err != nil || s.room < 0 || count < 0 || offset < 0 || count > s.size-offset {
		s.err = errDamagedStack
		return nil
	}
	data := make([]byte, count)
	if n, err := s.file.ReadAt(data, int64(offset)); n < count {
		s.err = err
	}
	return data
}

func (s *stack) number(data []byte) int {
	switch len(data) {
	case 2:
		return int(s.order.Uint16(data))
	case 4:
		return int(s.order.Uint32(data))
	case 8:
		return int(min(s.order.Uint64(data), 1<<48))
	}
	return 0
}

func (s *stack) numbers(f field) (values []int) {
	for part := range slices.Chunk(f.data, max(typeBytes[f.kind], 1)) {
		values = append(values, s.number(part))
	}
	return values
}

func (s *stack) pages() iter.Seq[[]byte] {
	const thumbnailOrMask = 1 | 4
	return func(yield func([]byte) bool) {
		seen, shown := map[int]bool{0: true}, false
		for at := s.number(s.read(s.word, s.word)); !seen[at]; {
			seen[at], s.room = true, 2*s.size
			var fields map[uint16]field
			fields, at = s.directory(at)
			if kind := s.numbers(fields[tagSubfile]); len(kind) > 0 && kind[0]&thumbnailOrMask != 0 && (shown || at != 0) {
				continue
			}
			// Past 4 GB, ImageJ writes one directory, and the other images straight after the first.
			images := 1
			if match := imageJCount.FindSubmatch(fields[tagDescription].data); match != nil && at == 0 && !shown {
				images, _ = strconv.Atoi(string(match[1]))
			}
			for image := range max(images, 1) {
				s.room, shown = s.size, true
				if page := s.page(fields, image); s.err != nil || !yield(page) {
					return
				}
			}
		}
	}
}

// directory returns the fields that matter, and the offset of the next directory.
func (s *stack) directory(at int) (fields map[uint16]field, next int) {
	countBytes, entry := 2, 4+2*s.word
	if s.word == 8 {
		countBytes = 8
	}
	entries := s.read(at+countBytes, entry*s.number(s.read(at, countBytes)))
	fields = map[uint16]field{}
	for e := range slices.Chunk(entries, entry) {
		tag, kind := s.order.Uint16(e), s.order.Uint16(e[2:])
		if !slices.Contains(pixelTags, tag) && !slices.Contains([]uint16{tagSubfile, tagDescription, tagStripOffsets, tagStripBytes, tagTileOffsets, tagTileBytes}, tag) {
			continue
		}
		length, data := typeBytes[kind]*s.number(e[4:4+s.word]), e[4+s.word:]
		if length > s.word {
			data = s.read(s.number(data), length)
		}
		fields[tag] = field{kind, data[:min(length, len(data))]}
	}
	return fields, s.number(s.read(at+countBytes+len(entries), s.word))
}

// page copies out the image of a directory, or the one that lies so many images after it.
func (s *stack) page(fields map[uint16]field, image int) []byte {
	offsetsTag, lengthsTag := uint16(tagStripOffsets), uint16(tagStripBytes)
	if len(fields[tagTileOffsets].data) > 0 {
		offsetsTag, lengthsTag = tagTileOffsets, tagTileBytes
	}
	offsets, lengths, total := s.numbers(fields[offsetsTag]), s.numbers(fields[lengthsTag]), 0
	for _, length := range lengths {
		total = min(total+length, math.MaxUint32)
	}
	if len(offsets) != len(lengths) || total == 0 || total == math.MaxUint32 {
		s.err = errDamagedStack
		return nil
	}
	file := []byte("II*\x00....")
	if s.order.Uint16([]byte{0, 1}) == 1 {
		file = []byte("MM\x00*....")
	}
	for i, offset := range offsets {
		offsets[i] = len(file)
		file = append(file, s.read(offset+image*total, lengths[i])...)
	}
	kept := map[uint16]field{offsetsTag: longs(s.order, offsets...), lengthsTag: longs(s.order, lengths...)}
	for _, tag := range pixelTags {
		if kept[tag] = fields[tag]; fields[tag].kind == typeLong8 {
			kept[tag] = longs(s.order, s.numbers(fields[tag])...)
		}
	}
	return withDirectory(file, kept)
}
