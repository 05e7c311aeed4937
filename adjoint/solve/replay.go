package solve

import (
	"context"

	"backdraft/adjoint/internal/replay"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// Replay simulates a scene as it is written, and then runs backward if an adjoint field is asked for.
func Replay(ctx context.Context, d *gpu.Device, s *scene.Scene, options ReplayOptions) (*Summary, error) {
	return kindOf(s).Replay(ctx, d, s, options)
}

// Replay is [Replay] of the result's scene. If the solve has kept those very frames, they are given once without another pass.
func (r *Result) Replay(ctx context.Context, d *gpu.Device, options ReplayOptions) (*Summary, error) {
	kept := r.recording
	r.recording = nil
	if kept.Holds(r.Scene, options) {
		return kept.Play(ctx, options)
	}
	return Replay(ctx, d, r.Scene, options)
}

// Refine is Replay on a finer grid, with as many more steps. The scene's own flow runs alongside, and the large
// scales follow it, so that the smoke still meets its keyframes. Frames and figures keep the scene's step numbers.
func Refine(ctx context.Context, d *gpu.Device, s *scene.Scene, how Refinement, options ReplayOptions) (*Summary, error) {
	return replay.Refine(ctx, d, s, how, options)
}
