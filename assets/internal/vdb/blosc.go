package vdb

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"io"

	"github.com/pierrec/lz4/v4"
)

// The flags of a Blosc frame. Its codec is in the top three bits.
const (
	shuffled    = 0x01
	copied      = 0x02
	bitShuffled = 0x04
	unsplit     = 0x10
	codecLZ4    = 1
	codecZlib   = 3
	bloscHeader = 16
)

var errCodec = errors.New("it is compressed with a kind of Blosc that OpenVDB itself does not write; write it with LZ4, or with zip")

func inflate(packed []byte, size int) ([]byte, error) {
	r, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(io.LimitReader(r, int64(size)+1))
}

// unblosc unpacks a frame of Blosc 1 that holds so many bytes.
func unblosc(frame []byte, size int) ([]byte, error) {
	if len(frame) < bloscHeader || int(binary.LittleEndian.Uint32(frame[4:])) != size {
		return nil, errDamaged
	}
	flags, width, blockSize := frame[2], max(int(frame[3]), 1), int(binary.LittleEndian.Uint32(frame[8:]))
	switch codec := flags >> 5; {
	case flags&copied != 0 || size == 0:
		return frame[bloscHeader:], nil
	case flags&bitShuffled != 0 || codec != codecLZ4 && codec != codecZlib:
		return nil, errCodec
	case blockSize < 1:
		return nil, errDamaged
	}
	starts, data := &stream{rest: frame[bloscHeader:]}, make([]byte, 0, size)
	for len(data) < size {
		s := &stream{rest: frame}
		s.bytes(starts.int32())
		length, parts := min(blockSize, size-len(data)), 1
		if flags&unsplit == 0 && width <= 16 && length == blockSize && length/width >= 128 {
			parts = width // Each byte of the numbers is packed by itself.
		}
		var block []byte
		for range parts {
			part, err := unpack(s.bytes(s.int32()), length/parts, flags>>5)
			if err != nil || s.err != nil {
				return nil, errDamaged
			}
			block = append(block, part...)
		}
		if len(block) != length {
			return nil, errDamaged
		}
		if flags&shuffled != 0 {
			block = unshuffled(block, width)
		}
		data = append(data, block...)
	}
	return data, starts.err
}

func unpack(packed []byte, size int, codec byte) ([]byte, error) {
	if len(packed) == size {
		return packed, nil
	}
	if codec == codecZlib {
		return inflate(packed, size)
	}
	data := make([]byte, size)
	count, err := lz4.UncompressBlock(packed, data)
	return data[:max(count, 0)], err
}

// unshuffled undoes a sort that puts the first bytes of all numbers first.
func unshuffled(block []byte, width int) []byte {
	data, count := bytes.Clone(block), len(block)/width
	for i := range count * width {
		data[i] = block[i%width*count+i/width]
	}
	return data
}
