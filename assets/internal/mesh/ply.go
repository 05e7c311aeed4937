package mesh

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"backdraft/assets/internal/textfile"
)

var errCutShort = errors.New("the file is cut short")

// plyValues reads the body of a text or a binary file.
type plyValues interface {
	startRecord() error
	next(plyType) (float64, error)
	skip(plyType) error
	locate(error) error
}

func readPLY(data []byte) (*polygons, error) {
	header, err := readPLYHeader(data)
	if err != nil || header.order == nil {
		header, err = readPLYHeader(textfile.Normalize(data))
	}
	if err != nil {
		return nil, err
	}
	if err := header.checkLimit(); err != nil {
		return nil, err
	}
	r := plyReader{values: &plyText{scanner: header.body}}
	if header.order != nil {
		r.values = &plyBinary{header.body.rest, header.order}
	}
	for _, e := range header.elements {
		if e.name == "vertex" {
			r.vertices += e.count
		}
	}
	for _, e := range header.elements {
		if err := r.element(e); err != nil {
			return nil, err
		}
	}
	return &r.polygons, nil
}

type plyReader struct {
	values   plyValues
	vertices int64 // as the header declares
	polygons polygons
	corners  []int32
}

func (r *plyReader) element(e plyElement) error {
	if e.name == "vertex" {
		for _, axis := range []string{"x", "y", "z"} {
			if !slices.ContainsFunc(e.properties, func(p plyProperty) bool { return p.name == axis && p.length.size == 0 }) {
				return fmt.Errorf("this PLY's vertices have no property %s", axis)
			}
		}
	}
	for i := int64(0); i < e.count && len(e.properties) > 0; i++ {
		if err := r.record(e); err != nil {
			return r.values.locate(fmt.Errorf("%.40s %d of %d: %w", e.name, i+1, e.count, err))
		}
	}
	return nil
}

func (r *plyReader) record(e plyElement) error {
	if err := r.values.startRecord(); err != nil {
		return err
	}
	var v vector
	for _, p := range e.properties {
		var err error
		switch {
		case p.length.size != 0:
			err = r.list(e.name, p)
		case e.name == "vertex" && (p.name == "x" || p.name == "y" || p.name == "z"):
			v[p.name[0]-'x'], err = r.values.next(p.value)
		default:
			err = r.values.skip(p.value)
		}
		if err != nil {
			return err
		}
	}
	if e.name == "vertex" {
		return r.polygons.addVertex(v)
	}
	return nil
}

func (r *plyReader) list(element string, p plyProperty) error {
	length, err := r.values.next(p.length)
	if err != nil {
		return err
	}
	if length < 0 || length != math.Trunc(length) || length > maxVertices {
		return fmt.Errorf("%v is not a list's length", length)
	}
	strip := element == "tristrips"
	wanted := (element == "face" || strip) && (p.name == "vertex_indices" || p.name == "vertex_index")
	r.corners = r.corners[:0]
	for range int(length) {
		if !wanted {
			if err := r.values.skip(p.value); err != nil {
				return err
			}
			continue
		}
		index, err := r.values.next(p.value)
		switch {
		case err != nil:
			return err
		case strip && index == -1:
			r.corners = r.corners[:0]
			continue
		case index < 0 || index >= float64(min(r.vertices, maxVertices)) || index != math.Trunc(index):
			return fmt.Errorf("it uses vertex %v, but there are %d, counted from 0", index, r.vertices)
		}
		r.corners = append(r.corners, int32(index))
		if n := len(r.corners); strip && n >= 3 {
			// Every other triangle of a strip runs the other way round.
			if err := r.polygons.addFace([]int32{r.corners[n-2-n%2], r.corners[n-3+n%2], r.corners[n-1]}); err != nil {
				return err
			}
		}
	}
	if strip {
		return nil
	}
	return r.polygons.addFace(r.corners)
}

type plyText struct {
	scanner
	unread [][]byte
}

func (t *plyText) startRecord() error {
	for t.scanner.next() {
		if t.unread = t.words; !bytes.Equal(t.words[0], []byte("comment")) {
			return nil
		}
	}
	return errCutShort
}

func (t *plyText) skip(plyType) error {
	if len(t.unread) == 0 {
		return errors.New("it has fewer numbers than the header declares")
	}
	t.unread = t.unread[1:]
	return nil
}

func (t *plyText) next(of plyType) (float64, error) {
	if len(t.unread) == 0 {
		return 0, t.skip(of)
	}
	word := t.unread[0]
	t.unread = t.unread[1:]
	return number(word)
}

type plyBinary struct {
	rest  []byte
	order binary.ByteOrder
}

func (b *plyBinary) startRecord() error { return nil }

func (b *plyBinary) locate(err error) error { return err }

func (b *plyBinary) skip(t plyType) error {
	if len(b.rest) < t.size {
		return errCutShort
	}
	b.rest = b.rest[t.size:]
	return nil
}

func (b *plyBinary) next(t plyType) (float64, error) {
	field := b.rest
	if err := b.skip(t); err != nil {
		return 0, err
	}
	bits := uint64(field[0])
	switch t.size {
	case 2:
		bits = uint64(b.order.Uint16(field))
	case 4:
		bits = uint64(b.order.Uint32(field))
	case 8:
		bits = b.order.Uint64(field)
	}
	value := float64(bits)
	switch unused := 64 - 8*t.size; {
	case t.real && t.size == 4:
		value = float64(math.Float32frombits(uint32(bits)))
	case t.real:
		value = math.Float64frombits(bits)
	case t.signed:
		value = float64(int64(bits<<unused) >> unused)
	}
	if !finite(value) {
		return 0, fmt.Errorf("%v is not a usable number", value)
	}
	return value, nil
}
