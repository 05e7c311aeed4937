package mesh

import (
	"errors"
	"math"
	"slices"
)

const (
	// weldSteps divides the longest side. Vertices that round to the same step are one.
	weldSteps = 1 << 20
	// mostEars bounds ear clipping, whose time grows with the square of the corners or worse.
	mostEars = 512
)

type triangle [3]int32

func (t triangle) reversed() triangle { return triangle{t[0], t[2], t[1]} }

// surface is triangles over vertices that it may share with others.
type surface struct {
	vertices  []vector
	triangles []triangle
}

func (s surface) corners(t triangle) (a, b, c vector) {
	return s.vertices[t[0]], s.vertices[t[1]], s.vertices[t[2]]
}

// bounds is the box around the faces, of which there must be some.
func (p *polygons) bounds() (low, high vector) {
	low, high = p.vertices[p.corners[0]], p.vertices[p.corners[0]]
	for _, corner := range p.corners {
		for axis, x := range p.vertices[corner] {
			low[axis], high[axis] = min(low[axis], x), max(high[axis], x)
		}
	}
	return low, high
}

// weld scales the faces into the unit cube, joins their coincident vertices and cuts them into triangles.
func weld(p *polygons) (welded surface, size vector, err error) {
	low, high := p.bounds()
	size = high.minus(low)
	longest := slices.Max(size[:])
	if longest < 1e-300 {
		return welded, size, empty{errors.New("all its vertices are in one place")}
	}
	byPlace := map[uint64]int32{}
	renumbered := make([]int32, len(p.vertices)) // one more than the new number, once known
	for i, corner := range p.corners {
		if renumbered[corner] == 0 {
			v := p.vertices[corner].minus(low).times(1 / longest)
			var key uint64
			for axis := range v {
				step := math.Round(v[axis] * weldSteps)
				key, v[axis] = key<<21|uint64(step), step/weldSteps
			}
			if byPlace[key] == 0 {
				welded.vertices = append(welded.vertices, v)
				byPlace[key] = int32(len(welded.vertices))
			}
			renumbered[corner] = byPlace[key]
		}
		p.corners[i] = renumbered[corner] - 1
	}
	welded.triangles = make([]triangle, 0, p.triangles)
	start := int32(0)
	for _, end := range p.ends {
		welded.addPolygon(p.corners[start:end])
		start = end
	}
	if len(welded.triangles) == 0 {
		return welded, size, empty{errors.New("it has no faces with any area")}
	}
	for axis := range size {
		size[axis] = math.Round(size[axis]/longest*weldSteps) / weldSteps
	}
	return welded, size, nil
}

func (s *surface) add(t triangle) {
	if t[0] != t[1] && t[1] != t[2] && t[2] != t[0] {
		s.triangles = append(s.triangles, t)
	}
}

// addPolygon clips ears, so that a concave face's triangles stay inside it. What is left becomes
// a fan, which still encloses the right volume.
func (s *surface) addPolygon(corners []int32) {
	if len(corners) > 3 && len(corners) <= mostEars {
		var normal vector
		for i, corner := range corners {
			normal = normal.plus(s.vertices[corner].cross(s.vertices[corners[(i+1)%len(corners)]]))
		}
		for i, misses := 1, 0; len(corners) > 3 && misses < len(corners); i++ {
			n := len(corners)
			i %= n
			misses++
			if ear := (triangle{corners[(i+n-1)%n], corners[i], corners[(i+1)%n]}); s.isEar(ear, corners, normal) {
				s.add(ear)
				corners, misses = slices.Delete(corners, i, i+1), 0
			}
		}
	}
	for i := 2; i < len(corners); i++ {
		s.add(triangle{corners[0], corners[i-1], corners[i]})
	}
}

func (s *surface) isEar(ear triangle, corners []int32, normal vector) bool {
	a, b, c := s.corners(ear)
	leftOf := func(from, to, p vector) float64 { return to.minus(from).cross(p.minus(from)).dot(normal) }
	return leftOf(a, b, c) > 0 && !slices.ContainsFunc(corners, func(other int32) bool {
		p := s.vertices[other]
		return !slices.Contains(ear[:], other) && leftOf(a, b, p) >= 0 && leftOf(b, c, p) >= 0 && leftOf(c, a, p) >= 0
	})
}

// measure returns the area and, if the surface is closed, the volume within: negative if it faces inward.
func (s surface) measure() (area, volume float64) {
	for _, t := range s.triangles {
		a, b, c := s.corners(t)
		normal := b.minus(a).cross(c.minus(a))
		area += math.Sqrt(normal.dot(normal)) / 2
		volume += normal.dot(a) / 6
	}
	return area, volume
}
