package array

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
)

// A level 5 MAT-file, which MATLAB's save writes by default, is a header and then tagged elements.
const (
	matHeader      = 128
	matMatrix      = 14
	matCompressed  = 15
	matComplexFlag = 0x800
	matCellClass   = 1
	matStructClass = 2
	matDoubleClass = 6  // the first of the numeric classes
	matUint64Class = 15 // and the last
	matDeepest     = 8  // cells and structs within each other

	hdfMark = "\x89HDF\r\n\x1a\n"
)

var (
	errDamagedMAT = errors.New("this MATLAB file is damaged or cut short; save it again")
	errHDF        = errors.New("it is an HDF5 file, as a .mat of version 7.3 is; save it with the option -v7, or as .npy")

	// matTypes has NumPy's name for each type of element that holds numbers.
	matTypes = map[uint32]string{1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
)

func isMAT(data []byte) bool {
	version := string(data[min(matHeader-4, len(data)):min(matHeader, len(data))])
	return bytes.HasPrefix(data, []byte("MATLAB ")) || version == "\x00\x01IM" || version == "\x01\x00MI" || isHDF(data)
}

// isHDF looks where HDF5's own header may be: at the start, or after a block of the writer's.
func isHDF(data []byte) bool {
	marked := func(at int) bool { return bytes.HasPrefix(data[min(at, len(data)):], []byte(hdfMark)) }
	return bytes.HasPrefix(data, []byte("MATLAB 7.3")) || slices.ContainsFunc([]int{0, matHeader, 512, 1024, 2048}, marked)
}

// matElements is those that are still to be read. Once one is damaged, all are empty.
type matElements struct {
	rest    []byte
	order   binary.ByteOrder
	partial bool // only the file's start is here, so an element may be cut short
	damaged bool
}

func (m *matElements) next() (kind uint32, body []byte) {
	if len(m.rest) >= 8 {
		kind = m.order.Uint32(m.rest)
		start, size := 8, int(m.order.Uint32(m.rest[4:]))
		if kind>>16 != 0 { // Up to four bytes share the tag's eight.
			kind, start, size = kind&0xffff, 4, int(kind>>16)
		}
		end := start + size
		if m.partial {
			end = min(end, len(m.rest))
		}
		if end <= len(m.rest) {
			body = m.rest[start:end]
			if kind != matCompressed {
				end = min((end+7)&^7, len(m.rest))
			}
			m.rest = m.rest[end:]
			return kind, body
		}
	}
	m.rest, m.damaged = nil, true
	return 0, nil
}

// matrix returns the parts of the next matrix, of which it inflates at most so many bytes.
func (m *matElements) matrix(most int64) (*matElements, error) {
	kind, body := m.next()
	if kind == matCompressed {
		r, err := zlib.NewReader(bytes.NewReader(body))
		if err == nil {
			body, err = io.ReadAll(io.LimitReader(r, most))
		}
		// Some writers flush the stream and never end it. The matrix's own length shows whether all of it is there.
		if err != nil && !errors.Is(err, io.ErrUnexpectedEOF) {
			return nil, errDamagedMAT
		}
		kind, body = (&matElements{rest: body, order: m.order, partial: m.partial}).next()
	}
	if kind != matMatrix {
		return nil, errDamagedMAT
	}
	return &matElements{rest: body, order: m.order, partial: m.partial}, nil
}

func openMAT(data []byte) (*matElements, error) {
	if isHDF(data) {
		return nil, errHDF
	}
	if len(data) < matHeader {
		return nil, errDamagedMAT
	}
	file := &matElements{rest: data[matHeader:], order: binary.LittleEndian}
	if string(data[matHeader-2:matHeader]) == "MI" {
		file.order = binary.BigEndian
	}
	if file.order.Uint16(data[matHeader-4:]) == 0x200 {
		return nil, errHDF
	}
	return file, nil
}

// checkMATHeader refuses a file whose first variable is past the limit.
func checkMATHeader(head []byte) error {
	file, err := openMAT(head)
	if err != nil {
		return err
	}
	file.partial = true
	parts, err := file.matrix(maxHeader)
	if err != nil {
		return nil // Only the whole file can tell.
	}
	parts.next()
	_, sides := parts.next()
	_, err = matLayout(sides, file.order)
	return err
}

// readMAT adds a file's numeric variables to arrays, each indexed as it is in MATLAB.
// Those within others are named as there: flow.u in a struct, u{2} in a cell array of several.
func readMAT(data []byte, arrays map[string]decoder) error {
	file, err := openMAT(data)
	if err != nil {
		return err
	}
	for len(bytes.TrimLeft(file.rest, "\x00")) > 0 {
		if err := file.addMatrix(arrays, "", 0); err != nil {
			return err
		}
	}
	delete(arrays, "") // MATLAB's own notes on objects
	if len(arrays) == 0 {
		return errors.New("this MATLAB file has no numeric array; save one that is not sparse, a table or an object")
	}
	return nil
}

// addMatrix adds the numbers in the next element. One within another has no name of its own.
func (m *matElements) addMatrix(arrays map[string]decoder, name string, depth int) error {
	parts, err := m.matrix(2 * maxValues)
	if err != nil || len(parts.rest) == 0 { // An empty cell has no parts.
		return err
	}
	_, flags := parts.next()
	if len(flags) < 4 {
		return errDamagedMAT
	}
	class := m.order.Uint32(flags) & 0xff
	if class > matStructClass && class < matDoubleClass || class > matUint64Class || depth > matDeepest {
		return nil // text, objects and sparse matrices
	}
	_, sides := parts.next()
	_, own := parts.next()
	name += string(own)
	h, err := matLayout(sides, m.order)
	switch {
	case parts.damaged:
		return errDamagedMAT
	case err != nil || h.count == 0:
		return err
	case class == matCellClass || class == matStructClass:
		return parts.addMembers(arrays, name, h.count, class == matStructClass, depth)
	}
	stored, values := parts.next()
	mark := map[binary.ByteOrder]string{binary.BigEndian: ">"}[m.order]
	h.dtype, err = parseDtype(mark + matTypes[stored])
	if parts.damaged || err != nil || len(values) != h.count*h.dtype.size {
		return errDamagedMAT
	}
	arrays[name] = func(gaps bool) (*Array, error) {
		if m.order.Uint32(flags)&matComplexFlag != 0 {
			return nil, fmt.Errorf("%.40q holds complex numbers; save its real part", name)
		}
		data, err := readBody[float32](bytes.NewReader(values), h, gaps)
		if err != nil {
			return nil, fmt.Errorf("array %.40q: %w", name, err)
		}
		return &Array{Shape: h.shape, Data: data}, nil
	}
	return nil
}

// addMembers adds what the entries of a cell array or a struct array hold.
func (m *matElements) addMembers(arrays map[string]decoder, name string, entries int, isStruct bool, depth int) error {
	fields := []string{""}
	if isStruct {
		_, length := m.next()
		_, names := m.next()
		if len(length) < 4 || m.damaged {
			return errDamagedMAT
		}
		fields = nil
		for field := range slices.Chunk(names, max(int(m.order.Uint32(length)), 1)) {
			fields = append(fields, "."+string(bytes.TrimRight(field, "\x00")))
		}
	}
	for i := range entries * len(fields) {
		member := name
		if entries > 1 {
			member += fmt.Sprintf("{%d}", i/len(fields)+1)
		}
		if err := m.addMatrix(arrays, member+fields[i%len(fields)], depth+1); err != nil {
			return err
		}
	}
	return nil
}

func matLayout(sides []byte, order binary.ByteOrder) (header, error) {
	h := header{fortran: true, count: 1}
	for ; len(sides) >= 4; sides = sides[4:] {
		n := int(order.Uint32(sides))
		if n > maxValues/max(h.count, 1) || len(h.shape) == maxAxes {
			return h, fmt.Errorf("a variable is %w", errTooLarge)
		}
		h.shape, h.count = append(h.shape, n), h.count*n
	}
	return h, nil
}
