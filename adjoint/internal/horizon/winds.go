package horizon

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"backdraft/adjoint/control"
	"backdraft/adjoint/internal/problem"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

const (
	// effortPrice is the loss of a force that moves the fluid by a cell in a span, over that of missing the same cells outright.
	effortPrice = 3e-4
	// cellsPerDetail is the shortest half wave that the winds change freely. Shorter ones stir the smoke more than they move it.
	cellsPerDetail = 10
)

// winds varies the last spans of a scene's winds. An early force moves the smoke at every later goal, and far more than a late one
// does, so a plain gradient would spend its few steps on that alone. Here x says about how far the smoke is to move by each span's end.
type winds struct {
	free  control.Control // of a scene that has those spans alone
	base  *scene.Scene    // that scene
	fixed int             // spans before them
	mix   *mat.Dense      // from x to the control's own, span by span. It is symmetric
	price float64         // of a unit of effort
	set   *scene.Scene    // as the latest Set left it
}

// newWinds takes the steps at the edges of all the scene's spans. The free ones keep to a budget, unless that is nil.
func newWinds(l *problem.Level, s *scene.Scene, edges []int, fixed int, budget *float64) (w *winds, err error) {
	w = &winds{base: s.Clone(), fixed: fixed, mix: mixing(edges[fixed:])}
	w.base.Wind.Table, w.base.Wind.Budget = Spans(s.Wind.Table, fixed, len(edges)-1), budget
	seconds := float64(edges[len(edges)-1]-edges[fixed]) * s.Domain.Dt
	span := seconds / float64(len(edges)-1-fixed)
	w.price = effortPrice * span * span * span / (s.Domain.CellSize() * s.Domain.CellSize())
	detail := float64(slices.Max(l.Cells)) / cellsPerDetail
	w.free, err = control.For(scene.VaryWind, control.Setting{Grid: l.Grid, Base: w.base, Goals: []float64{seconds}, Detail: detail})
	return w, err
}

// mixing is (AᵀA + ridge)^−½, where A gives how far a unit of force in each span has moved free fluid by the end of each.
// The ridge keeps forces from swinging back and forth, which the smoke would hardly show.
func mixing(edges []int) *mat.Dense {
	const ridge = 0.05
	n, whole := len(edges)-1, float64(edges[len(edges)-1]-edges[0])
	moves := mat.NewDense(n, n, nil)
	for end := range n {
		for span := range end + 1 {
			length, middle := float64(edges[span+1]-edges[span]), float64(edges[span]+edges[span+1])/2
			moves.Set(end, span, length*(float64(edges[end+1])-middle)/(whole*whole))
		}
	}
	var parts mat.SVD
	parts.Factorize(moves, mat.SVDFull) // A small triangle with no zero on its diagonal always has one.
	var vectors, mix mat.Dense
	parts.VTo(&vectors)
	gains := parts.Values(nil)
	for i, largest := 0, gains[0]; i < n; i++ {
		gains[i] = 1 / math.Hypot(gains[i]/largest, math.Sqrt(ridge))
	}
	mix.Product(&vectors, mat.NewDiagDense(n, gains), vectors.T())
	return &mix
}

func (w *winds) Len() int { return w.free.Len() }

func (w *winds) mixed(x []float64) []float64 {
	spans, _ := w.mix.Dims()
	var mixed mat.Dense
	mixed.Mul(w.mix, mat.NewDense(spans, len(x)/spans, x))
	return mixed.RawMatrix().Data
}

func (w *winds) Set(s *scene.Scene, x []float64) {
	w.set = w.base.Clone()
	w.free.Set(w.set, w.mixed(x))
	table, free := *s.Wind.Table, w.set.Wind.Table.Strengths.Data
	table.Strengths = table.Strengths.Clone()
	copy(table.Strengths.Data[len(table.Strengths.Data)-len(free):], free)
	s.Wind.Table = &table
}

func (w *winds) Gather(*scene.Scene) control.Gatherer {
	gatherer := w.free.Gather(w.set)
	unmixed := gatherer.Gradient
	gatherer.Gradient = func(initial lattice.Vectors) []float64 { return w.mixed(unmixed(initial)) }
	return gatherer
}

// cost is the price of the effort that the latest Set asked for, and its gradient. Without it the winds would whip up
// the fluid for the last cell of an outline, and leave later horizons a storm.
func (w *winds) cost() (float64, []float64) {
	effort, gradient := w.free.(control.Effortful).Effort(w.set)
	floats.Scale(w.price, gradient)
	return w.price * effort, w.mixed(gradient)
}
