package pullback

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"backdraft/adjoint"
	"backdraft/adjoint/control"
	"backdraft/adjoint/internal/tape"
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
)

// Tape is one run's history. Any number may be open, and each can be gone back through many times.
type Tape struct {
	of        *Simulation
	run       *tape.Tape
	span      Span
	viscosity float64
	given     selection
}

// Record is Forward with a tape, which the caller closes. Past a budget of memory that they share, tapes go to disk.
func (m *Simulation) Record(ctx context.Context, in Inputs, span Span) (State, *Tape, error) {
	t := &Tape{of: m, run: tape.New(), span: span, viscosity: m.sceneWith(in).Domain.Viscosity, given: selectionOf(in)}
	t.run.History.Budget = m.budget
	last, err := m.forward(ctx, in, span, t.run)
	if err != nil {
		t.run.Close()
		return State{}, nil, err
	}
	held, _ := t.run.History.Held()
	m.tapes[t], m.budget = true, m.budget-held
	return last, t, nil
}

// Close frees the tape's memory and disk.
func (t *Tape) Close() {
	held, _ := t.run.History.Held()
	t.of.budget += held
	t.run.Close()
	delete(t.of.tapes, t)
}

// OnDisk reports whether part of the tape found no room in memory.
func (t *Tape) OnDisk() bool {
	_, written := t.run.History.Held()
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
	seeds := []tape.Seed{{Step: t.span.Start + t.span.Steps, Smoke: byLast.Smoke}}
	if given(byLast.Velocity) {
		seeds[0].Velocity = m.byVectors(g.Speed(), completed(byLast.Velocity, array.OnFaces(g.Box)))
	}
	by := t.given.zeros(g.Box, t.span.Steps)
	pulled, err := t.run.Pull(ctx, tape.Pull{Seeds: seeds, Gatherers: []control.Gatherer{t.gatherer(&by, tape.Unit(seeds))}})
	if err != nil {
		return Inputs{}, err
	}
	if by.Viscosity != nil {
		*by.Viscosity = pulled.Gradient[0]
	}
	if given(by.Velocity) {
		addToStep(by.Velocity, 0, m.byFaces(1/g.Speed(), pulled.Velocity))
	}
	if !finite(append(by.arrays(), by.Force...)) || by.Viscosity != nil && !(math.Abs(*by.Viscosity) <= math.MaxFloat32) {
		return Inputs{}, fmt.Errorf("%w in the backward pass: the derivative outgrew float32; take fewer steps, or scale the loss down", ErrBlownUp)
	}
	return by, nil
}

// gatherer fills in the derivatives by the force and the first smoke. Its gradient is that by the viscosity.
func (t *Tape) gatherer(by *Inputs, unit float64) control.Gatherer {
	m, g := t.of, t.of.grid
	byViscosity := g.NewViscosityGradient(t.viscosity)
	return control.Gatherer{
		Step: func(step int, velocity, adjoint *gpu.Field) {
			if given(by.Force) {
				addToStep(by.Force, step-t.span.Start, m.byFaces(unit*g.Domain.Dt/g.Speed(), g.Download(adjoint)))
			}
			if by.Viscosity != nil {
				byViscosity.Add(velocity, adjoint)
			}
		},
		Visit: func(back *adjoint.Backward) {
			if t.given.smoke && back.At() == t.span.Start {
				by.Smoke = m.outsideSolids(scaled(unit, tape.TakeSmoke(g, back.Smoke(), m.scene.Channels())))
			}
		},
		Gradient: func(lattice.Vectors) []float64 { return []float64{byViscosity.Finish()} },
	}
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
