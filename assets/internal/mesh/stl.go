package mesh

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

const (
	stlHeader = 84
	stlRecord = 50
)

func declaredTriangles(head []byte) int64 { return int64(binary.LittleEndian.Uint32(head[80:])) }

// IsBinarySTL goes by the file's size, since the format has no mark and its title may be any text, even "solid".
func IsBinarySTL(head []byte, size int64) bool {
	return len(head) >= stlHeader && size == stlHeader+stlRecord*declaredTriangles(head)
}

func isPaddedSTL(data []byte) bool {
	if len(data) < stlHeader+stlRecord {
		return false
	}
	padding := int64(len(data)) - stlHeader - stlRecord*declaredTriangles(data)
	return padding > 0 && padding < stlRecord
}

func readBinarySTL(data []byte) (*polygons, error) {
	if len(data) < stlHeader {
		return nil, errors.New("this STL is cut short within its header")
	}
	count, present := declaredTriangles(data), int64(len(data)-stlHeader)/stlRecord
	if count == 0 {
		count = present // A writer that streams never goes back to fill it in.
	}
	if err := checkCount(count); err != nil {
		return nil, err
	}
	if present < count {
		return nil, fmt.Errorf("this STL is cut short: it holds %d of its %d triangles", present, count)
	}
	p := &polygons{vertices: make([]vector, 3*count), corners: make([]int32, 3*count), ends: make([]int32, count), triangles: int(count)}
	for i := range p.vertices {
		record := data[stlHeader+i/3*stlRecord+12*(1+i%3):]
		for axis := range 3 {
			value := float64(math.Float32frombits(binary.LittleEndian.Uint32(record[4*axis:])))
			if !finite(value) {
				return nil, fmt.Errorf("triangle %d has a coordinate of %v", i/3+1, value)
			}
			p.vertices[i][axis] = value
		}
		p.corners[i], p.ends[i/3] = int32(i), int32(i+1)
	}
	return p, nil
}

func readTextSTL(text []byte) (*polygons, error) {
	var (
		p       polygons
		corners []int32
	)
	lines := scanner{rest: text}
	for lines.next() {
		var err error
		switch {
		case lines.is("vertex"):
			var v vector
			if v, err = lines.vertex(); err == nil {
				corners = append(corners, int32(len(p.vertices)))
				err = p.addVertex(v)
			}
		case len(corners) >= 3:
			err = p.addFace(corners)
			corners = corners[:0]
		case len(corners) > 0:
			err = fmt.Errorf("a facet needs three vertices, but this has %d", len(corners))
		}
		if err != nil {
			return nil, lines.locate(err)
		}
	}
	if len(corners) > 0 {
		return nil, lines.locate(errors.New("this STL is cut short within a facet"))
	}
	return &p, nil
}
