package plan

// replanShare is about the most of a transition's time that planning its end anew takes.
const replanShare = 0.15

// searchOptions makes the next search's progress a part of its transition's.
func (p *Planner) searchOptions() Options {
	options, to := p.options, 1-p.replanShare*float64(p.replans)
	from := to - p.replanShare
	if p.transition.amplitudes == nil {
		from = 0
	}
	options.Progress = func(part float64) {
		if p.options.Progress != nil {
			p.options.Progress(from + (to-from)*min(part, 1))
		}
	}
	return options
}

// meter counts the work of a search.
type meter struct {
	report      func(part float64)
	level       level
	done, total float64
}

// cost is in proportion to the time of some iterations.
func (l level) cost(iterations int) float64 { return float64(iterations * l.steps * l.cells) }

func newMeter(report func(float64), levels []level, routed bool) *meter {
	m, starts := &meter{report: report}, levels[0].starts
	if routed {
		m.total, starts = levels[0].cost(12*levels[0].iterations), 1
	}
	for _, l := range levels {
		starts = min(starts, l.starts)
		m.total += l.cost(starts * l.iterations)
	}
	return m
}

// during wraps the question that a descent of some iterations asks before each one.
func (m *meter) during(iterations int, hurry func() bool) func() bool {
	done := m.done
	m.done += m.level.cost(iterations)
	return func() bool {
		done += m.level.cost(1)
		if m.report != nil {
			m.report(done / m.total)
		}
		return hurry()
	}
}
