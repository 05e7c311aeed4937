package mesh

import (
	"bytes"
	"fmt"
	"strconv"
)

func readOBJ(text []byte) (*polygons, error) {
	var (
		p       polygons
		corners []int32
		// A face may name a vertex that comes later, so the highest is checked at the end.
		highest     int32 = -1
		highestLine int
	)
	for lines := (scanner{rest: text, continues: true}); lines.next(); {
		var err error
		switch {
		case lines.is("v"):
			var v vector
			if v, err = lines.vertex(); err == nil {
				err = p.addVertex(v)
			}
		case lines.is("f"):
			if corners, err = objCorners(corners[:0], lines.words[1:], len(p.vertices)); err == nil {
				err = p.addFace(corners)
			}
			for _, corner := range corners {
				if corner > highest {
					highest, highestLine = corner, lines.line
				}
			}
		}
		if err != nil {
			return nil, lines.locate(err)
		}
	}
	if int(highest) >= len(p.vertices) {
		return nil, fmt.Errorf("line %d: a face uses vertex %d, but there are only %d", highestLine, highest+1, len(p.vertices))
	}
	return &p, nil
}

// objCorners reads words such as 7, 7/2, 7//3 and -1, which counts back from the latest vertex.
func objCorners(corners []int32, words [][]byte, vertices int) ([]int32, error) {
	for _, word := range words {
		position, _, _ := bytes.Cut(word, []byte("/"))
		index, err := strconv.ParseInt(string(position), 10, 32)
		switch {
		case err != nil:
			return nil, fmt.Errorf("%.40q is not a vertex's number", word)
		case index == 0:
			return nil, fmt.Errorf("a face uses vertex %d, but OBJ counts from 1", index)
		case index < -int64(vertices):
			return nil, fmt.Errorf("a face uses vertex %d, but only %d come before it", index, vertices)
		case index < 0:
			index += int64(vertices) + 1
		}
		corners = append(corners, int32(index-1))
	}
	return corners, nil
}
