package mesh

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"strconv"
)

type plyHeader struct {
	order    binary.ByteOrder // nil for text
	elements []plyElement
	body     scanner
}

type plyElement struct {
	name       string
	count      int64
	properties []plyProperty
}

type plyProperty struct {
	name          string
	value, length plyType // length is the zero type unless it is a list
}

type plyType struct {
	size         int
	signed, real bool
}

func isPLY(data []byte) bool {
	data = bytes.TrimLeft(data, " \t\r\n")
	return len(data) > 3 && bytes.EqualFold(data[:3], []byte("ply")) && data[3] <= ' '
}

func readPLYHeader(data []byte) (*plyHeader, error) {
	if !isPLY(data) {
		return nil, ErrUnknown
	}
	h := &plyHeader{body: scanner{rest: data}}
	for lines := &h.body; lines.next(); {
		var err error
		switch {
		case lines.is("end_header"):
			return h, nil
		case lines.is("format"):
			err = h.setFormat(lines.words[1:])
		case lines.is("element"):
			err = h.addElement(lines.words[1:])
		case lines.is("property"):
			err = h.addProperty(lines.words[1:])
		}
		if err != nil {
			return nil, lines.locate(err)
		}
	}
	return nil, errors.New("this PLY has no end_header line")
}

func lower(word []byte) string { return string(bytes.ToLower(word)) }

func (h *plyHeader) setFormat(words [][]byte) error {
	if len(words) > 0 {
		switch lower(words[0]) {
		case "ascii":
			return nil
		case "binary_little_endian":
			h.order = binary.LittleEndian
			return nil
		case "binary_big_endian":
			h.order = binary.BigEndian
			return nil
		}
	}
	return errors.New("a PLY's format is ascii, binary_little_endian or binary_big_endian")
}

func (h *plyHeader) addElement(words [][]byte) error {
	if len(words) == 2 {
		if count, err := strconv.ParseInt(string(words[1]), 10, 64); err == nil && count >= 0 {
			h.elements = append(h.elements, plyElement{name: lower(words[0]), count: count})
			return nil
		}
	}
	return errors.New("an element needs a name and a count, as in element vertex 8")
}

func (h *plyHeader) addProperty(words [][]byte) (err error) {
	if len(h.elements) == 0 {
		return errors.New("a property comes before any element")
	}
	var p plyProperty
	if len(words) >= 4 && lower(words[0]) == "list" {
		if p.length, err = plyTypeOf(words[1]); err != nil {
			return err
		}
		words = words[2:]
	}
	if len(words) < 2 {
		return errors.New("a property needs a type and a name, as in property float x")
	}
	p.name = lower(words[1])
	p.value, err = plyTypeOf(words[0])
	last := &h.elements[len(h.elements)-1]
	last.properties = append(last.properties, p)
	return err
}

func plyTypeOf(word []byte) (plyType, error) {
	name := lower(word)
	t := plyType{signed: name[0] != 'u'}
	switch name {
	case "char", "uchar", "int8", "uint8":
		t.size = 1
	case "short", "ushort", "int16", "uint16":
		t.size = 2
	case "int", "uint", "int32", "uint32":
		t.size = 4
	case "int64", "uint64":
		t.size = 8
	case "float", "float32":
		t.size, t.real = 4, true
	case "double", "float64":
		t.size, t.real = 8, true
	default:
		return t, fmt.Errorf("%.40q is not one of PLY's types", word)
	}
	return t, nil
}

func (h *plyHeader) checkLimit() error {
	for _, e := range h.elements {
		if e.name == "face" {
			if err := checkCount(e.count); err != nil {
				return err
			}
		}
		if e.name == "vertex" && e.count > maxVertices {
			return fmt.Errorf("it has %d vertices, more than the limit of %d million triangles can use; simplify it", e.count, maxTriangles/1_000_000)
		}
	}
	return nil
}
