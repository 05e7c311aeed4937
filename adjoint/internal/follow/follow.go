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
	velocityBlur = 0.4
	// pullShare is how much of the smoke's drift one correction takes back. The rest waits for the next, which keeps them from overshooting.
	pullShare = 0.4
	// What full detail adds to the velocity's blur, in cells, and to the scale of the drift.
	velocityLoosening, driftLoosening = 1.5, 1
	// roughness is the IoU with an outline that a detail of 1 may cost.
	roughness = 0.2
)

// Leader is the coarse flow.
type Leader struct {
	// Outlines are the shapes that the follower should meet more exactly than the leader can.
	Outlines []Outline
	// Modest leads the follower to an outline only while it is further from it than the leader is.
	Modest bool

	grid   *sim.Grid
	flow   *sim.Flow
	states []state // at each step from the follower's time on
	coarse *lens
	sharp  *lens   // for outlines, once one is near
	enough float64 // the overlap with an outline at which the follower is left alone
}

// state is a flow on the host.
type state struct {
	step     int
	velocity array.Faces  // in world units
	smoke    *array.Array // nil with none; a lens sees the mean of its colours
}

// lens is the cells on which a follower is compared with its leader.
type lens struct {
	box    lattice.Box
	opaque bool                // it sees the smoke's opacity
	blurs  []lattice.Separable // of each component of the velocity
	drift  *drift
}

func newLens(box lattice.Box, opaque bool, blur float64, d *drift) *lens {
	n := &lens{box: box, opaque: opaque, drift: d}
	for axis := range box {
		faces := slices.Clone(box)
		faces[axis]++
		n.blurs = append(n.blurs, lattice.Blur(faces, blur))
	}
	return n
}

// New starts a scene's flow on a coarse grid.
func New(g *sim.Grid, s *scene.Scene) (*Leader, error) {
	flow, err := sim.NewFlow(g, s)
	if err != nil {
		return nil, err
	}
	// A source's dense core would outweigh the thin smoke that is seen just as well.
	opaque := len(s.Sources) > 0 || slices.ContainsFunc(s.Keyframes, scene.Keyframe.Visible)
	l := &Leader{grid: g, flow: flow, coarse: &lens{opaque: opaque}}
	l.loosen(0)
	l.states = []state{l.coarse.see(download(g, flow))}
	return l, nil
}

// loosen leaves longer waves to the follower, so that the eddies stirred into it are not taken out again.
func (l *Leader) loosen(detail float64) {
	box, wider := l.grid.Box, min(detail, 1)
	l.enough = 1 - roughness*detail
	scale := 1 + wider*driftLoosening
	l.coarse = newLens(box, l.coarse.opaque, velocityBlur+wider*velocityLoosening, newDrift(box, scale*smokeBlur, scale*narrowEddy, wideEddy))
}

// Close releases the leader's flow, and not its grid.
func (l *Leader) Close() { l.flow.Close() }

func download(g *sim.Grid, flow *sim.Flow) state {
	now := state{step: flow.At(), velocity: g.Faces(g.Speed(), g.Take(flow.Velocity()))}
	if field := flow.Smoke(); field != nil {
		defer field.Release()
		now.smoke = g.DownloadCells(field)
	}
	return now
}

func (n *lens) see(s state) state {
	if s.velocity = array.ResampleFaces(s.velocity, n.box); s.smoke != nil {
		s.smoke = grey(array.Resample(s.smoke, n.box), n.box, n.opaque)
	}
	return s
}

// grey is the mean of some smoke's colours, or of their opacities.
func grey(smoke *array.Array, box lattice.Box, opaque bool) *array.Array {
	mean := array.OnCells(box, 1)
	channels := len(smoke.Data) / len(mean.Data)
	for i, v := range smoke.Data {
		if opaque {
			v = 1 - float32(math.Exp(-3*float64(v)))
		}
		mean.Data[i/channels] += v / float32(channels)
	}
	return mean
}

// keep runs the flow as far as needed, and holds its states from one time to another, in its own steps.
func (l *Leader) keep(from, to float64) {
	for float64(l.flow.At()) < to-sameStep {
		if l.flow.Step(); float64(l.flow.At()) > from-1 {
			l.states = append(l.states, l.coarse.see(download(l.grid, l.flow)))
		}
	}
	l.states = slices.DeleteFunc(l.states, func(s state) bool { return float64(s.step) <= from-1+sameStep })
}

// sameStep allows for rounding in a time that is counted in steps.
const sameStep = 1e-6

// at is the state at a time that is kept.
func (l *Leader) at(step float64) state {
	i := max(int(step+sameStep)-l.states[0].step, 0)
	before, after := l.states[i], l.states[min(i+1, len(l.states)-1)]
	part := float32(step - float64(before.step))
	if part < sameStep {
		part = 0 // Or a rounding would bring in the next state, which a resumed leader may not have yet.
	}
	between := func(a, b *array.Array) *array.Array {
		if a == nil || b == nil {
			return nil
		}
		mixed := array.New(a.Shape...)
		lattice.AddScaled(mixed.Data, 1-part, a.Data)
		lattice.AddScaled(mixed.Data, part, b.Data)
		return mixed
	}
	now := state{smoke: between(before.smoke, after.smoke)}
	for axis := range before.velocity {
		now.velocity = append(now.velocity, between(before.velocity[axis], after.velocity[axis]))
	}
	return now
}

// Correction returns the velocity that a follower should gain over the next so many seconds: what it lacks of the
// leader's, and one free of divergence that moves its smoke back to the leader's. It is in world units, on faces
// that may be coarser than the follower's. A follower's time never goes back.
func (l *Leader) Correction(g *sim.Grid, follower *sim.Flow, seconds float64) array.Faces {
	dt := l.grid.Domain.Dt
	step := float64(follower.At()) * g.Domain.Dt / dt
	l.keep(step, step)
	wanted, now := l.at(step), download(g, follower)
	if outline := l.nearOutline(step, seconds/dt); outline != nil && wanted.smoke != nil && now.smoke != nil {
		sharp := l.sharpLens(g.Box)
		seen, smoke, enough := sharp.see(now), l.sharpened(outline, step), l.enough
		if l.Modest {
			enough = overlap(sharp.see(wanted).smoke, smoke) + modestGain
		}
		if overlap(seen.smoke, smoke) < enough {
			return l.mend(sharp, seen, state{velocity: array.ResampleFaces(wanted.velocity, sharp.box), smoke: smoke}, seconds)
		}
	}
	return l.mend(l.coarse, l.coarse.see(now), wanted, seconds)
}

// mend returns the velocity that takes what a lens sees toward what is wanted, which it uses up.
func (l *Leader) mend(lens *lens, seen, wanted state, seconds float64) array.Faces {
	correction := wanted.velocity
	for axis, component := range correction {
		lattice.AddScaled(component.Data, -1, seen.velocity[axis].Data)
		component.Data = lens.blurs[axis].Apply(component.Data)
	}
	if seen.smoke != nil && wanted.smoke != nil {
		lattice.AddScaled(wanted.smoke.Data, -1, seen.smoke.Data)
		cell := l.grid.Domain.Width / float64(lens.box[0])
		addToFaces(correction, lens.box, pullShare*cell/seconds, lens.drift.undo(seen.smoke.Data, wanted.smoke.Data))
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
