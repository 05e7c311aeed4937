package boundary

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"

	"backdraft/sim/internal/body"
	"backdraft/sim/scene"
)

// obstacle is one with a true outline, on a grid.
type obstacle struct {
	Index       int // among the scene's
	shape       *scene.Shape
	outline     body.Outline
	domain      scene.Domain
	deformation *deformation // nil unless its shape is a sequence, whose first frame the outline is
	actuators   []actuator
}

// ErrTooFast is what the error for an obstacle that moves too far in a step wraps.
var ErrTooFast = errors.New("an obstacle moves too far in a step")

// kindOfError is an error that also wraps the one that names its kind.
type kindOfError struct {
	error
	kind error
}

func (e kindOfError) Unwrap() []error { return []error{e.error, e.kind} }

// How far an outline may move in a substep, in cells.
const (
	mostBodyMove = 2.0 // any further, it would uncover faces that the flow has not been continued to
	mostSlipMove = 1.0 // any further, a slip body would leave vorticity in the edges that it uncovers
)

// obstaclesOf draws a scene's true obstacles. It takes the outlines of those whose shapes are among some drawn before.
func obstaclesOf(s *scene.Scene, domain scene.Domain, before []obstacle) (all []obstacle, err error) {
	for i := range s.Obstacles {
		if s.Obstacles[i].Body.Surface == scene.Stepped {
			continue
		}
		o, key := obstacle{Index: i, shape: s.Obstacles[i].Clone(), domain: domain}, fmt.Sprintf("obstacle[%d]", i)
		if at := slices.IndexFunc(before, o.sameShape); at >= 0 {
			o.outline, o.deformation = before[at].outline, before[at].deformation
		} else if o.outline, err = outlineOf(s, o.shape, domain); err != nil {
			return nil, s.Errorf(key, "%v", err)
		} else if o.shape.Moves() {
			o.deformation = newDeformation(s, o)
		}
		// On the scene's own grid: a coarser one has longer steps to match.
		substeps := cmp.Or(s.FixedSubsteps(), scene.MostSubsteps)
		speed, fastest := o.topSpeed()*s.Domain.Dt*domain.CellSize()/s.Domain.CellSize(), mostBodyMove*float64(substeps)
		if speed > fastest {
			return nil, kindOfError{s.Errorf(key+".path", "moves its outline by %.1f cells in a step, and the most is %g with domain.substeps = %d; "+
				"use a domain.dt of %.2g or less with more steps, or a slower path", speed, fastest, substeps, 0.95*s.Domain.Dt*fastest/speed), ErrTooFast}
		}
		if err := o.checkDeformation(s, key); err != nil {
			return nil, err
		}
		o.actuators, err = actuatorsOf(s, o)
		if err != nil {
			return nil, err
		}
		all = append(all, o)
	}
	return all, nil
}

func (o obstacle) sameShape(other obstacle) bool {
	mine, theirs := *o.shape, *other.shape
	mine.Body, theirs.Body = scene.Body{}, scene.Body{}
	return reflect.DeepEqual(mine, theirs) && (o.shape.Body.Path == nil) == (other.shape.Body.Path == nil)
}

func (o obstacle) equal(other obstacle) bool {
	return o.Index == other.Index && o.outline == other.outline && len(o.actuators) == len(other.actuators) &&
		reflect.DeepEqual(o.shape.Body, other.shape.Body)
}

// topSpeed is that of the outline, in cells a second, within the scene's time.
func (o obstacle) topSpeed() (top float64) {
	path, end := o.shape.Body.Path, float64(o.domain.Steps)*o.domain.Dt
	for i := 1; i < len(path) && path[i-1].Time < end; i++ {
		if path[i].Time > 0 {
			m := o.motion(path[i-1].Time/o.domain.Dt, path[i].Time/o.domain.Dt)
			top = max(top, o.speedOf(m)/o.domain.Dt)
		}
	}
	return top
}

// speedOf is the most that a motion moves the outline.
func (o obstacle) speedOf(m body.Motion) float64 {
	return m.Velocity.Length() + m.Spin.Length()*o.outline.Radius()
}

func (o obstacle) Axis() body.Vec {
	if o.shape.Body.Axis == nil {
		return body.Vec{0, 0, 1}
	}
	return body.Vec(o.shape.Body.Axis).Unit()
}

// pose is at a time in steps, in cells and radians.
func (o obstacle) pose(time float64) (offset body.Vec, angle float64) {
	p := o.shape.Body.At(time*o.domain.Dt, o.domain.Dim())
	copy(offset[:], p.Offset)
	return body.Vec{}.Plus(1/o.domain.CellSize(), offset), p.Angle * math.Pi / 180
}

func (o obstacle) motion(from, to float64) body.Motion {
	first, firstAngle := o.pose(from)
	last, lastAngle := o.pose(to)
	return body.Motion{Velocity: body.Vec{}.Plus(1/(to-from), last.Plus(-1, first)), Spin: body.Vec{}.Plus((lastAngle-firstAngle)/(to-from), o.Axis())}
}

// StepOfMotion is the start of the step whose mean velocity an obstacle has at a time, in steps: the step under way, or that has just ended.
func StepOfMotion(time float64) float64 { return max(math.Ceil(time)-1, 0) }

func (o obstacle) at(time float64) body.Body {
	offset, angle := o.pose(time)
	motion := o.motion(StepOfMotion(time), StepOfMotion(time)+1)
	motion.Center = o.outline.Centroid().Plus(1, offset)
	// A ball that spins keeps its faces, and so its pressure solver.
	if _, round := o.outline.(body.Ball); round && len(o.shape.Body.Jets) == 0 {
		angle = 0
	}
	outline := o.outline
	if o.deformation != nil {
		outline = o.deformation.at(time)
	}
	return body.Place(outline, o.shape.Body.Surface == scene.NoSlipSurface, motion, o.Axis(), angle)
}

func (o obstacle) sameAt(time, other float64) bool {
	a, b := o.at(time), o.at(other)
	if a.Motion.Spin.Plus(-1, b.Motion.Spin).Length() < 1e-12 {
		b.Motion.Spin = a.Motion.Spin // They differ by rounding.
	}
	return a == b
}

// BodyDemand is how many times too long a step is for the obstacles that move in it.
func (b *Boundary) BodyDemand(step int) (top float64) {
	for _, o := range b.Obstacles {
		limit := mostSlipMove
		if o.shape.Body.Surface == scene.NoSlipSurface {
			limit = mostBodyMove
		}
		top = max(top, (o.speedOf(o.motion(float64(step), float64(step+1)))+o.deformation.speed(step))/limit)
	}
	return top
}
