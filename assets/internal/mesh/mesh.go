// Package mesh reads OBJ, STL, PLY and glTF files, mends them into solids, and fills cells with them.
package mesh

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"backdraft/assets/internal/textfile"
)

const (
	maxTriangles = 20_000_000
	maxVertices  = 3 * maxTriangles
)

// ErrUnknown says that the data is in none of the formats that Read reads.
var ErrUnknown = errors.New("it is not an OBJ, STL, PLY or glTF mesh")

type vector [3]float64

func (a vector) plus(b vector) vector  { return vector{a[0] + b[0], a[1] + b[1], a[2] + b[2]} }
func (a vector) minus(b vector) vector { return vector{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }
func (a vector) times(s float64) vector {
	return vector{s * a[0], s * a[1], s * a[2]}
}
func (a vector) dot(b vector) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }
func (a vector) cross(b vector) vector {
	return vector{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// polygons is a mesh as its file has it.
type polygons struct {
	vertices  []vector
	corners   []int32 // of every face, one after another
	ends      []int32 // where each face's corners end
	triangles int
}

func (p *polygons) addVertex(v vector) error {
	if len(p.vertices) == maxVertices {
		return fmt.Errorf("it has more vertices than the limit of %d million triangles can use; simplify it", maxTriangles/1_000_000)
	}
	p.vertices = append(p.vertices, v)
	return nil
}

// addFace ignores points and lines.
func (p *polygons) addFace(corners []int32) error {
	if len(corners) < 3 {
		return nil
	}
	p.corners = append(p.corners, corners...)
	p.ends = append(p.ends, int32(len(p.corners)))
	p.triangles += len(corners) - 2
	return checkCount(int64(p.triangles))
}

func checkCount(triangles int64) error {
	if triangles > maxTriangles {
		return fmt.Errorf("it has at least %d triangles, past the limit of %d million triangles; simplify it", triangles, maxTriangles/1_000_000)
	}
	return nil
}

// Read reads a mesh, which it knows by content. The name only decides what a damaged file was meant to be.
// The mesh is turned so that its axis up, such as "z" or "-y", becomes y. Empty means "y".
func Read(name string, data []byte, up string) (*Solid, error) {
	p, err := parse(name, data)
	if err == nil {
		err = p.stand(up)
	}
	if err != nil {
		return nil, err
	}
	return mend(p)
}

// ErrEmpty is what the error for a mesh with no surface matches.
var ErrEmpty = errors.New("the mesh is empty")

type empty struct{ error }

func (empty) Is(target error) bool { return target == ErrEmpty }

func (p *polygons) noFaces() error {
	return empty{fmt.Errorf("it has %d vertices and no faces, so there is no surface to fill; export it as a mesh with faces", len(p.vertices))}
}

// Standing returns the turn that makes an axis such as "z" or "-y" point up. It never mirrors.
// With z up, what faced -y then faces the viewer, as in Blender's own export.
func Standing(up string) (func([3]float64) [3]float64, error) {
	turn, ok := map[string]func(x, y, z float64) vector{
		"y":  func(x, y, z float64) vector { return vector{x, y, z} },
		"-y": func(x, y, z float64) vector { return vector{x, -y, -z} },
		"z":  func(x, y, z float64) vector { return vector{x, z, -y} },
		"-z": func(x, y, z float64) vector { return vector{x, -z, y} },
		"x":  func(x, y, z float64) vector { return vector{-y, x, z} },
		"-x": func(x, y, z float64) vector { return vector{y, -x, z} },
	}[cmp.Or(up, "y")]
	if !ok {
		return nil, fmt.Errorf(`up is %q, not an axis such as "z" or "-y"`, up)
	}
	return func(v [3]float64) [3]float64 { return turn(v[0], v[1], v[2]) }, nil
}

func (p *polygons) stand(up string) error {
	turn, err := Standing(up)
	if err != nil {
		return err
	}
	for i, v := range p.vertices {
		p.vertices[i] = turn(v)
	}
	return nil
}

func parse(name string, data []byte) (*polygons, error) {
	if isGLTF(data) {
		return readGLTF(data)
	}
	if IsBinarySTL(data, int64(len(data))) {
		return readBinarySTL(data)
	}
	if isPLY(data) {
		return readPLY(data)
	}
	text := textfile.Normalize(data)
	isText := bytes.IndexByte(bytes.TrimRight(text, "\x00"), 0) < 0
	switch {
	case isPLY(text):
		return readPLY(text)
	case !isText && (hasExtension(name, ".stl") || isPaddedSTL(data)):
		return readBinarySTL(data)
	case !isText:
		return nil, ErrUnknown
	}
	text = bytes.TrimRight(text, "\x00")
	for lines := (scanner{rest: text}); lines.next(); {
		switch {
		case lines.is("solid"), lines.is("facet"):
			return readTextSTL(text)
		case lines.is("v"):
			return readOBJ(text)
		}
	}
	if hasExtension(name, ".obj") || hasExtension(name, ".frame") { // A saved scene's copy of an empty frame has only comments.
		return readOBJ(text)
	}
	return nil, ErrUnknown
}

func hasExtension(name, extension string) bool {
	return strings.EqualFold(filepath.Ext(name), extension)
}

// CheckHeader refuses a mesh whose first bytes show that it is past the limit. It is nil when unsure.
func CheckHeader(head []byte, size int64) error {
	if IsBinarySTL(head, size) {
		return checkCount(declaredTriangles(head))
	}
	if header, err := readPLYHeader(head); err == nil {
		return header.checkLimit()
	}
	return nil
}
