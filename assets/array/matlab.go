package array

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// A level 5 MAT-file, which MATLAB's save writes by default, is a header and then tagged elements.
const (
	matHeader      = 128
	matMatrix      = 14
	matCompressed  = 15
	matComplexFlag = 0x800
	matDoubleClass = 6  // the first of the numeric classes
	matUint64Class = 15 // and the last
)

var (
	errDamagedMAT = errors.New("this MATLAB file is damaged or cut short; save it again")

	// matTypes has NumPy's name for each type of element that holds numbers.
	matTypes = map[uint32]string{1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
)

func isMAT(data []byte) bool { return bytes.HasPrefix(data, []byte("MATLAB ")) }

// matElements is those that are still to be read. Once one is damaged, all are empty.
type matElements struct {
	rest    []byte
	order   binary.ByteOrder
	damaged bool
}

func (m *matElements) next() (kind uint32, body []byte) {
	if len(m.rest) >= 8 {
		kind = m.order.Uint32(m.rest)
		start, size := 8, int(m.order.Uint32(m.rest[4:]))
		if kind>>16 != 0 { // Up to four bytes share the tag's eight.
			kind, start, size = kind&0xffff, 4, int(kind>>16)
		}
		if end := start + size; end <= len(m.rest) {
			if body = m.rest[start:end]; kind != matCompressed {
				end = min((end+7)&^7, len(m.rest))
			}
			m.rest = m.rest[end:]
			return kind, body
		}
	}
	m.rest, m.damaged = nil, true
	return 0, nil
}

// readMAT adds a file's numeric variables to arrays, each indexed as it is in MATLAB.
func readMAT(data []byte, arrays map[string]func() (*Array, error)) error {
	if bytes.HasPrefix(data, []byte("MATLAB 7.3")) {
		return errors.New("it is a MATLAB file of version 7.3, which is HDF5; save it with the option -v7")
	}
	if len(data) < matHeader {
		return errDamagedMAT
	}
	file, mark := matElements{rest: data[matHeader:], order: binary.LittleEndian}, "<"
	if string(data[matHeader-2:matHeader]) == "MI" {
		file.order, mark = binary.BigEndian, ">"
	}
	for len(file.rest) > 0 {
		kind, body := file.next()
		if kind == matCompressed {
			r, err := zlib.NewReader(bytes.NewReader(body))
			if err == nil {
				body, err = io.ReadAll(io.LimitReader(r, 2*maxValues))
			}
			inner := matElements{rest: body, order: file.order}
			if kind, body = inner.next(); err != nil || inner.damaged {
				return errDamagedMAT
			}
		}
		parts := &matElements{rest: body, order: file.order}
		_, flags := parts.next()
		if file.damaged || kind != matMatrix || len(flags) < 4 {
			return errDamagedMAT
		}
		if class := file.order.Uint32(flags) & 0xff; class < matDoubleClass || class > matUint64Class {
			continue // text, cells, structures and sparse matrices
		}
		_, sides := parts.next()
		_, name := parts.next()
		stored, values := parts.next()
		h, err := matLayout(mark+matTypes[stored], sides, file.order)
		if parts.damaged || err != nil || len(values) != h.count*h.dtype.size {
			return errDamagedMAT
		}
		arrays[string(name)] = func() (*Array, error) {
			if file.order.Uint32(flags)&matComplexFlag != 0 {
				return nil, fmt.Errorf("%.40q holds complex numbers; save its real part", name)
			}
			data, err := readBody[float32](bytes.NewReader(values), h)
			if err != nil {
				return nil, fmt.Errorf("array %.40q: %w", name, err)
			}
			return &Array{Shape: h.shape, Data: data}, nil
		}
	}
	delete(arrays, "") // MATLAB's own notes on objects
	if len(arrays) == 0 {
		return errors.New("this MATLAB file has no plain numeric array; save one outside any struct or cell")
	}
	return nil
}

func matLayout(descr string, sides []byte, order binary.ByteOrder) (h header, err error) {
	h = header{fortran: true, count: 1}
	for ; len(sides) >= 4; sides = sides[4:] {
		n := int(order.Uint32(sides))
		if n > maxValues/max(h.count, 1) || len(h.shape) == maxAxes {
			return h, errDamagedMAT
		}
		h.shape, h.count = append(h.shape, n), h.count*n
	}
	h.dtype, err = parseDtype(descr)
	return h, err
}
