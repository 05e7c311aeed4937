package measure

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint/control"
	"backdraft/adjoint/internal/tape"
	"backdraft/adjoint/internal/track"
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

const (
	blownUp       = 4   // times the cells a step that the footage shows
	looseSteady   = 0.5 // how far that share is expected to move, where the footage says little of it
	looseFriction = 0.1 // the same for the viscosity
)

// Fit is the loss of one flow over some shifts in a row: minus the logarithm of how likely it is, given them and
// their prior, over that of still fluid. Its unknowns are the amplitudes at the start and then one number: the
// viscosity if that varies, and otherwise how steady the flow is. They are offsets from a first guess, scaled so
// that the loss curves about equally along each.
type Fit struct {
	box
	stage  *stage
	shifts []*track.Shift
	prior  track.Prior
	start  float64 // the time of the flow's step 0
	tape   *tape.Tape

	viscous     bool       // the last unknown is the viscosity
	base, scale []float64  // of the unknowns
	tendency    *gpu.Field // of the first guess
	drift       []float64  // of the amplitudes for each unit of steadiness, which keeps the stretch's middle as it is
	still       float64    // the loss's divisor

	excess float64 // of the latest flow, over what the noise in the shifts would give
}

func newFit(b box, shifts []*track.Shift, steady float64, viscous bool) (f *Fit, err error) {
	f = &Fit{box: b, shifts: shifts, prior: track.PriorOf(shifts), start: math.Floor(shifts[0].From), viscous: viscous}
	substeps := 1
	for _, s := range shifts {
		substeps = max(substeps, substepsFor(max(s.Fastest(), courant/(s.To-s.From))))
		f.still += s.Still()
	}
	f.still = max(f.still, 1)
	tendency, err := b.tendency(f.prior.Faces(f.prior.Guess), f.start, substeps)
	if err != nil {
		return nil, err
	}
	if f.stage, err = b.stage(f.start, substeps); err != nil {
		return nil, err
	}
	f.tendency, f.tape = f.stage.Upload(tendency), tape.New()
	change := f.prior.ByFaces(f.stage.Faces(1/float64(f.stage.Box.Count()), tendency))
	for i, variance := range f.prior.Variances {
		change[i] *= variance * f.prior.Precision / (1 + variance*f.prior.Precision)
	}
	f.layOut(change, steady)
	return f, nil
}

// layOut sets the unknowns' first guess and scales, given how fast the first pair's amplitudes change by themselves.
func (f *Fit) layOut(change []float64, steady float64) {
	first, last := f.shifts[0], f.shifts[len(f.shifts)-1]
	f.base = floats.AddScaledTo(make([]float64, len(change)), f.prior.Guess, -(1-steady)*((first.From+first.To)/2-f.start), change)
	for _, variance := range f.prior.Variances {
		f.scale = append(f.scale, math.Sqrt(variance/(1+variance*f.prior.Precision)))
	}
	middle, value, loose := (first.From+last.To)/2-f.start, steady, looseSteady
	f.drift = floats.ScaleTo(make([]float64, len(change)), middle, change)
	if f.viscous {
		value, loose = f.viscosity(), looseFriction
		for i, a := range f.prior.Guess {
			change[i] = a * f.prior.Number(i) * f.prior.Number(i)
		}
		floats.ScaleTo(f.drift, middle, change)
	}
	// Pairs tell a rate of change by how far apart in time they are, so one alone tells nothing.
	span, gap := last.To-first.From, last.To-last.From
	apart := (span*span - gap*gap) / 12
	if len(f.shifts) == 1 {
		loose = 0
	}
	f.base = append(f.base, value)
	f.scale = append(f.scale, loose/math.Sqrt(1+loose*loose*max(apart, 0)*f.prior.Precision*floats.Dot(change, change)))
	floats.Scale(math.Sqrt(f.still), f.scale)
}

// Close releases the fit's storage.
func (f *Fit) Close() {
	f.tape.Close()
	f.tendency.Release()
	f.stage.Close()
}

// Len is the count of unknowns.
func (f *Fit) Len() int { return len(f.base) }

// values are the unknowns in their own units.
type values struct {
	amplitudes        []float64
	steady, viscosity float64
	limit             int // −1 or 1 if the last unknown is at its least or its most
}

func (f *Fit) valuesAt(x []float64) values {
	n := len(x) - 1
	all := floats.MulTo(make([]float64, n+1), x, f.scale)
	floats.Add(all, f.base)
	v := values{amplitudes: all[:n], viscosity: f.viscosity()}
	last := max(all[n], 0)
	if f.viscous {
		v.viscosity = last
	} else {
		last = min(last, 1)
		v.steady = last
	}
	if last == 0 {
		v.limit = -1
	} else if v.steady == 1 {
		v.limit = 1
	}
	floats.AddScaled(v.amplitudes, last-f.base[n], f.drift)
	return v
}

func asArray(values []float64) *array.Array {
	a := array.New(len(values))
	for i, v := range values {
		a.Data[i] = float32(v)
	}
	return a
}

func (f *Fit) stretchOf(v values) scene.Stretch {
	return scene.Stretch{
		From: f.shifts[0].From, To: f.shifts[len(f.shifts)-1].To, Substeps: f.stage.substeps, Steady: v.steady,
		Start: asArray(v.amplitudes), Reference: asArray(f.prior.Guess), Waves: f.prior.Counts(),
	}
}

func (f *Fit) stepAt(time float64) int {
	return int(math.Round((time - f.start) * float64(f.stage.substeps)))
}

// Evaluate returns the loss at x, which is infinite if the flow blows up, and a function for its gradient.
func (f *Fit) Evaluate(ctx context.Context, x []float64) (float64, func() ([]float64, error), error) {
	v := f.valuesAt(x)
	fields, err := f.forward(ctx, v)
	if fields == nil {
		return math.Inf(1), nil, err
	}
	loss, byAmplitudes, slopes := 0.0, make([]float64, len(v.amplitudes)), make([]track.Field, len(fields))
	for i, variance := range f.prior.Variances {
		if variance > 0 {
			byAmplitudes[i] = v.amplitudes[i] / variance
			loss += byAmplitudes[i] * v.amplitudes[i] / 2
		}
	}
	for step, field := range fields {
		slopes[step] = field.Zero()
	}
	f.excess = 0
	for _, s := range f.shifts {
		from, to := f.stepAt(s.From), f.stepAt(s.To)+1
		miss := s.Compare(fields[from:to], slopes[from:to], float32(float64(to-1-from)/float64(f.stage.substeps)/(s.To-s.From)))
		loss, f.excess = loss+miss.Loss, f.excess+miss.Excess/(f.prior.Determined*float64(len(f.shifts)))
	}
	if math.IsNaN(loss) {
		return math.Inf(1), nil, nil
	}
	return loss / f.still, func() ([]float64, error) { return f.backward(ctx, v, slopes, byAmplitudes) }, nil
}

// forward returns the velocity at each step, or nil if it blows up.
func (f *Fit) forward(ctx context.Context, v values) (fields []track.Field, err error) {
	f.stage.scene.Domain.Viscosity = v.viscosity
	f.stage.scene.Velocity = &scene.Velocity{Faces: f.prior.Faces(v.amplitudes)}
	_, err = f.tape.Record(ctx, f.stage.Grid, f.stage.scene, tape.Run{
		Until: f.stepAt(f.shifts[len(f.shifts)-1].To),
		Limit: blownUp * courant,
		Terms: f.stage.steadying(f.tendency, v.steady),
		Look: func(flow *sim.Flow) error {
			fields = append(fields, track.Field{Faces: f.stage.velocity(flow), Origin: f.origin()})
			return nil
		},
	})
	if errors.Is(err, tape.ErrBlownUp) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return fields, nil
}

func (f *Fit) backward(ctx context.Context, v values, slopes []track.Field, byPrior []float64) ([]float64, error) {
	g := f.stage.Grid
	pull := tape.Pull{Gatherers: []control.Gatherer{f.gatherLast(v)}}
	for step, slope := range slopes {
		pull.Seeds = append(pull.Seeds, tape.Seed{Step: step, Velocity: g.FromFaces(1, slope.Faces)})
	}
	pulled, err := f.tape.Pull(ctx, pull)
	if err != nil {
		return nil, err
	}
	gradient := f.prior.ByFaces(g.Faces(1/float64(f.stage.substeps), pulled.Velocity))
	floats.Add(gradient, byPrior)
	byLast := pulled.Gradient[0] + floats.Dot(gradient, f.drift)
	if byLast*float64(v.limit) < 0 {
		byLast = 0
	}
	gradient = append(slices.Clip(gradient), byLast)
	floats.Mul(gradient, f.scale)
	floats.Scale(1/f.still, gradient)
	return gradient, nil
}

// gatherLast finds the derivative by the last unknown, with the amplitudes held.
func (f *Fit) gatherLast(v values) control.Gatherer {
	g, substeps, sum := f.stage.Grid, float64(f.stage.substeps), 0.0
	return control.Gatherer{
		Step: func(_ int, velocity, adjoint *gpu.Field) {
			if !f.viscous {
				sum -= g.Dot(adjoint, f.tendency) / (substeps * substeps)
				return
			}
			laplacian := g.Laplacian(velocity, g.CellViscosity(v.viscosity))
			defer laplacian.Release()
			sum += g.Dot(adjoint, laplacian) / substeps
		},
		Gradient: func(lattice.Vectors) []float64 { return []float64{sum} },
	}
}
