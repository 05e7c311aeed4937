package control

import (
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// quantityKind describes an unknown that is made of keys which may be curves. It varies each knot within its bounds, and a constant as one knot.
type quantityKind struct {
	unknown scene.Unknown
	keys    string // a pattern, as filepath.Match takes it
	// free, unless nil, picks among those.
	free func(s *scene.Scene, q scene.Quantity) bool
	// stride is a large change of one of them.
	stride func(s Setting, q scene.Quantity) float64
	// gather follows a backward pass, and fills in the derivatives by the time that its Gradient returns.
	gather func(s Setting, at *scene.Scene, by []derivative) Gatherer
	idle   func(*scene.Scene) string
}

// derivative is that by each value of a quantity.
type derivative struct {
	scene.Quantity
	knots [][]float64
}

// add takes the derivative by one component's mean between two times.
func (d derivative) add(from, to float64, component int, by float64) {
	for knot, share := range d.Curve.Shares(from, to) {
		d.knots[knot][component] += share * by
	}
}

func (k quantityKind) of(s *scene.Scene) (chosen []scene.Quantity) {
	for _, q := range s.Quantities() {
		if q.Value == nil {
			q.Value = make([]float64, s.Domain.Dim())
		}
		if matches, _ := filepath.Match(k.keys, q.Key); matches && (k.free == nil || k.free(s, q)) { // The pattern is ours.
			chosen = append(chosen, q)
		}
	}
	return chosen
}

// values lays the knots end to end.
func (k quantityKind) values(s *scene.Scene) (values []float64) {
	for _, q := range k.of(s) {
		values = append(values, slices.Concat(q.Knots()...)...)
	}
	return values
}

func (k quantityKind) setValues(s *scene.Scene, values []float64) {
	for _, q := range k.of(s) {
		count := len(q.Knots()) * len(q.Value)
		s.SetQuantity(q.WithKnots(slices.Collect(slices.Chunk(slices.Clone(values[:count]), len(q.Value)))))
		values = values[count:]
	}
}

func (k quantityKind) kind() kind {
	return kind{
		control: func(s Setting) Control { return newQuantities(k, s) },
		idle:    k.idle,
		keep:    func(s *scene.Scene, v *Values) { v.Numbers[k.unknown] = k.values(s) },
		restore: func(s *scene.Scene, v *Values) { k.setValues(s, v.Numbers[k.unknown]) },
	}
}

// quantities is the control of such an unknown. Its slices have an entry for each of x.
type quantities struct {
	Setting
	kind                       quantityKind
	base, strides, least, most []float64
}

func newQuantities(k quantityKind, s Setting) *quantities {
	c := &quantities{Setting: s, kind: k, base: k.values(s.Base)}
	for _, q := range k.of(s.Base) {
		stride := k.stride(s, q)
		for i := range len(q.Knots()) * len(q.Value) {
			least, most := q.Bounds(i % len(q.Value))
			c.least, c.most = append(c.least, least), append(c.most, most)
			// A step of length one is shared among the knots.
			c.strides = append(c.strides, min(stride, (most-least)/4)*math.Sqrt(float64(len(q.Knots()))))
		}
	}
	return c
}

func (c *quantities) Len() int { return len(c.base) }

func (c *quantities) Ways() (ways []float64) {
	for i, value := range c.base {
		ways = append(ways, way(value <= c.least[i], value >= c.most[i]))
	}
	return ways
}

func (c *quantities) Set(s *scene.Scene, x []float64) {
	values := make([]float64, len(x))
	for i, offset := range x {
		values[i] = min(max(c.base[i]+c.strides[i]*offset, c.least[i]), c.most[i])
	}
	c.kind.setValues(s, values)
}

func (c *quantities) Gather(s *scene.Scene) Gatherer {
	var by []derivative
	for _, q := range c.kind.of(s) {
		by = append(by, derivative{q, slices.Collect(slices.Chunk(make([]float64, len(q.Knots())*len(q.Value)), len(q.Value)))})
	}
	gatherer, values := c.kind.gather(c.Setting, s, by), c.kind.values(s)
	finish := gatherer.Gradient
	gatherer.Gradient = func(initial lattice.Vectors) (gradient []float64) {
		finish(initial)
		for _, d := range by {
			gradient = append(gradient, slices.Concat(d.knots...)...)
		}
		floats.Mul(gradient, c.strides)
		for i, slope := range gradient {
			if values[i] <= c.least[i] && slope > 0 || values[i] >= c.most[i] && slope < 0 {
				gradient[i] = 0 // A descent would only press on the bound.
			}
		}
		return gradient
	}
	return gatherer
}

// products sums the products of pairs of fields, a few steps behind the device.
type products struct {
	grid  *sim.Grid
	queue gpu.Queue
}

func (p *products) send(first, second *gpu.Field, receive func(sum float64)) {
	scratch := p.grid.Device.Scope()
	defer scratch.Close()
	p.queue.Add(func(values [][]float32) { receive(sim.Total(values[0], 1)) }, p.grid.Products(scratch, first, second, first.Cells()))
}
