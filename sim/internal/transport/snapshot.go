package transport

import (
	"slices"

	"backdraft/shaders/gpu"
	"backdraft/sim/internal/terms"
)

// Snapshot is a flow on the host, at a restart of its long map, where no map needs keeping.
type Snapshot struct {
	Step     int
	Velocity []float32   // as the device holds it
	Pressure []float32   // nil in a plain box
	Guesses  [][]float32 // that the next projections start from. Without them a flow goes on only to their tolerance
	Courant  float64
	Fast     bool
	Tracers  [][2]float64

	// These are the smoke's ScalarSnapshot, and Scalars has the others' by name.
	Smoke, Lost []float32
	Least, Most [4]float64
	Scalars     map[string]ScalarSnapshot

	// The last step had Substeps. The flow was measured for those at one step, found to have a Demand and a Push, and is next measured at another.
	Substeps     int
	Measured     [2]int
	Demand, Push float64
}

// ScalarSnapshot is one scalar's part of a Snapshot.
type ScalarSnapshot struct {
	Values, Lost []float32
	Least, Most  [4]float64
}

func (s *Snapshot) scalar(k terms.Scalar) ScalarSnapshot {
	if k == terms.Smoke {
		return ScalarSnapshot{s.Smoke, s.Lost, s.Least, s.Most}
	}
	return s.Scalars[k.String()]
}

func (s *Snapshot) setScalar(k terms.Scalar, part ScalarSnapshot) {
	if k == terms.Smoke {
		s.Smoke, s.Lost, s.Least, s.Most = part.Values, part.Lost, part.Least, part.Most
	} else if part.Values != nil {
		s.Scalars[k.String()] = part
	}
}

func downloaded(f *gpu.Field) []float32 {
	if f == nil {
		return nil
	}
	return f.Download()
}

// Snapshot returns nil unless the pass has just restarted.
func (f *ForwardPass) Snapshot() *Snapshot {
	if !f.Restarted() {
		return nil
	}
	s := &Snapshot{
		Step: f.step, Velocity: f.covector.Download(), Pressure: downloaded(f.pressure), Courant: f.Courant(), Fast: f.speed.fast.IsOpen(),
		Substeps: f.split.count, Measured: [2]int{f.pace.at, f.pace.until}, Demand: f.pace.demand, Push: f.pace.push,
		Scalars: map[string]ScalarSnapshot{},
	}
	for k := range terms.ScalarCount {
		c := &f.scalars[k]
		s.setScalar(k, ScalarSnapshot{downloaded(c.origin), downloaded(c.lost), c.bounds.least, c.bounds.most})
	}
	for _, guess := range f.guesses {
		s.Guesses = append(s.Guesses, guess.Download())
	}
	return s
}

// Restore moves a new pass to a snapshot, and reports whether that is of the same flow.
func (f *ForwardPass) Restore(s *Snapshot) bool {
	misfits := func(k terms.Scalar) bool {
		return f.scalars[k].origin != nil && len(s.scalar(k).Values) != f.scalars[k].origin.Len()
	}
	if len(s.Velocity) != f.covector.Len() || slices.ContainsFunc(terms.Scalars(), misfits) {
		return false
	}
	f.step, f.split, f.pace = s.Step, split{count: max(s.Substeps, 1)}, pace{s.Demand, s.Push, s.Measured[0], s.Measured[1]}
	f.speed.restore(s.Courant, s.Fast)
	if f.pressure != nil && len(s.Pressure) == f.pressure.Len() {
		f.pressure.Upload(s.Pressure)
	}
	for i, guess := range f.guesses {
		if i < len(s.Guesses) && len(s.Guesses[i]) == guess.Len() {
			guess.Upload(s.Guesses[i])
		}
	}
	f.covector.Upload(s.Velocity)
	f.moveTo(0)
	f.extend()
	for k := range terms.ScalarCount {
		f.scalars[k].restore(s.scalar(k))
	}
	f.restart()
	return true
}

func (c *scalarCarrier) restore(s ScalarSnapshot) {
	c.bounds.least, c.bounds.most = s.Least, s.Most
	if c.origin != nil {
		c.origin.Upload(s.Values)
	}
	if s.Lost != nil {
		c.lost = c.own.Like(c.origin).Upload(s.Lost)
	}
	c.placeBodies()
}
