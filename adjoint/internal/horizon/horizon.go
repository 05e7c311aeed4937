// Package horizon optimises a few spans of wind at a time, from the state that a flow has come to.
package horizon

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint/control"
	"backdraft/adjoint/goal"
	"backdraft/adjoint/internal/descent"
	"backdraft/adjoint/internal/problem"
	"backdraft/adjoint/internal/tape"
	"backdraft/assets/array"
	"backdraft/sim"
	"backdraft/sim/scene"
)

const (
	// Ahead is how many spans a horizon optimises, and Keep how many of those are then final. The rest are a start for the next.
	// One alone would end each at any speed, and more cost more than the same work gains as iterations.
	Ahead, Keep = 2, 1
	// iterations is the default of solve.iterations for each. The next horizon goes on with what they leave.
	iterations = 3
	memory     = 8 // L-BFGS's past steps, over all horizons
)

// Scales make up the loss. A blurred miss draws smoke from further off, and the sharp one places the outline.
var Scales = []goal.Scale{{Share: 1}, {Blur: 2, Share: 3}, {Blur: 5, Share: 6}}

// Horizon improves the winds of a scene in place, while a flow runs under them.
type Horizon struct {
	// Trail is the latest descent's. The next loss curves much as that one did, so it begins with a good step.
	Trail []descent.Point

	level *problem.Level
	scene *scene.Scene
	edges []int // the steps at which the spans begin and end
	tape  *tape.Tape
	// origin is the flow at its latest restart. Only from there does a copy go on exactly as it does.
	origin tape.Origin
	spent  float64 // the effort of the first spans
	paid   int     // their count
}

// New returns a horizon for the goals of a level. The caller closes it.
func New(l *problem.Level, s *scene.Scene, edges []int) *Horizon {
	return &Horizon{level: l, scene: s, edges: edges, tape: tape.New()}
}

// Close frees the horizon's tape.
func (h *Horizon) Close() { h.tape.Close() }

// Watch must see the flow before each of its steps.
func (h *Horizon) Watch(flow *sim.Flow) {
	if flow.Restarted() {
		h.origin.Snapshot = flow.Snapshot()
	}
}

// Solve optimises the winds from the span at which the flow stands, up to another.
func (h *Horizon) Solve(ctx context.Context, span, end int) error {
	o, first, err := h.objective(span, end)
	if err != nil || o == nil {
		return err
	}
	winds := o.Controls[0].(*winds)
	f := func(x []float64) (float64, func() ([]float64, error), error) {
		loss, findGradient, err := o.Evaluate(ctx, x)
		if findGradient == nil {
			return loss, nil, err
		}
		cost, byCost := winds.cost()
		return loss + cost, func() ([]float64, error) {
			gradient, err := findGradient()
			if err == nil {
				floats.Add(gradient, byCost)
			}
			return gradient, err
		}, nil
	}
	limit := iterations
	if given := h.scene.Solve.Iterations; given != nil {
		limit = *given
	}
	search := &descent.Search{Memory: memory, MaxStep: 1}
	if err := search.Start(f, o.Origin()); err != nil {
		return err
	}
	if err := search.Recall(f, h.Trail); err != nil {
		return err
	}
	for range limit {
		moved, err := search.Step(f)
		if err != nil {
			return err
		}
		if !moved {
			break
		}
	}
	h.Trail = search.Trail
	best := o.Scene(search.Best().X).Wind.Table.Strengths
	size := len(best.Data) / best.Shape[0]
	copy(h.scene.Wind.Table.Strengths.Data[span*size:], best.Data[(span-first)*size:])
	return nil
}

// objective is the loss of the goals within some spans, by their winds. It is nil if there is none.
// Its scene has only those spans, and before them the few from first on that lead there from the origin.
func (h *Horizon) objective(span, end int) (o *problem.Objective, first int, err error) {
	var goals []goal.Entry
	for step := h.edges[span] + 1; step <= h.edges[end]; step++ {
		for _, i := range h.level.Due(step) {
			if _, lasts := h.level.Goals[i].Goal.(goal.Lasting); !lasts {
				goals = append(goals, h.level.Goals[i])
			}
		}
	}
	if len(goals) == 0 {
		return nil, 0, nil
	}
	first, onEdge := slices.BinarySearch(h.edges, h.origin.At())
	if !onEdge {
		first--
	}
	l := problem.NewLevel(h.level.Fidelity, h.level.Grid, goals)
	l.From = h.origin
	o = &problem.Objective{Level: l, Base: h.within(first, end), Tape: h.tape, Fixed: h.edges[span]}
	winds, err := newWinds(l, o.Base, h.edges[first:end+1], span-first, h.allowance(span, end))
	if err != nil {
		return nil, 0, err
	}
	o.Vary(scene.VaryWind, winds)
	return o, first, nil
}

// within returns the scene with some of its spans alone, and only its winds to vary.
func (h *Horizon) within(first, end int) *scene.Scene {
	s := h.scene.Clone()
	s.Wind.Table, s.Wind.Budget, s.Solve.Vary = Spans(s.Wind.Table, first, end), nil, []scene.Unknown{scene.VaryWind}
	return s
}

// allowance is the even share of what is left of wind.budget that some spans may spend, or nil with no budget.
func (h *Horizon) allowance(span, end int) *float64 {
	if h.scene.Wind.Budget == nil {
		return nil
	}
	if span > h.paid {
		h.spent, h.paid = h.spent+control.Effort(h.within(h.paid, span)), span
	}
	steps, left := h.edges[end]-h.edges[span], h.edges[len(h.edges)-1]-h.edges[span]
	return new(max(*h.scene.Wind.Budget-h.spent, 0) * float64(steps) / float64(left))
}

// Spans returns a table that shares some of another's spans.
func Spans(table *scene.Winds, first, end int) *scene.Winds {
	part, shape := *table, table.Strengths.Shape
	size := shape[1] * shape[2]
	part.Times = table.Times[first : end+1 : end+1]
	part.Strengths = &array.Array{Shape: []int{end - first, shape[1], shape[2]}, Data: table.Strengths.Data[first*size : end*size : end*size]}
	return &part
}
