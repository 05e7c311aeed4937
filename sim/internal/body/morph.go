package body

import (
	"math"

	"backdraft/sim/lattice"
)

const (
	nodeSpacing = 2.0 // of the lattice that holds a morph's shifts
	// surfaceBand is how far from an outline the distances count in finding the shifts, and a surface's own speed is felt.
	surfaceBand = ghostDepth
	// stiffness keeps a straight edge, which cannot show how it slides, to the motion of the parts around it.
	stiffness = 0.03
)

// neighbourhoods are the widths over which a morph's shifts are fitted, in turn: first the whole body's, at last a limb's.
var neighbourhoods = []float64{math.Inf(1), math.Inf(1), math.Inf(1), 8, 8, 4, 4, 2, 2}

// Morph is how an outline becomes another on the same lattice. Each part is carried along a smooth shift, so that a limb
// moves and does not fade. What no shift explains, such as a gap that opens, grows or shrinks along its normal.
type Morph struct {
	From, To *Drawn
	// Travel is the furthest that any part of the surface goes.
	Travel float64

	nodes  lattice.Box
	shifts []Vec // of the part that passes each node halfway
}

// NewMorph finds the shifts that best take one outline's distances to the other's, by Lucas and Kanade's method.
func NewMorph(from, to *Drawn) *Morph {
	m := &Morph{From: from, To: to}
	for _, n := range from.box {
		m.nodes = append(m.nodes, int(from.spacing*float64(n)/nodeSpacing)+2)
	}
	m.shifts = make([]Vec, m.nodes.Count())
	if from.volume > 0.5 && to.volume > 0.5 {
		for node := range m.shifts {
			m.shifts[node] = to.centroid.Plus(-1, from.centroid)
		}
		for _, width := range neighbourhoods {
			m.improve(width)
		}
	}
	halfway := Tween{Morph: m, Part: 0.5, Rate: 1}
	m.eachPoint(func(x Vec) {
		if math.Abs(halfway.Distance(x)) < 1 {
			m.Travel = max(m.Travel, halfway.sweep(x).Length())
		}
	})
	return m
}

// eachPoint visits points a cell apart, all over the lattice.
func (m *Morph) eachPoint(visit func(x Vec)) {
	var cells lattice.Box
	for _, n := range m.From.box {
		cells = append(cells, int(math.Round(m.From.spacing*float64(n))))
	}
	for _, at := range cells.All() {
		x := m.From.corner
		for axis, n := range cells {
			x[axis] += (float64(at[axis]) + 0.5) * m.From.spacing * float64(m.From.box[axis]) / float64(n)
		}
		visit(x)
	}
}

// eachNode visits the nodes around a point, with their shares in it. The lattice's middle is theirs, so a mirror image has the same.
func (m *Morph) eachNode(x Vec, visit func(node int, share float64)) {
	var first int
	var part Vec
	for axis, n := range m.nodes {
		middle := m.From.corner[axis] + m.From.spacing*float64(m.From.box[axis])/2
		at := min(max((x[axis]-middle)/nodeSpacing+float64(n-1)/2, 0), float64(n)-1.0001)
		first, part[axis] = first+int(at)*m.nodes.Stride(axis), at-math.Floor(at)
	}
	for corner := range 1 << len(m.nodes) {
		node, share := first, 1.0
		for axis := range m.nodes {
			if corner>>axis&1 == 1 {
				node, share = node+m.nodes.Stride(axis), share*part[axis]
			} else {
				share *= 1 - part[axis]
			}
		}
		visit(node, share)
	}
}

func (m *Morph) shiftAt(x Vec) (shift Vec) {
	m.eachNode(x, func(node int, share float64) { shift = shift.Plus(share, m.shifts[node]) })
	return shift
}

// slope is the gradient of a distance.
func slope(distance func(Vec) float64, x Vec, dim int) (gradient Vec) {
	for axis := range dim {
		gradient[axis] = distance(x.Plus(0.5, Along(axis))) - distance(x.Plus(-0.5, Along(axis)))
	}
	return gradient
}

// improve adds to each node's shift the one that best explains what is left, over a neighbourhood of some width.
func (m *Morph) improve(width float64) {
	dim := len(m.nodes)
	sums := make([][]float32, dim*(dim+1)) // the rows of each node's normal equations
	for i := range sums {
		sums[i] = make([]float32, len(m.shifts))
	}
	m.eachPoint(func(x Vec) {
		shift := m.shiftAt(x)
		before, after := x.Plus(-0.5, shift), x.Plus(0.5, shift)
		from, to := m.From.Distance(before), m.To.Distance(after)
		weight := 1 - min(math.Abs(from), math.Abs(to))/surfaceBand
		if weight <= 0 {
			return
		}
		normal := Vec{}.Plus(0.5, slope(m.From.Distance, before, dim)).Plus(0.5, slope(m.To.Distance, after, dim))
		m.eachNode(x, func(node int, share float64) {
			for row := range dim {
				for column := range dim {
					sums[row*(dim+1)+column][node] += float32(share * weight * normal[row] * normal[column])
				}
				sums[row*(dim+1)+dim][node] += float32(share * weight * normal[row] * (from - to))
			}
		})
	})
	if math.IsInf(width, 1) {
		common := bestShift(dim, func(i int) (total float64) {
			for _, v := range sums[i] {
				total += float64(v)
			}
			return total
		})
		for node := range m.shifts {
			m.shifts[node] = m.shifts[node].Plus(1, common)
		}
		return
	}
	blur := lattice.Blur(m.nodes, width/nodeSpacing)
	for i := range sums {
		sums[i] = blur.Apply(sums[i])
	}
	for node := range m.shifts {
		m.shifts[node] = m.shifts[node].Plus(1, bestShift(dim, func(i int) float64 { return float64(sums[i][node]) }))
	}
}

// bestShift solves normal equations that are given row by row, each with its right side.
func bestShift(dim int, entry func(i int) float64) (shift Vec) {
	const faintest = 0.02 // the evidence under which a node far from the surface keeps its shift
	var rows [3]Vec
	var right Vec
	trace := 0.0
	for row := range dim {
		for column := range dim {
			rows[row][column] = entry(row*(dim+1) + column)
		}
		right[row], trace = entry(row*(dim+1)+dim), trace+rows[row][row]
	}
	for row := range rows {
		rows[row][row] += stiffness*trace + faintest
	}
	for axis := range dim { // Cramer's rule, for a symmetric matrix
		across := rows[(axis+1)%3].Cross(rows[(axis+2)%3])
		shift[axis] = right.Dot(across) / rows[axis].Dot(across)
	}
	return shift
}

// Tween is an outline on its way through a morph.
type Tween struct {
	*Morph
	Part  float64 // of the way, from 0 to 1
	Rate  float64 // of that, in a step
	Pivot Vec     // stands for the centroid, which a path moves and turns about
}

// Distance implements Outline.
func (t Tween) Distance(x Vec) float64 {
	shift := t.shiftAt(x)
	return (1-t.Part)*t.From.Distance(x.Plus(-t.Part, shift)) + t.Part*t.To.Distance(x.Plus(1-t.Part, shift))
}

// Bounds implements Outline.
func (t Tween) Bounds() (low, high Vec) { return t.From.Bounds() }

// Centroid implements Outline.
func (t Tween) Centroid() Vec { return t.Pivot }

// Radius implements Outline.
func (t Tween) Radius() float64 {
	return max(t.From.radius+t.From.centroid.Plus(-1, t.Pivot).Length(), t.To.radius+t.To.centroid.Plus(-1, t.Pivot).Length())
}

// velocity has no divergence in the cells that the surface cuts. Their faces then carry just what the surface sweeps.
func (t Tween) velocity(x Vec) Vec {
	const cutDepth = 1.75
	v, distance := t.sweep(x), t.Distance(x)
	near := min(2*(cutDepth-math.Abs(distance)), 1)
	if near <= 0 {
		return v
	}
	divergence := 0.0
	for axis := range t.nodes {
		divergence += (t.sweep(x.Plus(1, Along(axis)))[axis] - t.sweep(x.Plus(-1, Along(axis)))[axis]) / 2
	}
	return v.Plus(-near*distance*divergence, slope(t.Distance, x, len(t.nodes)))
}

// sweep follows the shifts, except that across the surface it is just the speed at which that moves.
func (t Tween) sweep(x Vec) Vec {
	const nudge = 0.02
	shift, near := t.shiftAt(x), min(2-2*math.Abs(t.Distance(x))/surfaceBand, 1)
	if near > 0 {
		earlier, later := t, t
		earlier.Part, later.Part = t.Part-nudge, t.Part+nudge
		rise := (later.Distance(x.Plus(nudge, shift)) - earlier.Distance(x.Plus(-nudge, shift))) / (2 * nudge)
		normal := slope(t.Distance, x, len(t.nodes))
		shift = shift.Plus(-near*rise/max(normal.Dot(normal), 0.5), normal)
	}
	return Vec{}.Plus(t.Rate, shift)
}

// flex is the part of a body's motion that changes its shape. The zero value is none.
type flex struct {
	tween Tween
	axes  [3]Vec // as the body's
}

// at is the velocity at some offset from the body's centre.
func (f *flex) at(offset Vec) (v Vec) {
	if f.tween.Morph == nil {
		return v
	}
	own := f.tween.velocity(f.tween.Pivot.Plus(1, Vec{offset.Dot(f.axes[0]), offset.Dot(f.axes[1]), offset.Dot(f.axes[2])}))
	for axis, turned := range f.axes {
		v = v.Plus(own[axis], turned)
	}
	return v
}
