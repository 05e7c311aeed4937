package grid

import (
	"backdraft/shaders"
	"backdraft/shaders/gpu"
)

// Stretching returns gain × (∇velocity)ᵀ adjoint.
//
// Deprecated: adjoint.Backward finds it itself.
func (g *Grid) Stretching(gain float64, velocity, adjoint *gpu.Field) *gpu.Field {
	result := g.Compute(g.operators().NewOnFaces(), "stretching", nil, gpu.In("velocity", velocity), gpu.In("adjoint", adjoint), gpu.Float("gain", gain))
	if g.Solid != nil {
		g.operators().Project(result, result, LooseTolerance)
	}
	return result
}

// Coupling returns −adjoint × ∇smoke, projected.
//
// Deprecated: adjoint.Backward finds it itself.
func (g *Grid) Coupling(smoke, adjoint *gpu.Field) *gpu.Field {
	sheet := g.Compute(g.operators().NewOnFaces(), "coupling", shaders.Defines{"CHANNELS": smoke.Channels()}, gpu.In("smoke", smoke), gpu.In("adjoint", adjoint))
	return g.operators().Project(sheet, sheet, LooseTolerance)
}
