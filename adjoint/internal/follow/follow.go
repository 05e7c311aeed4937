// Package follow keeps a flow on a fine grid in step with the same flow on a coarse one. Left alone, the two
// drift apart. It finds the velocity that the fine flow lacks, at the scales that the coarse grid holds.
package follow

import (
	"math"
	"slices"

	"backdraft/assets/array"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

const (
	// velocityBlur is in coarse cells. Shorter waves are the fine flow's own.
	velocityBlur = 0.7
	// pullShare is how much of the smoke's drift one correction takes back. The rest waits for the next, which keeps them from overshooting.
	pullShare = 0.4
	// What full detail adds to the velocity's blur, in cells, and to the scale of the drift.
	velocityLoosening, driftLoosening = 1.5, 1
)

// Leader is the coarse flow.
type Leader struct {
	grid          *sim.Grid
	flow          *sim.Flow
	before, after state // at the flow's last two steps
	blurs         []lattice.Separable
	drift         *drift
	opaque        bool
}

// state is a flow as the coarse grid sees it.
type state struct {
	step     int
	velocity array.Faces // in world units
	smoke    []float32   // nil with none
}

// New starts a scene's flow on a coarse grid.
func New(g *sim.Grid, s *scene.Scene) (*Leader, error) {
	flow, err := sim.NewFlow(g, s)
	if err != nil {
		return nil, err
	}
	// A source's dense core would outweigh the thin smoke that is seen just as well.
	l := &Leader{grid: g, flow: flow, opaque: len(s.Sources) > 0}
	l.loosen(0)
	l.after = l.see(g, flow)
	l.before = l.after
	return l, nil
}

// loosen leaves longer waves to the follower, so that the eddies stirred into it are not taken out again.
func (l *Leader) loosen(detail float64) {
	box, wider := l.grid.Box, min(detail, 1)
	l.blurs, l.drift = nil, newDrift(box, 1+wider*driftLoosening)
	for axis := range box {
		faces := slices.Clone(box)
		faces[axis]++
		l.blurs = append(l.blurs, lattice.Blur(faces, velocityBlur+wider*velocityLoosening))
	}
}

// Close releases the leader's flow, and not its grid.
func (l *Leader) Close() { l.flow.Close() }

// Flow is the coarse flow, up to a step ahead of its follower.
func (l *Leader) Flow() *sim.Flow { return l.flow }

func (l *Leader) see(g *sim.Grid, flow *sim.Flow) state {
	seen := state{step: flow.At(), velocity: array.ResampleFaces(g.Faces(g.Speed(), g.Take(flow.Velocity())), l.grid.Box)}
	field := flow.Smoke()
	if field == nil {
		return seen
	}
	defer field.Release()
	smoke := array.Resample(g.DownloadCells(field), l.grid.Box).Data
	seen.smoke = make([]float32, l.grid.Box.Count())
	channels := len(smoke) / len(seen.smoke)
	for i, v := range smoke {
		if l.opaque {
			v = 1 - float32(math.Exp(-3*float64(v)))
		}
		seen.smoke[i/channels] += v / float32(channels)
	}
	return seen
}

// Correction returns the velocity that a follower should gain over the next so many seconds: what it lacks of the
// leader's, and one free of divergence that moves its smoke back to the leader's. It is on the leader's faces, in world units.
// A follower's time never goes back.
func (l *Leader) Correction(g *sim.Grid, follower *sim.Flow, seconds float64) array.Faces {
	step := float64(follower.At()) * g.Domain.Dt / l.grid.Domain.Dt
	for float64(l.flow.At()) < step-1e-6 {
		if l.flow.Step(); float64(l.flow.At()) > step-1 {
			l.before, l.after = l.after, l.see(l.grid, l.flow)
		}
	}
	seen, behind := l.see(g, follower), float32(float64(l.after.step)-step)
	lack := func(own, before, after []float32) []float32 {
		missing := make([]float32, len(own))
		for i, v := range own {
			missing[i] = behind*before[i] + (1-behind)*after[i] - v
		}
		return missing
	}
	correction := seen.velocity
	for axis, component := range correction {
		component.Data = l.blurs[axis].Apply(lack(component.Data, l.before.velocity[axis].Data, l.after.velocity[axis].Data))
	}
	if seen.smoke != nil && l.before.smoke != nil {
		move := l.drift.undo(seen.smoke, lack(seen.smoke, l.before.smoke, l.after.smoke))
		addToFaces(correction, l.grid.Box, pullShare*l.grid.Domain.CellSize()/seconds, move)
	}
	return correction
}

func addToFaces(faces array.Faces, box lattice.Box, scale float64, v lattice.Vectors) {
	for axis, n := range box {
		stride := box.Stride(axis)
		for block := range box.Count() / (n * stride) {
			lattice.AddScaled(faces[axis].Data[block*(n+1)*stride:][:n*stride], float32(scale), v[axis][block*n*stride:])
		}
	}
}
