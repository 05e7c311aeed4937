package replay

import (
	"errors"
	"fmt"
	"slices"

	"backdraft/adjoint"
	"backdraft/adjoint/goal"
	"backdraft/adjoint/internal/sight"
	"backdraft/adjoint/internal/tape"
	"backdraft/assets/array"
	"backdraft/sim"
)

// IsAdjoint reports whether a field comes from the backward pass.
func IsAdjoint(f Field) bool {
	return f == AdjointVelocity || f == AdjointVorticity || f == AdjointSmoke
}

// forwardFrame leaves the frame empty at a step where the field has none.
func (r *replay) forwardFrame(field Field, flow *sim.Flow) (frame Frame, err error) {
	g := r.Grid
	switch field {
	case Smoke:
		frame.Cells = r.Smoke(flow)
	case Temperature:
		frame.Cells = tape.TakeSmoke(g, flow.Scalar(sim.Temperature), 1)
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
		frame.Cells, err = r.target(flow.At())
	case Unexplained:
		frame.Cells = r.Dye.Unexplained(g, flow)
	case Solid:
		if step := flow.At(); step == 0 || r.wants(step) && r.Scene.ObstaclesMove() {
			frame.Cells, err = g.Cover(r.Scene, step)
		}
	default:
		err = fmt.Errorf("there is no field %q", field)
	}
	return frame, err
}

// target is the shape wanted at a step, or nil. That of several silhouettes is the largest solid that casts them all,
// and that of several figures is all of them.
func (r *replay) target(step int) (target *array.Array, err error) {
	for _, i := range r.Due(step) {
		each := r.Goals[i]
		smoke, ok := each.Goal.(*goal.Smoke)
		if !ok || each.Table != "keyframe" && each.Table != "follow" {
			continue
		}
		wanted, err := smoke.Wanted()
		if err != nil {
			return nil, err
		}
		if target == nil {
			target = wanted.Clone()
		}
		for i := 0; i < len(target.Data) && len(target.Data) == len(wanted.Data); i++ {
			if smoke.Silhouette() {
				target.Data[i] = min(target.Data[i], wanted.Data[i])
			} else if each.Table == "follow" {
				target.Data[i] = max(target.Data[i], wanted.Data[i])
			}
		}
	}
	if target == nil {
		return r.Dye.At(step), nil
	}
	if len(target.Data) < r.Scene.Channels()*r.Grid.Box.Count() {
		// A plain shape's opacity is met by any colour.
		return sight.Colors{target.Data, target.Data, target.Data}.Join(r.Grid.Box), nil
	}
	return target, nil
}

// adjointFrame gives derivatives by world values, per unit of volume.
func (r *replay) adjointFrame(field Field, back *adjoint.Backward, unit float64) (frame Frame) {
	g := r.Grid
	switch scale := unit / (g.Speed() * g.CellVolume()); field {
	case AdjointVelocity:
		frame.Faces = g.Faces(scale, g.Take(back.Velocity()))
	case AdjointVorticity:
		frame.Cells = g.Vorticity(scale/g.Domain.CellSize(), g.Take(back.Velocity()))
	default:
		frame.Cells = array.OnCells(g.Box, r.Scene.Channels())
		if bySmoke := back.Smoke(); bySmoke != nil {
			defer bySmoke.Release()
			for i, v := range g.DownloadCells(bySmoke).Data {
				frame.Cells.Data[i] = float32(float64(v) * unit / g.CellVolume())
			}
		}
	}
	return frame
}

func (r *replay) emit(field Field, step int, frame Frame) error {
	return Emit(r.options, field, step, frame, func() error { return errors.Join(r.Device.Err(), r.BlownUp(step)) })
}

// Emit hands a frame on, unless it is empty or not finite.
func Emit(o ReplayOptions, field Field, step int, frame Frame, blownUp func() error) error {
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
