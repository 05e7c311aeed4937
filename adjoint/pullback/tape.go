package pullback

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"backdraft/adjoint"
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// Tape is one run's history. Any number may be open, and each can be gone back through many times.
type Tape struct {
	of      *Simulation
	scene   *scene.Scene
	span    Span
	history *sim.History
	given   selection
}

// Record is Forward with a tape, which the caller closes. Past a budget of memory that they share, tapes go to disk.
func (m *Simulation) Record(ctx context.Context, in Inputs, span Span) (State, *Tape, error) {
	t := &Tape{of: m, scene: m.sceneWith(in), span: span, history: sim.NewHistory(), given: selectionOf(in)}
	t.history.Budget = m.budget
	last, err := m.forward(ctx, in, span, t.history)
	if err != nil {
		t.history.Close()
		return State{}, nil, err
	}
	held, _ := t.history.Held()
	m.tapes[t], m.budget = true, m.budget-held
	return last, t, nil
}

// Close frees the tape's memory and disk.
func (t *Tape) Close() {
	held, _ := t.history.Held()
	t.of.budget += held
	t.history.Close()
	delete(t.of.tapes, t)
}

// OnDisk reports whether part of the tape found no room in memory.
func (t *Tape) OnDisk() bool {
	_, written := t.history.Held()
	return written > 0
}

// Backward takes a loss's derivative by the run's last state, where nil is zero, and returns
// its derivative by each input that the run was given.
func (t *Tape) Backward(ctx context.Context, byLast State) (Inputs, error) {
	m, g := t.of, t.of.grid
	if !m.tapes[t] {
		return Inputs{}, errors.New("the tape is closed")
	}
	if err := m.checkState("the derivative by ", byLast); err != nil {
		return Inputs{}, err
	}
	back := adjoint.NewBackward(g, t.scene, t.history, t.span.Start+t.span.Steps)
	defer back.Close()
	unit := m.inject(back, byLast)
	by := t.given.zeros(g.Box, t.span.Steps)
	byViscosity := g.NewViscosityGradient(t.scene.Domain.Viscosity)
	defer byViscosity.Finish()
	for back.At() > t.span.Start {
		step := back.At() - 1 - t.span.Start
		back.Step(func(velocity, adjoint *gpu.Field) {
			if given(by.Force) {
				setStep(by.Force, step, m.byFaces(unit*g.Domain.Dt/g.Speed(), g.Download(adjoint)))
			}
			if by.Viscosity != nil {
				byViscosity.Add(velocity, adjoint)
			}
		})
		if err := m.failure(ctx, t.history); err != nil {
			return Inputs{}, err
		}
	}
	if by.Viscosity != nil {
		*by.Viscosity = unit * byViscosity.Finish()
	}
	if given(by.Velocity) {
		setStep(by.Velocity, 0, m.byFaces(unit/g.Speed(), g.Take(back.Velocity())))
	}
	if t.given.smoke {
		by.Smoke = m.outsideSolids(scaled(unit, m.takeSmoke(back.Smoke())))
	}
	if err := g.Device.Err(); err != nil {
		return Inputs{}, err
	}
	if !finite(append(by.arrays(), by.Force...)) || by.Viscosity != nil && !(math.Abs(*by.Viscosity) <= math.MaxFloat32) {
		return Inputs{}, fmt.Errorf("%w in the backward pass: the derivative outgrew float32; take fewer steps, or scale the loss down", ErrBlownUp)
	}
	return by, nil
}

// inject adds a derivative to a backward pass, in a unit that it returns. With the largest value
// near 1, the squares in the pressure solver's norms fit float32 whatever the loss's scale.
func (m *Simulation) inject(back *adjoint.Backward, by State) (unit float64) {
	g, scratch := m.grid, m.grid.Device.Scope()
	defer scratch.Close()
	var all lattice.Vectors
	for _, a := range by.arrays() {
		if a != nil {
			all = append(all, a.Data)
		}
	}
	_, exponent := math.Frexp(all.Largest())
	unit = math.Ldexp(1, min(max(exponent, -100), 100))
	var byVelocity, bySmoke *gpu.Field
	if given(by.Velocity) {
		byVelocity = scratch.Keep(g.Upload(m.byVectors(g.Speed()/unit, completed(by.Velocity, array.OnFaces(g.Box)))))
	}
	if by.Smoke != nil {
		bySmoke = scratch.Keep(g.UploadCells(scaled(1/unit, by.Smoke.Clone())))
	}
	back.Add(byVelocity, bySmoke)
	return unit
}

// byVectors is the transpose of Grid.Faces, which gives the faces of a periodic side at both ends.
func (m *Simulation) byVectors(scale float64, by array.Faces) lattice.Vectors {
	by = slices.Clone(by)
	for axis := range by {
		by[axis] = by[axis].Clone()
	}
	m.eachSeam(by, func(first, last []float32) { lattice.AddScaled(first, 1, last) })
	return m.grid.FromFaces(scale, by)
}

// byFaces is the transpose of Grid.FromFaces, which reads a periodic side at its lower end alone.
func (m *Simulation) byFaces(scale float64, by lattice.Vectors) array.Faces {
	faces := m.grid.Faces(scale, by)
	m.eachSeam(faces, func(_, last []float32) { clear(last) })
	return faces
}

// eachSeam pairs runs of the faces on a periodic axis's lower side with the same faces on its upper one.
func (m *Simulation) eachSeam(faces array.Faces, visit func(first, last []float32)) {
	box := m.grid.Box
	for axis, periodic := range m.scene.Boundary.Periodic(len(box)) {
		if !periodic {
			continue
		}
		stride := box.Stride(axis)
		for line := range slices.Chunk(faces[axis].Data, (box[axis]+1)*stride) {
			visit(line[:stride], line[box[axis]*stride:])
		}
	}
}

// outsideSolids zeroes, in place, the derivative by smoke that never reaches the flow.
func (m *Simulation) outsideSolids(by *array.Array) *array.Array {
	channels := m.scene.Channels()
	for cell, solid := range m.grid.Solid {
		if solid {
			clear(by.Data[cell*channels:][:channels])
		}
	}
	return by
}
