package solve

import (
	"errors"
	"fmt"
	"slices"

	"backdraft/adjoint"
	"backdraft/assets/array"
	"backdraft/sim"
)

func (f Field) isAdjoint() bool {
	return f == AdjointVelocity || f == AdjointVorticity || f == AdjointSmoke
}

// forwardFrame leaves the frame empty at a step where the field has none.
func (r *replay) forwardFrame(field Field, flow *sim.Flow) (frame Frame, err error) {
	g := r.grid
	switch field {
	case Smoke:
		frame.Cells = r.smoke(flow)
	case Velocity:
		frame.Faces = g.Faces(g.Speed(), r.velocity(flow))
	case Vorticity:
		frame.Cells = g.Vorticity(1/g.Domain.Dt, r.velocity(flow))
	case Pressure:
		frame.Cells = flow.Pressure()
	case Wind:
		frame.Faces = g.Faces(g.Speed()/g.Domain.Dt, flow.Force())
	case FlowMap:
		frame.Cells = flow.FlowMap()
	case Stretch:
		frame.Cells = flow.Stretch()
	case Target:
		frame.Cells = r.target(flow.At())
	case Unexplained:
		frame.Cells = r.unexplained(flow)
	case Solid:
		if step := flow.At(); step == 0 || r.wants(step) && r.scene.ObstaclesMove() {
			frame.Cells, err = g.Cover(r.scene, step)
		}
	default:
		err = fmt.Errorf("there is no field %q", field)
	}
	return frame, err
}

func (r *replay) target(step int) *array.Array {
	if target := r.keyframeTarget(step); target != nil {
		return target
	}
	if f := r.scene.Footage; f != nil && step%f.Every == 0 && step/f.Every < len(r.frames) {
		return r.frames[step/f.Every].Clone()
	}
	return nil
}

// unexplained is the most that any colour of the smoke differs from the footage, at the steps of its frames.
func (r *replay) unexplained(flow *sim.Flow) *array.Array {
	f, step, differences := r.scene.Footage, flow.At(), array.OnCells(r.Cells, 1)
	if f == nil {
		return differences
	}
	if step%f.Every > 0 || step/f.Every >= len(r.frames) {
		return nil
	}
	frame := r.frames[step/f.Every].Data
	for i, smoke := range r.smoke(flow).Data {
		cell := &differences.Data[i/r.scene.Channels()]
		*cell = min(max(*cell, smoke-frame[i], frame[i]-smoke), 1)
	}
	return differences
}

// adjointFrame gives derivatives by world values, per unit of volume.
func (r *replay) adjointFrame(field Field, back *adjoint.Backward) (frame Frame) {
	g := r.grid
	switch scale := 1 / (g.Speed() * g.CellVolume()); field {
	case AdjointVelocity:
		frame.Faces = g.Faces(scale, g.Take(back.Velocity()))
	case AdjointVorticity:
		frame.Cells = g.Vorticity(scale/g.Domain.CellSize(), g.Take(back.Velocity()))
	default:
		frame.Cells = array.OnCells(g.Box, r.scene.Channels())
		if bySmoke := back.Smoke(); bySmoke != nil {
			defer bySmoke.Release()
			for i, v := range g.DownloadCells(bySmoke).Data {
				frame.Cells.Data[i] = v / float32(g.CellVolume())
			}
		}
	}
	return frame
}

func (r *replay) emit(field Field, step int, frame Frame) error {
	return r.options.emit(field, step, frame, func() error { return errors.Join(r.device.Err(), r.blownUp(step)) })
}

// emit passes over an empty frame.
func (o ReplayOptions) emit(field Field, step int, frame Frame, blownUp func() error) error {
	arrays := slices.Clone(frame.Faces)
	if frame.Cells != nil {
		arrays = append(arrays, frame.Cells)
	}
	if len(arrays) == 0 || o.Emit == nil {
		return nil
	}
	for _, a := range arrays {
		if a.Finite() != nil {
			return blownUp()
		}
	}
	frame.Field, frame.Step = field, step
	return o.Emit(frame)
}
