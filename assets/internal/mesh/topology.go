package mesh

import (
	"cmp"
	"iter"
	"slices"
)

// sets is a union-find forest in which each member is either like its set's root or opposite to it.
type sets struct {
	parent   []int32
	opposite []bool
}

func newSets(count int) sets {
	s := sets{make([]int32, count), make([]bool, count)}
	for i := range s.parent {
		s.parent[i] = int32(i)
	}
	return s
}

func (s sets) find(i int32) (root int32, opposite bool) {
	for s.parent[i] != i {
		up := s.parent[i]
		s.parent[i], s.opposite[i] = s.parent[up], s.opposite[i] != s.opposite[up]
		opposite, i = opposite != s.opposite[i], s.parent[i]
	}
	return i, opposite
}

func (s sets) join(a, b int32, opposite bool) {
	rootA, oppositeA := s.find(a)
	rootB, oppositeB := s.find(b)
	if rootA != rootB {
		s.parent[rootB], s.opposite[rootB] = rootA, opposite != (oppositeA != oppositeB)
	}
}

// grouped sorts triangles into groups by a key below count, in the order that the keys first come.
func grouped(triangles []triangle, count int, classify func(i int32) (key int32, t triangle)) [][]triangle {
	var groups [][]triangle
	places := make([]int32, count)
	for i := range triangles {
		key, t := classify(int32(i))
		if places[key] == 0 {
			groups = append(groups, nil)
			places[key] = int32(len(groups))
		}
		groups[places[key]-1] = append(groups[places[key]-1], t)
	}
	return groups
}

// pieces splits a surface into its loose parts.
func (s surface) pieces() [][]triangle {
	joined := newSets(len(s.vertices))
	for _, t := range s.triangles {
		joined.join(t[0], t[1], false)
		joined.join(t[0], t[2], false)
	}
	return grouped(s.triangles, len(s.vertices), func(i int32) (int32, triangle) {
		root, _ := joined.find(s.triangles[i][0])
		return root, s.triangles[i]
	})
}

// side is one triangle's use of an edge.
type side struct {
	ends      uint64 // the lower vertex, then the higher
	triangle  int32
	direction int32 // 1 from the lower to the higher, else -1
}

// edges yields all the sides along each edge.
func edges(triangles []triangle) iter.Seq[[]side] {
	sides := make([]side, 0, 3*len(triangles))
	for i, t := range triangles {
		for corner, from := range t {
			to := t[(corner+1)%3]
			sides = append(sides, side{uint64(min(from, to))<<32 | uint64(max(from, to)), int32(i), int32(cmp.Compare(to, from))})
		}
	}
	slices.SortFunc(sides, func(a, b side) int { return cmp.Compare(a.ends, b.ends) })
	return func(yield func([]side) bool) {
		for start, end := 0, 0; start < len(sides); start = end {
			for end < len(sides) && sides[end].ends == sides[start].ends {
				end++
			}
			if !yield(sides[start:end]) {
				return
			}
		}
	}
}

// rim returns the directed edges that no other runs back along. A closed surface has none.
func rim(triangles []triangle) [][2]int32 {
	var open [][2]int32
	for sides := range edges(triangles) {
		net := int32(0)
		for _, s := range sides {
			net += s.direction
		}
		from, to := int32(sides[0].ends>>32), int32(uint32(sides[0].ends))
		if net < 0 {
			from, to, net = to, from, -net
		}
		for range net {
			open = append(open, [2]int32{from, to})
		}
	}
	return open
}

// distinct drops repeats of a triangle, whichever way they face.
func distinct(triangles []triangle) []triangle {
	sorted := func(t triangle) triangle {
		low, high := min(t[0], t[1], t[2]), max(t[0], t[1], t[2])
		return triangle{low, t[0] ^ t[1] ^ t[2] ^ low ^ high, high}
	}
	slices.SortFunc(triangles, func(a, b triangle) int {
		a, b = sorted(a), sorted(b)
		return slices.Compare(a[:], b[:])
	})
	return slices.CompactFunc(triangles, func(a, b triangle) bool { return sorted(a) == sorted(b) })
}

// patches splits triangles where more than two meet along an edge, and turns those in each patch
// to face the way that most of them do.
func patches(triangles []triangle) [][]triangle {
	facing := newSets(len(triangles))
	for sides := range edges(triangles) {
		if len(sides) == 2 {
			facing.join(sides[0].triangle, sides[1].triangle, sides[0].direction == sides[1].direction)
		}
	}
	against := make([]int32, len(triangles)) // by root: how many more are opposite to it than like it
	for i := range triangles {
		if root, opposite := facing.find(int32(i)); opposite {
			against[root]++
		} else {
			against[root]--
		}
	}
	return grouped(triangles, len(triangles), func(i int32) (int32, triangle) {
		root, opposite := facing.find(i)
		if opposite != (against[root] > 0) {
			return root, triangles[i].reversed()
		}
		return root, triangles[i]
	})
}

// holes splits a rim into loops that pass no vertex twice, so that holes which touch stay apart.
func holes(open [][2]int32) [][]int32 {
	onward := map[int32][]int32{}
	for _, edge := range open {
		onward[edge[0]] = append(onward[edge[0]], edge[1])
	}
	var (
		loops [][]int32
		trail []int32
	)
	places := map[int32]int{} // in the trail
	for _, edge := range open {
		// As many edges leave each vertex as reach it, so a walk can only end where it began.
		for at := edge[0]; len(onward[at]) > 0; {
			places[at], trail = len(trail), append(trail, at)
			next := onward[at][0]
			onward[at], at = onward[at][1:], next
			if start, seen := places[at]; seen {
				loops = append(loops, slices.Clone(trail[start:]))
				for _, vertex := range trail[start:] {
					delete(places, vertex)
				}
				trail = trail[:start]
			}
		}
	}
	return loops
}

// lids returns triangles that close each hole of a patch with a fan from the hole's middle, which it adds to the vertices.
func (s *surface) lids(patch []triangle) []triangle {
	var lids []triangle
	for _, hole := range holes(rim(patch)) {
		var middle vector
		for i, vertex := range hole {
			middle = middle.plus(s.vertices[vertex].times(1 / float64(len(hole))))
			lids = append(lids, triangle{hole[(i+1)%len(hole)], vertex, int32(len(s.vertices))})
		}
		s.vertices = append(s.vertices, middle)
	}
	return lids
}
