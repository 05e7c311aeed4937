package boundary

import (
	"fmt"
	"math"

	"backdraft/sim/internal/body"
	"backdraft/sim/scene"
)

// actuator is an obstacle's spin, or one of its jets.
type actuator struct {
	body.Actuator
	key      string // of its speed, as a scene.Quantity has it
	curve    *scene.Curve
	constant float64
	unit     float64 // converts that speed to the device's
}

// actuatorsOf has a spin for every surface that a solve might turn.
func actuatorsOf(s *scene.Scene, o obstacle) (all []actuator, err error) {
	given, d, key := o.shape.Body, o.domain, fmt.Sprintf("obstacle.%d", o.Index)
	if given.Spins() || given.Surface == scene.NoSlipSurface && s.Varies(scene.VaryObstacleSpin) {
		all = append(all, actuator{body.Belt{Axis: o.Axis()}, key + ".spin", given.SpinCurve, given.Spin, d.Dt * math.Pi / 180})
	}
	if len(given.Jets) > 0 && o.deformation != nil {
		return nil, s.Errorf(fmt.Sprintf("obstacle[%d].jets", o.Index), "need a shape that stays the same; set still = true, or give them to another obstacle")
	}
	for i, jet := range given.Jets {
		slot, ok := body.NewSlot(o.outline, jet.Angle*math.Pi/180, jet.Width*math.Pi/180, d.Dim())
		if !ok {
			return nil, s.Errorf(fmt.Sprintf("obstacle[%d].jets", o.Index),
				"are placed by their angles about the obstacle's centroid, which lies outside this one; give them to a solid part of their own")
		}
		all = append(all, actuator{slot, fmt.Sprintf("%s.jets.%d.speed", key, i), jet.SpeedCurve, jet.Speed, d.Dt / d.CellSize()})
	}
	return all, nil
}

// speeds holds those of each obstacle's actuators, in the device's units. Nil means that all are still.
type speeds [][]float64

// speedsAt is at a time in steps.
func (b *Boundary) speedsAt(time float64) (all speeds) {
	seconds := time * b.Domain.Dt
	for i, o := range b.Obstacles {
		for _, a := range o.actuators {
			if all == nil {
				all = make(speeds, len(b.Obstacles))
			}
			all[i] = append(all[i], a.unit*a.curve.Number(seconds, seconds, a.constant))
		}
	}
	return all
}

// addJets adds what the actuators carry through the covered part of each stored face.
func (b *Boundary) addJets(given [][]float32, now speeds) {
	for i := 0; now != nil && i < len(b.Cut.Faces); i++ {
		f := b.Cut.Faces[i]
		face, stored := b.Index(b.Faces, f.At)
		for k := 0; stored && b.Free[f.Axis][face] > 0 && k < len(now[f.Body]); k++ {
			given[f.Axis][face] += float32(now[f.Body][k] * b.Obstacles[f.Body].actuators[k].Flux(&b.Cut.Bodies[f.Body], f, len(b.Cells)))
		}
	}
}

// surfaceAt is what the actuators give the surface nearest to a face.
func (b *Boundary) surfaceAt(f body.Face, now speeds) (v body.Vec) {
	for k := 0; now != nil && k < len(now[f.Body]); k++ {
		v = v.Plus(now[f.Body][k], b.Obstacles[f.Body].actuators[k].Velocity(&b.Cut.Bodies[f.Body], f, len(b.Cells)))
	}
	return v
}

// SurfaceVelocity is the velocity that the present actuators give the surface nearest to a face, beside the body's own.
func (b *Boundary) SurfaceVelocity(f body.Face) body.Vec { return b.surfaceAt(f, b.Walls.speeds) }

// AddByActuators takes a loss's present derivatives by the surface's velocity nearest to a face, and by the flux through that face.
// It adds those by the knots of each actuator's speed to a list for its key.
func (b *Boundary) AddByActuators(to map[string][]float64, f body.Face, byVelocity body.Vec, byFlux float64) {
	placed, dim, seconds := &b.Cut.Bodies[f.Body], len(b.Cells), b.Time*b.Domain.Dt
	for _, a := range b.Obstacles[f.Body].actuators {
		slope := a.unit * (byVelocity.Dot(a.Velocity(placed, f, dim)) + byFlux*a.Flux(placed, f, dim))
		knots := to[a.key]
		for knot, share := range a.curve.Shares(seconds, seconds) {
			knots = append(knots, make([]float64, max(knot+1-len(knots), 0))...)
			knots[knot] += share * slope
		}
		to[a.key] = knots
	}
}
