package studio

import (
	"backdraft/render"
	"backdraft/sim/scene"
)

// Series is a pinned probe's values over time, one list for each component.
type Series struct {
	Scheme scene.Scheme
	Steps  []float64
	Values [][]float64
}

// ProbeSeries reads the field on show at the pinned probe, under each scheme that is being compared.
func (s *Studio) ProbeSeries() []Series {
	first := s.contents()[0]
	all := []Series{s.probe(first, s.Scene().Method.Scheme)}
	if s.View.Beside == OtherScheme && s.Lesson == nil {
		all = append(all, s.probe(content{field: first.field, replay: 1}, s.View.Scheme))
	}
	return all
}

func (s *Studio) probe(pane content, scheme scene.Scheme) Series {
	series, domain := Series{Scheme: scheme}, s.Scene().Domain
	last := -1
	for step := 0; step <= domain.Steps; step += domain.Steps/2000 + 1 {
		frame := s.frame(pane, step)
		values := render.Probe(domain, frame, s.View.Probe)
		if values == nil || frame.Step <= last || last >= 0 && len(values) != len(series.Values) {
			continue
		}
		if last < 0 {
			series.Values = make([][]float64, len(values))
		}
		last, series.Steps = frame.Step, append(series.Steps, float64(frame.Step))
		for i, v := range values {
			series.Values[i] = append(series.Values[i], v)
		}
	}
	return series
}
