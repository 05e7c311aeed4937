package boundary

import (
	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/body"
)

// ghosts holds the stencils of body_ghosts.comp.
type ghosts struct {
	device       *gpu.Device
	faces        []int
	stencils     []body.Stencil // for each axis of each cell that has a ghost face
	of           []body.Face    // whose body's motion each of those takes
	starts, taps *gpu.Buffer[int32]
	weights      *gpu.Buffer[float32]
	still        *gpu.Buffer[float32] // the offsets of bodies at rest
}

func newGhosts(d *gpu.Device, cut *body.Cut) *ghosts {
	g, dim, rows := &ghosts{device: d, faces: cut.Grid.Faces}, len(cut.Cells), map[int]int{}
	var cells []int
	for _, f := range cut.Faces {
		if !cut.IsGhost(f) {
			continue
		}
		cell, _ := cut.Index(cut.Grid.Faces, f.At)
		if _, listed := rows[cell]; !listed {
			rows[cell], cells = len(g.stencils), append(cells, cell)
			for axis := range dim {
				g.stencils, g.of = append(g.stencils, body.Stencil{Taps: []body.Tap{{Axis: axis, Index: cell, Weight: 1}}}), append(g.of, body.Face{})
			}
		}
		g.stencils[rows[cell]+f.Axis], g.of[rows[cell]+f.Axis] = cut.Ghost(f), f
	}
	var starts, taps []int32
	var weights []float32
	for row, s := range g.stencils {
		starts = append(starts, int32(len(taps)))
		if row%dim == 0 {
			taps, weights = append(taps, int32(4*cells[row/dim])), append(weights, 0)
		}
		for _, tap := range s.Taps {
			taps, weights = append(taps, int32(4*tap.Index+tap.Axis)), append(weights, float32(tap.Weight))
		}
	}
	g.starts, g.taps, g.weights = gpu.NewBuffer(d, append(starts, int32(len(taps)))), gpu.NewBuffer(d, taps), gpu.NewBuffer(d, weights)
	g.still = gpu.NewBuffer(d, make([]float32, len(g.stencils)))
	return g
}

// offsets is what the motions of the bodies, and of their surfaces on them, add to each stencil. It is nil for nil, and otherwise the caller releases it.
func (g *ghosts) offsets(motions []body.Motion, surface func(body.Face) body.Vec) *gpu.Buffer[float32] {
	if g == nil {
		return nil
	}
	offsets := make([]float32, len(g.stencils))
	for row, s := range g.stencils {
		offsets[row] = float32(s.Offset(motions[g.of[row].Body]) + s.ByVelocity.Dot(surface(g.of[row])))
	}
	return gpu.NewBuffer(g.device, offsets)
}

// Extend fills in the ghost faces of a copy of a velocity, and returns that.
func (g *ghosts) Extend(copied, velocity *gpu.Field, w *Walls) *gpu.Field {
	offsets, count := g.still, len(g.stencils)/len(g.faces)
	if w != nil {
		offsets = w.offsets
	}
	if count > 0 {
		g.device.Run("body_ghosts", map[string]int{"DIM": len(g.faces)}, []int{count}, gpu.Out("extended", copied), gpu.In("velocity", velocity),
			gpu.Block("Starts", g.starts), gpu.Block("Taps", g.taps), gpu.Block("Weights", g.weights), gpu.Block("Offsets", offsets),
			gpu.Int("count", count), gpu.Int("faces", g.faces...), gpu.Float("driven", float64(shaders.Flag(w != nil))))
	}
	return copied
}

func (g *ghosts) close() {
	if g == nil {
		return
	}
	g.starts.Release()
	g.taps.Release()
	g.weights.Release()
	g.still.Release()
}
