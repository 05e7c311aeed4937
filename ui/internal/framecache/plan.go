package framecache

import (
	"slices"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

// reach is how many steps on each side of the playhead a thinned cache keeps.
const reach = 2

// Plan says which frames of a replay to keep.
type Plan struct {
	Fields []solve.Field
	stride int
	focus  int
	stops  []int
}

// NewPlan keeps the fields within a budget of bytes. Where they do not fit, it keeps every few
// steps, and all of those at keyframes and around the focus.
func NewPlan(s *scene.Scene, fields []solve.Field, focus int, budget int64) Plan {
	stride := int((Bytes(s, fields)-1)/budget) + 1
	if s.Footage != nil && stride > 1 { // Keep the steps that have a frame to compare with.
		stride = ((stride-1)/s.Footage.Every + 1) * s.Footage.Every
	}
	return Plan{fields, stride, focus, append(document.Stops(s), s.Domain.Steps)}
}

// Bytes is the memory that some fields take over all of a scene's steps.
func Bytes(s *scene.Scene, fields []solve.Field) int64 {
	dim, channels := s.Domain.Dim(), 0
	for _, field := range fields {
		switch info, _ := render.Describe(field, dim); {
		case info.Kind == render.Vector || info.Kind == render.Position:
			channels += dim
		case info.Kind == render.Density || field == solve.AdjointSmoke:
			channels += s.Channels()
		default:
			channels++
		}
	}
	return 4 * int64(channels) * int64(document.CellCount(s.Domain.Cells)) * int64(s.Domain.Steps+1)
}

// Wants reports whether the plan keeps a step.
func (p Plan) Wants(step int) bool {
	return p.stride > 0 && (step%p.stride == 0 || step >= p.focus-reach && step <= p.focus+reach || slices.Contains(p.stops, step))
}

// Gives reports whether the plan has all of these fields.
func (p Plan) Gives(fields []solve.Field) bool {
	return !slices.ContainsFunc(fields, func(f solve.Field) bool { return !slices.Contains(p.Fields, f) })
}

// Steps lists the steps that the plan keeps.
func (p Plan) Steps() []int {
	var steps []int
	for step := range slices.Max(p.stops) + 1 {
		if p.Wants(step) {
			steps = append(steps, step)
		}
	}
	return steps
}
