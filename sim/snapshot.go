package sim

import "errors"

// Snapshot is a flow on the host, at a restart of its long map, where no map needs keeping.
type Snapshot struct {
	Step            int
	Velocity, Smoke []float32 // as the device holds them
	Lost, Pressure  []float32 // nil in a plain box
	Least, Most     [4]float64
	Courant         float64
	Fast            bool
	Tracers         [][2]float64
	// The last step had Substeps. The flow needs Needed, and is measured again at the step MeasuredAt or when its push is well past Push.
	Substeps, Needed, MeasuredAt int
	Push                         float64
	Guesses                      [][]float32 // that the next projections start from. Without them a flow goes on only to their tolerance
}

// Snapshot returns the flow's state, or nil unless it has just restarted.
func (f *Flow) Snapshot() *Snapshot {
	p := f.pass
	if !p.Restarted() {
		return nil
	}
	s := &Snapshot{Step: p.step, Velocity: p.covector.Download(), Courant: f.Courant(), Fast: p.speed.fast.IsOpen(), Tracers: f.tracers}
	s.Substeps, s.Needed, s.MeasuredAt, s.Push = p.split.count, f.pace.substeps, f.pace.until, f.pace.push
	if s.Least, s.Most = p.smoke.bounds.least, p.smoke.bounds.most; p.smoke.origin != nil {
		s.Smoke = p.smoke.origin.Download()
	}
	if p.smoke.lost != nil {
		s.Lost = p.smoke.lost.Download()
	}
	if p.pressure != nil {
		s.Pressure = p.pressure.Download()
	}
	for _, guess := range p.guesses {
		s.Guesses = append(s.Guesses, guess.Download())
	}
	return s
}

// Restore moves a new flow to a snapshot of the same scene on the same grid.
func (f *Flow) Restore(s *Snapshot) error {
	p := f.pass
	if len(s.Velocity) != p.covector.Len() || p.smoke.origin != nil && len(s.Smoke) != p.smoke.origin.Len() || len(s.Tracers) != len(f.tracers) {
		return errors.New("the snapshot is of another flow")
	}
	p.step, f.tracers = s.Step, s.Tracers
	p.split, f.pace = split{count: max(s.Substeps, 1)}, pace{s.Needed, s.MeasuredAt, s.Push}
	p.speed.restore(s.Courant, s.Fast)
	if p.smoke.bounds.least, p.smoke.bounds.most = s.Least, s.Most; p.smoke.origin != nil {
		p.smoke.origin.Upload(s.Smoke)
	}
	if s.Lost != nil {
		p.smoke.lost = p.own.Like(p.smoke.origin).Upload(s.Lost)
	}
	if p.pressure != nil && len(s.Pressure) == p.pressure.Len() {
		p.pressure.Upload(s.Pressure)
	}
	for i, guess := range p.guesses {
		if i < len(s.Guesses) && len(s.Guesses[i]) == guess.Len() {
			guess.Upload(s.Guesses[i])
		}
	}
	p.covector.Upload(s.Velocity)
	p.moveTo(0)
	p.extend()
	p.smoke.placeBodies()
	p.restart()
	return nil
}
