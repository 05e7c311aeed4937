// Package contour writes the outline of a shape on a lattice: as SVG in 2D, and as STL in 3D.
package contour

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/sim/lattice"
)

// Shape is the covered fraction of each cell of a box.
type Shape struct {
	Box     lattice.Box
	Cover   []float32
	Spacing float64    // of the cells, in the file's units
	Corner  [3]float64 // the box's lower one, in a mesh
}

// corner is a cell's centre.
type corner struct {
	cell     int
	place    r3.Vec
	distance float64
}

// edge joins a corner inside the shape to one outside.
type edge struct{ in, out corner }

func (e edge) crossing() r3.Vec {
	// Never at a corner, where the crossings of several edges would meet.
	part := min(max(e.in.distance/(e.in.distance-e.out.distance), 0.01), 0.99)
	return r3.Add(e.in.place, r3.Scale(part, r3.Sub(e.out.place, e.in.place)))
}

// eachSimplex divides the space between the cells' centres into triangles or tetrahedra, and visits those that the outline cuts.
func (s Shape) eachSimplex(visit func(in, out []corner)) {
	// A border of empty cells closes an outline that meets a side.
	inner := lattice.Window{Box: s.Box, Whole: slices.Clone(s.Box)}
	for axis := range s.Box {
		inner.First[axis], inner.Whole[axis] = 1, s.Box[axis]+2
	}
	box, cover := inner.Whole, make([]float32, inner.Whole.Count())
	inner.Paste(cover, s.Cover)
	distance := box.SignedDistance(cover, 3)
	orders := [][]int{{0, 1}, {1, 0}}
	if len(box) == 3 {
		orders = [][]int{{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}}
	}
	for first, start := range box.All() {
		if distance[first]*distance[first] > 8 || start[0] > s.Box[0] || start[1] > s.Box[1] || len(box) == 3 && start[2] > s.Box[2] {
			continue
		}
		for _, order := range orders {
			var in, out []corner
			for cell, at, i := first, start, 0; i <= len(order); i++ {
				c := corner{cell, r3.Scale(s.Spacing, r3.Vec{X: float64(at[0]) - 0.5, Y: float64(at[1]) - 0.5, Z: float64(at[2]) - 0.5}), float64(distance[cell])}
				if c.distance < 0 {
					in = append(in, c)
				} else {
					out = append(out, c)
				}
				if i < len(order) {
					cell += box.Stride(order[i])
					at[order[i]]++
				}
			}
			if len(in) > 0 && len(out) > 0 {
				visit(in, out)
			}
		}
	}
}

// WriteSVG draws a 2D shape in black, on a page that is the whole box.
func (s Shape) WriteSVG(to io.Writer) error {
	var starts []edge
	next := map[edge]edge{}
	s.eachSimplex(func(in, out []corner) {
		from, to := edge{in[0], out[0]}, edge{in[len(in)-1], out[len(out)-1]}
		if r3.Cross(r3.Sub(to.crossing(), from.crossing()), r3.Sub(in[0].place, out[0].place)).Z < 0 {
			from, to = to, from
		}
		next[from], starts = to, append(starts, from)
	})
	w, width, height := bufio.NewWriter(to), s.Spacing*float64(s.Box[0]), s.Spacing*float64(s.Box[1])
	_, _ = fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %.7g %.7g">`+"\n<path d=\"", s.Box[0], s.Box[1], width, height)
	for _, at := range starts {
		command := "M"
		for to, left := next[at]; left; to, left = next[at] {
			_, _ = fmt.Fprintf(w, "%s%.6g %.6g", command, at.crossing().X, height-at.crossing().Y)
			delete(next, at)
			at, command = to, " L"
		}
		if command != "M" {
			_, _ = w.WriteString(" Z\n")
		}
	}
	_, _ = w.WriteString("\"/>\n</svg>\n")
	return w.Flush() // It returns the first error of any write.
}

// facet is as a binary STL file holds it.
type facet struct {
	Normal  [3]float32
	Corners [3][3]float32
	Unused  uint16
}

func (s Shape) newFacet(a, b, c edge) facet {
	p, q, r := a.crossing(), b.crossing(), c.crossing()
	normal := r3.Unit(r3.Cross(r3.Sub(q, p), r3.Sub(r, p)))
	if r3.Dot(normal, r3.Sub(a.out.place, a.in.place)) < 0 {
		normal, q, r = r3.Scale(-1, normal), r, q
	}
	single := func(v r3.Vec) [3]float32 { return [3]float32{float32(v.X), float32(v.Y), float32(v.Z)} }
	corner := r3.Vec{X: s.Corner[0], Y: s.Corner[1], Z: s.Corner[2]}
	return facet{Normal: single(normal), Corners: [3][3]float32{single(r3.Add(p, corner)), single(r3.Add(q, corner)), single(r3.Add(r, corner))}}
}

// WriteSTL writes a 3D shape as a closed mesh.
func (s Shape) WriteSTL(w io.Writer) error {
	var facets []facet
	s.eachSimplex(func(in, out []corner) {
		var edges []edge
		for _, i := range in {
			for _, o := range out {
				edges = append(edges, edge{i, o})
			}
		}
		for i := 2; i < len(edges); i++ {
			facets = append(facets, s.newFacet(edges[i-2], edges[i-1], edges[i]))
		}
	})
	var header [80]byte
	copy(header[:], "Backdraft obstacle")
	if _, err := w.Write(binary.LittleEndian.AppendUint32(header[:], uint32(len(facets)))); err != nil {
		return err
	}
	return binary.Write(w, binary.LittleEndian, facets)
}
