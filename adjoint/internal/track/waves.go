package track

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas32"

	"backdraft/assets/array"
)

// kind is one of the two parts of a flow in a plane.
type kind int

const (
	swirl  kind = iota // the curl of a stream function, which has no divergence
	spread             // the gradient of a potential: what a flow through the light sheet does within it
)

// Waves makes a flow from amplitudes: a uniform stream's two, then those of the waves of its swirl, x fastest, and
// then those of its spread. Each is in units of speed, so their squares add up to the mean square speed.
type Waves struct {
	axes     [2]Axis
	families []family
	numbers  []float64 // of each amplitude
}

// family is the waves of one kind.
type family struct {
	kind    kind
	counts  [2]int
	first   int       // among the amplitudes
	picture transform // onto the picture's nodes and a ring around them
	whole   transform // onto the nodes of the picture and its margins
}

const streams = 2

// NewWaves has these counts of waves along x and y, for the swirl and then, if given, for the spread.
func NewWaves(axes [2]Axis, counts ...[2]int) *Waves {
	w := &Waves{axes: axes, numbers: make([]float64, streams)}
	for i, n := range counts {
		f := family{kind: kind(i), counts: n, first: len(w.numbers)}
		for j := range n[1] {
			for i := range n[0] {
				w.numbers = append(w.numbers, math.Hypot(axes[0].number(i, f.kind), axes[1].number(j, f.kind)))
			}
		}
		f.picture, f.whole = f.onto(axes, [2]int{1, 1}, [2]int{1, 1}), f.onto(axes, axes[0].Margin, axes[1].Margin)
		w.families = append(w.families, f)
	}
	return w
}

// wavesUpTo has the waves of each kind up to a wave number.
func wavesUpTo(axes [2]Axis, highest ...float64) *Waves {
	counts := make([][2]int, len(highest))
	for i, k := range highest {
		counts[i] = [2]int{axes[0].count(k, kind(i)), axes[1].count(k, kind(i))}
	}
	return NewWaves(axes, counts...)
}

// Len is the count of amplitudes.
func (w *Waves) Len() int { return len(w.numbers) }

// Counts are those of the swirl's waves.
func (w *Waves) Counts() [2]int { return w.families[swirl].counts }

// Number is the wave number of an amplitude.
func (w *Waves) Number(i int) float64 { return w.numbers[i] }

func (f family) of(amplitudes []float64) []float64 {
	return amplitudes[f.first:][:f.counts[0]*f.counts[1]]
}

// from returns the amplitudes of other waves on the same axes as these waves'.
func (w *Waves) from(other *Waves, amplitudes []float64) []float64 {
	out := make([]float64, w.Len())
	copy(out[:streams], amplitudes)
	for i := range min(len(w.families), len(other.families)) {
		to, from := w.families[i], other.families[i]
		for j := range min(to.counts[1], from.counts[1]) {
			copy(to.of(out)[j*to.counts[0]:][:to.counts[0]], from.of(amplitudes)[j*from.counts[0]:][:from.counts[0]])
		}
	}
	return out
}

// transform holds each axis's waves on a lattice, as [node][wave] and transposed.
type transform struct{ x, xT, y, yT blas32.General }

func matrix(rows, columns int) blas32.General {
	return blas32.General{Rows: rows, Cols: columns, Stride: columns, Data: make([]float32, rows*columns)}
}

func (f family) onto(axes [2]Axis, beyondX, beyondY [2]int) (t transform) {
	tabulate := func(axis int, beyond [2]int) (m, transposed blas32.General) {
		a, waves := axes[axis], f.counts[axis]
		nodes := beyond[0] + a.Cells + beyond[1] + 1
		m, transposed = matrix(nodes, waves), matrix(waves, nodes)
		for node := range nodes {
			for i := range waves {
				value := float32(a.wave(i, f.kind, float64(node-beyond[0])))
				m.Data[node*waves+i], transposed.Data[i*nodes+node] = value, value
			}
		}
		return m, transposed
	}
	t.x, t.xT = tabulate(0, beyondX)
	t.y, t.yT = tabulate(1, beyondY)
	return t
}

func product(a, b blas32.General) blas32.General {
	out := matrix(a.Rows, b.Cols)
	blas32.Gemm(blas.NoTrans, blas.NoTrans, 1, a, b, 0, out)
	return out
}

// potential returns a family's stream function or potential.
func (w *Waves) potential(f family, t transform, amplitudes []float64) plane {
	scaled, own := matrix(f.counts[1], f.counts[0]), f.of(amplitudes)
	for i, k := range f.of(w.numbers) {
		if k > 0 {
			scaled.Data[i] = float32(own[i] / k)
		}
	}
	p := product(t.y, product(scaled, t.xT))
	return plane{p.Cols, p.Rows, p.Data}
}

// reduce is potential's transpose. It writes the family's part of out.
func (w *Waves) reduce(out []float64, f family, t transform, by plane) {
	scaled, own := product(product(t.yT, blas32.General{Rows: by.h, Cols: by.w, Stride: by.w, Data: by.values}), t.x), f.of(out)
	for i, k := range f.of(w.numbers) {
		if k > 0 {
			own[i] = float64(scaled.Data[i]) / k
		}
	}
}

// slopes says which component of the flow a potential's slopes along x and y add to, and what share of the first.
func (k kind) slopes(flow [2]plane) (alongX, alongY plane, sign float32) {
	if k == swirl {
		return flow[1], flow[0], -1
	}
	return flow[0], flow[1], 1
}

// atNodes returns the flow at the corners of the picture's cells.
func (w *Waves) atNodes(amplitudes []float64) (flow [2]plane) {
	like := plane{w: w.axes[0].Cells + 1, h: w.axes[1].Cells + 1}
	for axis := range flow {
		flow[axis] = like.mapped(func(int) float32 { return float32(amplitudes[axis]) })
	}
	for _, f := range w.families {
		p := w.potential(f, f.picture, amplitudes)
		alongX, alongY, sign := f.kind.slopes(flow)
		for y := range like.h {
			below, here, above, xs, ys := p.row(y), p.row(y+1), p.row(y+2), alongX.row(y), alongY.row(y)
			for x := range xs {
				xs[x] += sign * (here[x+2] - here[x]) / 2
				ys[x] += (above[x+1] - below[x+1]) / 2
			}
		}
	}
	return flow
}

// byNodes is atNodes's transpose.
func (w *Waves) byNodes(by [2]plane) []float64 {
	out := make([]float64, w.Len())
	out[0], out[1] = by[0].sum(), by[1].sum()
	for _, f := range w.families {
		p := newPlane(by[0].w+2, by[0].h+2)
		alongX, alongY, sign := f.kind.slopes(by)
		for y := range by[0].h {
			below, here, above, ys := p.row(y), p.row(y+1), p.row(y+2), alongY.row(y)
			for x, v := range alongX.row(y) {
				here[x+2] += sign * v / 2
				here[x] -= sign * v / 2
				above[x+1] += ys[x] / 2
				below[x+1] -= ys[x] / 2
			}
		}
		w.reduce(out, f, f.picture, p)
	}
	return out
}

// Faces returns the stream and the swirl on the faces of the picture and its margins.
func (w *Waves) Faces(amplitudes []float64) array.Faces {
	psi := w.potential(w.families[swirl], w.families[swirl].whole, amplitudes)
	faces := array.OnFaces([]int{psi.w - 1, psi.h - 1})
	for i := range faces[0].Data {
		faces[0].Data[i] = float32(amplitudes[0]) + psi.values[i+psi.w] - psi.values[i]
	}
	for i := range faces[1].Data {
		node := i + i/(psi.w-1)
		faces[1].Data[i] = float32(amplitudes[1]) - psi.values[node+1] + psi.values[node]
	}
	return faces
}

// ByFaces is the transpose of Faces. It passes over the last faces of each axis, which are walls or repeat the first.
func (w *Waves) ByFaces(by array.Faces) []float64 {
	out, psi := make([]float64, w.Len()), newPlane(w.axes[0].Length()+1, w.axes[1].Length()+1)
	for y := range psi.h - 1 {
		for x := range psi.w - 1 {
			node := y*psi.w + x
			u, v := by[0].Data[node], by[1].Data[node-y]
			psi.values[node] += v - u
			psi.values[node+psi.w] += u
			psi.values[node+1] -= v
			out[0], out[1] = out[0]+float64(u), out[1]+float64(v)
		}
	}
	w.reduce(out, w.families[swirl], w.families[swirl].whole, psi)
	return out
}

// SpreadFaces returns the flow that a spread's amplitudes, indexed [y, x], make on the picture's faces.
func SpreadFaces(axes [2]Axis, amplitudes *array.Array) array.Faces {
	w := NewWaves(axes, [2]int{1, 1}, [2]int{amplitudes.Shape[1], amplitudes.Shape[0]})
	all := make([]float64, w.Len())
	for i, a := range amplitudes.Data {
		w.families[spread].of(all)[i] = float64(a)
	}
	nodes, faces := w.atNodes(all), array.OnFaces([]int{axes[0].Cells, axes[1].Cells})
	u, v := nodes[0], nodes[1]
	for i := range faces[0].Data {
		faces[0].Data[i] = (u.values[i] + u.values[i+u.w]) / 2
	}
	for i := range faces[1].Data {
		node := i + i/(v.w-1)
		faces[1].Data[i] = (v.values[node] + v.values[node+1]) / 2
	}
	return faces
}
