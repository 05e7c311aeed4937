package mesh

import (
	"cmp"
	"math"
	"slices"
)

// view names the axes that are across, up and along a bundle of parallel rays.
type view struct{ across, up, along int }

func viewAlong(axis int) view { return view{(axis + 1) % 3, (axis + 2) % 3, axis} }

// cut is where a level plane meets a triangle.
type cut struct {
	left, right           float64
	leftDepth, rightDepth float64
	entering              int // 1 where a ray goes in through the triangle, and -1 where it comes out
}

func (c cut) depth(x float64) float64 {
	return c.leftDepth + min(max((x-c.left)/(c.right-c.left), 0), 1)*(c.rightDepth-c.leftDepth)
}

// slice cuts a triangle at a height. Two triangles get exactly the same point on an edge that they share, so no ray slips between them.
func (s surface) slice(t triangle, v view, height float64) (c cut, ok bool) {
	for corner := range t {
		low, high := &s.vertices[t[corner]], &s.vertices[t[(corner+1)%3]]
		rising := low[v.up] < high[v.up]
		if !rising {
			low, high = high, low
		}
		if height < low[v.up] || height >= high[v.up] {
			continue
		}
		share := (height - low[v.up]) / (high[v.up] - low[v.up])
		x, depth := low[v.across]+share*(high[v.across]-low[v.across]), low[v.along]+share*(high[v.along]-low[v.along])
		if ok = true; rising {
			c.left, c.leftDepth = x, depth
		} else {
			c.right, c.rightDepth = x, depth
		}
	}
	if c.left > c.right {
		return cut{c.right, c.left, c.rightDepth, c.leftDepth, -1}, ok
	}
	c.entering = 1
	return c, ok
}

func (s surface) heights(t triangle, up int) (low, high float64) {
	a, b, c := s.vertices[t[0]][up], s.vertices[t[1]][up], s.vertices[t[2]][up]
	return min(a, b, c), max(a, b, c)
}

// byHeight sorts the triangles in place by their lowest point along an axis, as a sweep needs them.
func byHeight(s surface, up int) surface {
	slices.SortFunc(s.triangles, func(a, b triangle) int {
		lowA, _ := s.heights(a, up)
		lowB, _ := s.heights(b, up)
		return cmp.Compare(lowA, lowB)
	})
	return s
}

// hit is where a ray passes through a triangle.
type hit struct {
	depth    float64
	entering int
}

// sweep casts rows of rays through a surface that is sorted by height, from the lowest row up.
type sweep struct {
	surface // the triangles that no row has reached yet
	view    view
	active  []triangle
	rays    [][]hit
}

func newSweep(s surface, v view, raysInRow int) *sweep {
	return &sweep{surface: s, view: v, rays: make([][]hit, raysInRow)}
}

// row returns the hits, nearest first, of rays at this height that start from first and are spacing apart.
func (s *sweep) row(height, first, spacing float64) [][]hit {
	for i := range s.rays {
		s.rays[i] = s.rays[i][:0]
	}
	for len(s.triangles) > 0 {
		if low, _ := s.heights(s.triangles[0], s.view.up); low > height {
			break
		}
		s.active, s.triangles = append(s.active, s.triangles[0]), s.triangles[1:]
	}
	rayAt := func(x float64) int { return int(min(max(math.Ceil((x-first)/spacing), 0), float64(len(s.rays)))) }
	s.active = slices.DeleteFunc(s.active, func(t triangle) bool {
		c, ok := s.slice(t, s.view, height)
		if ok {
			for ray, end := rayAt(c.left), rayAt(c.right); ray < end; ray++ {
				s.rays[ray] = append(s.rays[ray], hit{c.depth(first + float64(ray)*spacing), c.entering})
			}
		}
		return !ok
	})
	for _, hits := range s.rays {
		slices.SortFunc(hits, func(a, b hit) int { return cmp.Compare(a.depth, b.depth) })
	}
	return s.rays
}
