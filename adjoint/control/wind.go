package control

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// wind varies every wind's strength in every span of time. Its gradient is the adjoint under each wind.
type wind struct {
	Setting
	smoother
	table  *scene.Winds
	scales []float64 // of each span
	shrunk *float64  // the factor by which the latest Set kept to the budget
}

func windKind() kind {
	return kind{
		control: func(s Setting) Control { return newWind(s) },
		idle: func(s *scene.Scene) string {
			if w := s.Wind.Table; w != nil && (w.Times[0] >= float64(s.Domain.Steps)*s.Domain.Dt || w.Times[len(w.Times)-1] <= 0) {
				return "the winds of wind.file never blow during the scene's steps; remove that file"
			}
			return ""
		},
		keep: keepWinds, restore: restoreWinds,
	}
}

func keepWinds(s *scene.Scene, v *Values)    { v.Winds = s.Wind.Table }
func restoreWinds(s *scene.Scene, v *Values) { s.Wind.Table = v.Winds }

func newWind(setting Setting) wind {
	w := wind{Setting: setting, table: setting.Base.Wind.Table, shrunk: new(1.0)}
	spans, count, dim := w.table.Strengths.Shape[0], w.table.Strengths.Shape[1], float64(len(w.Grid.Box))
	// A force that moves smoke a tenth of the domain from one goal to the next.
	force := 0.2 * w.Grid.Domain.Width / math.Pow(w.duration()/float64(len(w.Goals)), 2)
	if len(w.Goals) > 8 {
		force = 0.2 * w.Grid.Domain.Width / math.Pow(w.duration()/8, 2)
	}
	switch box := lattice.Box(w.table.Lattice); {
	case w.table.Kind() == scene.Spectral:
		// As Tang et al. do, the short waves stay shut until the solve reaches them.
		for _, wave := range box.All() {
			gain := holdBack(box, wave, w.Detail)
			if gain < 0.1 {
				gain = 0
			}
			w.gains = append(w.gains, float32(gain))
		}
	case box != nil:
		w.smoother = newSmoother(box, w.Detail)
		force /= math.Pow(math.Pi*overlap, dim/2)
	default:
		w.gains = slices.Repeat([]float32{1}, count)
	}
	for span := range spans {
		middle := (w.table.Times[span] + w.table.Times[span+1]) / 2
		next, before := min(sort.SearchFloat64s(w.Goals, middle), len(w.Goals)-1), 0.0
		if next > 0 {
			before = w.Goals[next-1]
		}
		// An early force has longer to act, on this goal and on all later ones.
		left := max(w.duration()-middle, 0)/(w.Goals[next]-before) + 0.1
		scale := force * math.Sqrt(float64(spans)) * math.Pow(2*left, -w.Late)
		if w.table.Times[span+1] <= w.From*w.duration() {
			scale = 0
		}
		w.scales = append(w.scales, scale)
	}
	return w
}

func (w wind) Len() int { return len(w.scales) * len(w.Grid.Box) * len(w.gains) }

// FirstStep is 0 under a budget, which lets any wind weaken them all.
func (w wind) FirstStep() int {
	span := slices.IndexFunc(w.scales, func(scale float64) bool { return scale != 0 })
	if span <= 0 || w.Base.Wind.Budget != nil {
		return 0
	}
	return max(int(w.table.Times[span]/w.Grid.Domain.Dt), 0)
}

func (w wind) Set(s *scene.Scene, x []float64) {
	table, dim := *s.Wind.Table, len(w.Grid.Box)
	table.Strengths = w.table.Strengths.Clone()
	count := table.Strengths.Shape[1]
	for span, scale := range w.scales {
		for axis := range dim {
			for i, change := range w.expand(scale, x[(span*dim+axis)*len(w.gains):]) {
				table.Strengths.Data[(span*count+i)*dim+axis] += change
			}
		}
	}
	if table.Kind() == scene.Spectral {
		w.removeDivergence(table.Strengths.Data)
	}
	s.Wind.Table = &table
	*w.shrunk = KeepBudget(s)
}

// removeDivergence turns each mode's strength square to its wave vector.
func (w wind) removeDivergence(strengths []float32) {
	box, extent := lattice.Box(w.table.Lattice), w.Base.Domain.Extent()
	periodic := w.Base.Boundary.Periodic(len(box))
	for ; len(strengths) > 0; strengths = strengths[box.Count()*len(box):] {
		for mode, wave := range box.All() {
			var k [3]float64
			var along, squared float64
			for axis, n := range w.Base.Domain.Cells {
				k[axis] = float64(n) / extent[axis] * math.Sin(math.Pi/2*float64(min(sim.HalfWaves(wave[axis], periodic[axis]), n))/float64(n))
				along, squared = along+k[axis]*float64(strengths[mode*len(box)+axis]), squared+k[axis]*k[axis]
			}
			for axis := range box {
				strengths[mode*len(box)+axis] -= float32(k[axis] * along / max(squared, 1e-300))
			}
		}
	}
}

func (w wind) Gather(s *scene.Scene) Gatherer {
	byStrength := make([]float32, len(w.table.Strengths.Data))
	sum := sim.NewWind(w.Grid, s.Wind.Table).NewGradient(byStrength, nil)
	return Gatherer{Step: sum.Step, Gradient: func(lattice.Vectors) []float64 {
		if sum.Finish(); w.table.Kind() == scene.Spectral {
			w.removeDivergence(byStrength)
		}
		throughBudget(s, *w.shrunk, byStrength)
		return w.byOffsets(byStrength)
	}}
}

// Effort implements [Effortful].
func (w wind) Effort(s *scene.Scene) (total float64, gradient []float64) {
	halfSlope := make([]float32, len(w.table.Strengths.Data))
	total = effort(s, halfSlope)
	gradient = w.byOffsets(halfSlope)
	floats.Scale(2, gradient)
	return total, gradient
}

// byOffsets turns a derivative by the strengths into one by x.
func (w wind) byOffsets(byStrength []float32) (gradient []float64) {
	dim, field := len(w.Grid.Box), make([]float32, w.table.Strengths.Shape[1])
	for span, scale := range w.scales {
		for axis := range dim {
			for i := range field {
				field[i] = byStrength[(span*len(field)+i)*dim+axis]
			}
			gradient = w.reduce(gradient, scale, field)
		}
	}
	return gradient
}
