package goal

import (
	"maps"
	"math"
	"slices"

	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// probes are the scene's [[probe]] tables that have readings.
var probes = kind{
	weighs: func(s *scene.Scene) bool { return slices.ContainsFunc(s.Probes, scene.Probe.Fitted) },
	steps: func(s *scene.Scene, _ int) []int {
		wanted, _ := readingsOf(s, s.Domain) // Building the goals reports an error.
		if len(wanted) == 0 {
			return nil
		}
		return []int{slices.Max(slices.Collect(maps.Keys(wanted)))}
	},
	build: func(s Setting) (entries []Entry, err error) {
		wanted, err := readingsOf(s.Scene, s.Grid.Domain)
		for _, step := range slices.Sorted(maps.Keys(wanted)) {
			onSmoke := slices.ContainsFunc(wanted[step], func(r reading) bool { return r.probe.Field == scene.ProbeSmoke })
			entries = append(entries, Entry{Goal: &readings{s.Grid, step, wanted[step]}, Table: "probe", OnSmoke: onSmoke})
		}
		return entries, err
	},
}

// reading is one value that a probe should have at some step. The loss is weight × ½(what it reads − value)².
type reading struct {
	probe         scene.Probe
	column        int
	value, weight float64
}

// readingsOf gives each reading to the nearest step of a domain, from step 1 on. A probe's weight is shared among its rows.
func readingsOf(s *scene.Scene, d scene.Domain) (map[int][]reading, error) {
	all := map[int][]reading{}
	for i, p := range s.Probes {
		series, err := s.Readings(i)
		if err != nil {
			return nil, err
		}
		for row := 0; p.Fitted() && row < len(series.Times); row++ {
			step := math.Round(series.Times[row] / d.Dt)
			for column, value := range series.Values[row] {
				if step < 1 || step > float64(d.Steps) || math.IsNaN(value) {
					continue
				}
				value += slopeOf(series, row, column, d.Dt) * (step*d.Dt - series.Times[row])
				all[int(step)] = append(all[int(step)], reading{p, column, value, p.Weight / float64(len(series.Times))})
			}
		}
	}
	return all, nil
}

// slopeOf is a series's rate of change at a row, from the rows at least a step before and after, so that it does not amplify their noise.
func slopeOf(series *array.Series, row, column int, dt float64) float64 {
	ends := [2]int{row, row}
	for side, way := range [2]int{-1, 1} {
		for next := row + way; next >= 0 && next < len(series.Times) && math.Abs(series.Times[ends[side]]-series.Times[row]) < dt; next += way {
			if !math.IsNaN(series.Values[next][column]) {
				ends[side] = next
			}
		}
	}
	span := series.Times[ends[1]] - series.Times[ends[0]]
	if span < dt/2 {
		return 0
	}
	return (series.Values[ends[1]][column] - series.Values[ends[0]][column]) / span
}

// readings wants the probes to read as they should at one step.
type readings struct {
	grid   *sim.Grid
	at     int
	wanted []reading
}

func (r *readings) Step() int { return r.at }

func (r *readings) Compare(flow *sim.Flow) Verdict { return wait(r, flow) }

func (r *readings) Send(flow *sim.Flow, derive bool, receive func(Verdict)) {
	scratch := r.grid.Device.Scope()
	defer scratch.Close()
	var kinds []scene.ProbeField
	var fields []*gpu.Field
	var taps []sim.Taps
	for _, each := range r.wanted {
		if !slices.Contains(kinds, each.probe.Field) {
			kinds, fields = append(kinds, each.probe.Field), append(fields, scratch.Keep(flow.Probed(each.probe.Field)))
		}
		taps = append(taps, flow.ProbeTaps(each.probe, fields[slices.Index(kinds, each.probe.Field)].Channels())[each.column])
	}
	flow.Queue.Add(func(values [][]float32) {
		var verdict Verdict
		for i, kind := range kinds {
			by := make([]float32, len(values[i]))
			for k, each := range r.wanted {
				if each.probe.Field == kind {
					miss := taps[k].Read(values[i]) - each.value
					verdict.Loss += each.weight * miss * miss / 2
					taps[k].Spread(by, each.weight*miss)
				}
			}
			switch {
			case !derive:
			case kind == scene.ProbeSmoke:
				verdict.BySmoke = r.grid.UnpackCells(by)
			default:
				verdict.ByVelocity = r.grid.Unpack(by)
			}
		}
		verdict.Guide = verdict.Loss
		receive(verdict)
	}, fields...)
}
