package sensor

import (
	"backdraft/adjoint/internal/sight"
	"backdraft/assets/array"
	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim"
)

// Smoke sees the smoke's density, its opacity or its silhouette.
type Smoke struct {
	Grid  *sim.Grid
	Sight sight.Sight
	// Channels is the count of colours that are seen. With fewer than the smoke has, only its brightest counts.
	Channels int
}

// Read implements Sensor.
func (s Smoke) Read(flow *sim.Flow, owner *gpu.Scope) Reading {
	smoke := flow.Smoke()
	if smoke == nil {
		smoke = s.Grid.Device.Field(s.Grid.Box, s.Channels).Clear()
	}
	return s.See(owner.Keep(smoke), owner)
}

// See is Read for any field of smoke.
func (s Smoke) See(smoke *gpu.Field, owner *gpu.Scope) Reading {
	if s.Sight.Screen() != nil {
		return s.throughCamera(smoke, owner)
	}
	g, merged := s.Grid, s.Channels == 1 && smoke.Channels() > 1
	if s.Sight.Depth == 0 && !merged {
		return Reading{Seen: smoke, Measure: g.CellVolume(), Adjoint: func(scale float64, bySeen *gpu.Field) sim.State {
			return sim.State{Smoke: bySeen.SetSum(scale, bySeen, 0, bySeen)}
		}}
	}
	frame, ray, rayCells, measure := g.Box, make([]int, len(g.Box)), 1, g.CellVolume()
	if s.Sight.Flat() {
		axis := s.Sight.Axis()
		frame, ray[axis], rayCells, measure = s.Sight.Frame(), 1, g.Box[axis], measure/g.Domain.CellSize()
	}
	seen := owner.Field(frame, s.Channels)
	variant := shaders.Defines{"DIM": len(frame), "CHANNELS": seen.Channels()}
	if merged {
		variant["MERGED"] = 1
	}
	view := []gpu.Arg{gpu.In("smoke", smoke), gpu.Int("ray", ray...), gpu.Float("depth", s.Sight.Depth)}
	g.Device.Compute(seen, "sight_see", variant, frame, append(view, gpu.Int("rayCells", rayCells), gpu.Int("cells", frame...))...)
	return Reading{Seen: seen, Measure: measure, Adjoint: func(scale float64, bySeen *gpu.Field) sim.State {
		args := append(view, gpu.In("seen", seen), gpu.In("bySeen", bySeen), gpu.Float("scale", scale))
		return sim.State{Smoke: g.Compute(owner.Like(smoke), "sight_adjoint", variant, args...)}
	}}
}

// Target puts what should be seen of a shape on the device. The shape lies on the grid's cells, and solids hide their part.
func (s Smoke) Target(shape *array.Array, owner *gpu.Scope) *gpu.Field {
	g := s.Grid
	if !s.Sight.Flat() {
		return owner.Keep(g.UploadCells(shape))
	}
	colors := sight.Split(shape, g.Box)
	for cell, solid := range g.Solid {
		for c := 0; solid && s.Sight.Screen() == nil && c < len(colors); c++ {
			colors[c][cell] = 0
		}
	}
	return s.upload(s.Sight.Outline(colors), owner)
}

// upload puts a silhouette on the device.
func (s Smoke) upload(colors sight.Colors, owner *gpu.Scope) *gpu.Field {
	picture := owner.Field(s.Sight.Frame(), len(colors))
	packed := make([]float32, picture.Len())
	for c, pixels := range colors {
		for pixel, v := range pixels {
			packed[pixel*picture.Channels()+c] = v
		}
	}
	return picture.Upload(packed)
}
