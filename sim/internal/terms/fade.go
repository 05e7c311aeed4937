package terms

// fade is a scalar's decay, which is its own adjoint.
type fade struct {
	onScalar
	rate func(from, to float64) float64 // for each second, between two times
}

func (f fade) Add(r *Rates, _ State) {
	r.Of(f.scalar).Fade += f.rate(f.grid.Seconds(r.Step)) * f.grid.Domain.Dt
}

func (f fade) AddAdjoint(r *Rates, _, adjoint State) { f.Add(r, adjoint) }
