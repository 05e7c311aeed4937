package array

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// The format is read and written here, not by npyio, which (at v0.14) refuses version 3, panics
// on a damaged header, allocates whatever a header asks for, and misaligns the data that it writes.

const (
	magic     = "\x93NUMPY"
	maxHeader = 1 << 16
	maxAxes   = 32
	maxValues = 1 << 30
)

var (
	errDamagedHeader = errors.New("the NumPy header is damaged; save the array again with numpy.save")
	errTooLarge      = fmt.Errorf("past the limit of %d values an array", maxValues)

	descrEntry = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)`)
	orderEntry = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeEntry = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^()]*)\)`)
)

// header says how the values of a .npy file are laid out.
type header struct {
	dtype   dtype
	fortran bool
	shape   []int
	count   int
}

// readHeader also makes sure that a file of this size holds all the values that it promises.
func readHeader(r io.Reader, size int64) (header, error) {
	start := make([]byte, len(magic)+2)
	if _, err := io.ReadFull(r, start); err != nil || !strings.HasPrefix(string(start), magic) {
		return header{}, errors.New("not a NumPy .npy array; save one with numpy.save")
	}
	version, lengthBytes := start[len(magic)], 4
	if version == 1 {
		lengthBytes = 2
	} else if version != 2 && version != 3 {
		return header{}, fmt.Errorf("version %d of the .npy format is unknown; save the array as version 1, 2 or 3", version)
	}
	var length [4]byte
	if _, err := io.ReadFull(r, length[:lengthBytes]); err != nil || binary.LittleEndian.Uint32(length[:]) > maxHeader {
		return header{}, errDamagedHeader
	}
	text := make([]byte, binary.LittleEndian.Uint32(length[:]))
	if _, err := io.ReadFull(r, text); err != nil {
		return header{}, errDamagedHeader
	}
	h, err := parseHeader(string(text))
	if err != nil {
		return header{}, err
	}
	have := size - int64(len(start)+lengthBytes+len(text))
	if need := int64(h.count) * int64(h.dtype.size); have < need {
		return header{}, fmt.Errorf("the array is cut short: shape %s needs %d bytes, and there are %d", list(h.shape), need, have)
	}
	return h, nil
}

// CheckHeader refuses a file of arrays whose first bytes show that it is past a limit or cannot be read,
// so that the rest need not be. It returns nil when they leave that open.
func CheckHeader(head []byte, size int64) error {
	switch {
	case bytes.HasPrefix(head, []byte(magic)):
		_, err := readHeader(bytes.NewReader(head), size)
		return err
	case isMAT(head):
		return checkMATHeader(head)
	case Holds(head) && len(head) > zipHeader:
		return checkFirstMember(head)
	}
	return nil
}

const zipHeader = 30 // bytes before a member's name

func checkFirstMember(head []byte) error {
	start := zipHeader + int(binary.LittleEndian.Uint16(head[26:])) + int(binary.LittleEndian.Uint16(head[28:]))
	var member io.Reader = bytes.NewReader(head[min(start, len(head)):])
	if binary.LittleEndian.Uint16(head[8:]) == zip.Deflate {
		member = flate.NewReader(member)
	}
	// Any other fault may be in an array that is never asked for.
	if _, err := readHeader(member, math.MaxInt64); errors.Is(err, errTooLarge) {
		return err
	}
	return nil
}

func parseHeader(text string) (header, error) {
	descr, order, shape := descrEntry.FindStringSubmatch(text), orderEntry.FindStringSubmatch(text), shapeEntry.FindStringSubmatch(text)
	if descr == nil || order == nil || shape == nil {
		return header{}, errDamagedHeader
	}
	kind, err := parseDtype(descr[1])
	if err != nil {
		return header{}, err
	}
	h := header{dtype: kind, fortran: order[1] == "True", count: 1}
	for _, word := range strings.Fields(strings.ReplaceAll(shape[1], ",", " ")) {
		n, err := strconv.Atoi(strings.TrimSuffix(word, "L")) // Python 2 wrote 64L.
		if err != nil || n < 0 || len(h.shape) == maxAxes {
			return header{}, errDamagedHeader
		}
		if n > maxValues/max(h.count, 1) {
			return header{}, fmt.Errorf("shape (%s) is %w", shape[1], errTooLarge)
		}
		h.shape = append(h.shape, n)
		h.count *= n
	}
	return h, nil
}

// writeHeader writes version 1, padded as NumPy pads it so that the values can be memory-mapped.
func writeHeader(w io.Writer, descr string, shape []int) error {
	tuple := strings.Trim(list(shape), "[]")
	if len(shape) == 1 {
		tuple += ","
	}
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", descr, tuple)
	text += strings.Repeat(" ", 63-(len(magic)+4+len(text))%64) + "\n"
	start := binary.LittleEndian.AppendUint16([]byte(magic+"\x01\x00"), uint16(len(text)))
	_, err := w.Write(append(start, text...))
	return err
}

// list formats a shape or an index as Python would.
func list(numbers []int) string {
	return strings.ReplaceAll(fmt.Sprint(numbers), " ", ", ")
}
