package transport

import (
	"math"

	"backdraft/shaders/gpu"
	"backdraft/sim/internal/body"
	"backdraft/sim/internal/boundary"
	"backdraft/sim/internal/terms"
	"backdraft/sim/scene"
)

// BoundaryGradient gathers a loss's derivatives by the sides and the obstacles during a backward pass, in world units.
// The host does so a few steps behind the device, so its fields are complete only after Wait. Its methods do nothing to nil.
//
// Each is the adjoint's stress on a wall, p*n − ν∂u*/∂n − (u·n)u*, times the change of the velocity there. An outline
// that moves outward by δ changes that velocity by −δ ∂u/∂n, and displaces the fluid that was passing.
type BoundaryGradient struct {
	// Inflows is by the velocity of the lower and the upper side of each axis.
	Inflows [3][2][3]float64
	// InflowKnots has the same by the value at each knot of a side's curve. A constant has one knot.
	InflowKnots [3][2][][3]float64
	// Poses is by the place of each of the scene's obstacles at each step. It is nil for one that is stepped.
	Poses [][]PoseGradient
	// Actuators is by the knots of each spin and each jet's speed, by the key of its scene.Quantity. Knots past the end have none.
	Actuators map[string][]float64
	// Viscosity is the part of that derivative which the forces on obstacles have directly.
	Viscosity float64
	// Outlines holds, if the scene varies shapes, parts of the derivative by each outline's motion outward,
	// by their places on the obstacle as the scene draws it.
	Outlines []map[[3]float64]float64

	pass  *Pass
	live  kernels
	grid  kernels // as it was at the time of the fields being gathered
	queue gpu.Queue
	nu    float64
	flow  [][]float32 // the smooth velocity at the nearest midpoint, on the stored faces
}

// PoseGradient is a derivative by a scene.Pose.
type PoseGradient struct {
	Offset [3]float64
	Angle  float64
}

// GatherBoundary sets a backward pass's Boundary, before anything is added to it.
func (p *Pass) GatherBoundary(s *scene.Scene, history *History) {
	g, scratch := p.grid, p.grid.Device.Scope()
	defer scratch.Close()
	if g.Boundary().Plain() || p.step == 0 {
		return
	}
	p.Boundary = &BoundaryGradient{Poses: make([][]PoseGradient, len(s.Obstacles)), pass: p, live: g, nu: g.CellViscosity(s.Domain.Viscosity)}
	p.Boundary.Actuators = map[string][]float64{}
	for _, o := range g.Boundary().Obstacles {
		p.Boundary.Poses[o.Index] = make([]PoseGradient, p.step+1)
	}
	for i := 0; i < len(s.Obstacles) && s.Varies(scene.VaryObstacleShape); i++ {
		p.Boundary.Outlines = append(p.Boundary.Outlines, map[[3]float64]float64{})
	}
	d := p.Boundary
	d.later(func(b *boundary.Boundary, values [][]float32) { d.flow = b.UnpackFaces(values[0]) }, p.Recall(scratch, history).Velocity)
}

// later gathers from some fields' values, with the boundary where it is now.
func (d *BoundaryGradient) later(gather func(b *boundary.Boundary, values [][]float32), fields ...*gpu.Field) {
	then := d.live.AsItIs()
	d.queue.Add(func(values [][]float32) {
		d.grid = kernels{then}
		gather(then.Boundary(), values)
	}, fields...)
}

// Wait completes the derivatives up to the pass's present step.
func (d *BoundaryGradient) Wait() {
	if d != nil {
		d.queue.Flush()
	}
}

// byWall adds a derivative by the wall's velocity at a face.
func (d *BoundaryGradient) byWall(f body.Face, by body.Vec) {
	b := d.grid.Boundary()
	motion, step := b.Cut.Bodies[f.Body].Motion, boundary.StepOfMotion(b.Time)
	turn := f.Place(len(b.Cells)).Plus(-1, motion.Center).Cross(by)
	d.byPose(f, step+1, 1, by, turn)
	d.byPose(f, step, -1, by, turn)
	d.byPose(f, b.Time, -1, by.Cross(motion.Spin), body.Vec{})
}

// byOutward adds a derivative by the outline's motion outward at a face.
func (d *BoundaryGradient) byOutward(f body.Face, by float64) {
	b, h := d.grid.Boundary(), d.grid.Domain.CellSize()
	x, placed := f.Place(len(b.Cells)), &b.Cut.Bodies[f.Body]
	if d.byPose(f, b.Time, by, f.Normal, x.Plus(-1, placed.Motion.Center).Cross(f.Normal)); d.Outlines != nil {
		place := placed.Unplaced(x.Plus(-f.Distance, f.Normal))
		for axis := range place {
			place[axis] = h * math.Round(4*place[axis]) / 4 // Or a moving body's places would grow with the steps.
		}
		d.Outlines[b.Obstacles[f.Body].Index][place] += by / h
	}
}

// byPose adds a multiple of the derivatives by a body's shift and its turn at a time, which the steps around that share.
func (d *BoundaryGradient) byPose(f body.Face, time, scale float64, shift, turn body.Vec) {
	o := d.grid.Boundary().Obstacles[f.Body]
	for step := math.Floor(time); step <= math.Ceil(time); step++ {
		to, share := &d.Poses[o.Index][int(step)], scale*(1-math.Abs(step-time))
		to.Offset = body.Vec(to.Offset).Plus(share/d.grid.Domain.CellSize(), shift)
		to.Angle += share * turn.Dot(o.Axis()) * math.Pi / 180
	}
}

// byFlux adds the derivative by the mean velocity over each face that a body covers.
func (d *BoundaryGradient) byFlux(by func(f body.Face, face int) float64) {
	b := d.grid.Boundary()
	for _, f := range b.Cut.Faces {
		face, stored := b.Index(b.Faces, f.At)
		if !stored || b.Free[f.Axis][face] == 0 {
			continue
		}
		if slope := by(f, face); slope != 0 {
			d.byWall(f, body.Vec{}.Plus(slope*f.Covered, body.Along(f.Axis)))
			b.AddByActuators(d.Actuators, f, body.Vec{}, slope)
			if f.Growth > 0 {
				d.byOutward(f, slope*f.Growth*(b.Cut.Bodies[f.Body].Motion.At(f.Place(len(b.Cells)))[f.Axis]-float64(d.flow[f.Axis][face])))
			}
		}
	}
}

// addGoal takes a goal's derivative by the velocity, part of which lies in bodies.
func (d *BoundaryGradient) addGoal(byVelocity *gpu.Field) {
	if d != nil {
		d.later(func(b *boundary.Boundary, values [][]float32) {
			by := b.UnpackFaces(values[0])
			d.byFlux(func(f body.Face, face int) float64 { return float64(by[f.Axis][face]) })
		}, byVelocity)
	}
}

// addPressure takes a multiple of a potential that a projection has just removed from the adjoint.
func (d *BoundaryGradient) addPressure(scale float64, potential *gpu.Field) {
	if d != nil && scale != 0 {
		d.later(func(b *boundary.Boundary, values [][]float32) { d.gatherPressure(b, scale, values[0]) }, potential)
	}
}

func (d *BoundaryGradient) gatherPressure(b *boundary.Boundary, scale float64, values []float32) {
	wet := b.Wet()
	pressure := func(at [3]int) float64 {
		if cell, inside := b.Index(b.Cells, at); inside && wet[cell] {
			return scale * float64(values[cell])
		}
		return 0
	}
	d.byFlux(func(f body.Face, _ int) float64 {
		below := f.At
		below[f.Axis]--
		return pressure(below) - pressure(f.At)
	})
	var by [3][2][3]float64
	b.EachInflow(b.Sides, func(_ boundary.Side, axis, end, cell, _ int, share float64) {
		by[axis][end][axis] += float64(2*end-1) * share * scale * float64(values[cell]) / d.grid.Speed()
	})
	d.addInflows(by)
}

// addInflows takes the derivatives by the sides' velocities at the boundary's present time.
func (d *BoundaryGradient) addInflows(by [3][2][3]float64) {
	b := d.grid.Boundary()
	b.Sides.EachOfKind(boundary.InflowSide, func(axis, end int) {
		d.Inflows[axis][end] = body.Vec(d.Inflows[axis][end]).Plus(1, by[axis][end])
		var curve *scene.Curve
		if b.Changing != nil {
			curve = b.Changing.Side(axis, end == 1).VelocityCurve
		}
		knots, seconds := &d.InflowKnots[axis][end], b.Time*b.Domain.Dt
		for knot, share := range curve.Shares(seconds, seconds) {
			*knots = append(*knots, make([][3]float64, max(knot+1-len(*knots), 0))...)
			(*knots)[knot] = body.Vec((*knots)[knot]).Plus(share, by[axis][end])
		}
	})
}

// AddSmokeGoal takes a goal's derivative by the present smoke. An outline that moves outward hides the smoke beside it.
func (d *BoundaryGradient) AddSmokeGoal(smoke, bySmoke *gpu.Field) {
	if d != nil && d.live.Boundary().Ghosts != nil {
		d.later(func(b *boundary.Boundary, values [][]float32) { d.gatherHidden(b, values[0], values[1]) }, smoke, bySmoke)
	}
}

func (d *BoundaryGradient) gatherHidden(b *boundary.Boundary, values, by []float32) {
	channels := len(values) / b.Cells.Count()
	for _, f := range b.Cut.Faces {
		cellAt := func(distance float64) (int, bool) {
			x := f.Place(len(b.Cells)).Plus(distance-f.Distance, f.Normal)
			return b.Index(b.Cells, [3]int{int(math.Floor(x[0])), int(math.Floor(x[1])), int(math.Floor(x[2]))})
		}
		outer, hasOuter := cellAt(0.9)
		inner, hasInner := cellAt(-0.9)
		for i := 0; i < channels && f.Growth > 0 && hasOuter && hasInner; i++ {
			d.byOutward(f, -f.Area(len(b.Cells))*float64(values[outer*channels+i]*(by[outer*channels+i]+by[inner*channels+i]))/2)
		}
	}
}

// AddMidpoint takes the flow and its adjoint at a substep's midpoint, for the stresses of viscosity and of what enters.
func (d *BoundaryGradient) AddMidpoint(flow, adjoint terms.State) {
	if d == nil {
		return
	}
	scratch := d.live.Device.Scope()
	defer scratch.Close()
	span := d.pass.Span()
	d.later(func(b *boundary.Boundary, values [][]float32) {
		d.gatherStresses(b, b.UnpackFaces(values[0]), b.UnpackFaces(values[1]), terms.WallsOf(adjoint), span)
	}, flow.Velocity, d.pass.perSubstep(scratch, d.live.Relaxed(scratch, adjoint.Velocity, terms.WallsOf(adjoint), d.nu*span)))
}

// gatherStresses takes the adjoint times the substep's span.
func (d *BoundaryGradient) gatherStresses(b *boundary.Boundary, flow, adjoints [][]float32, pulled *boundary.Walls, span float64) {
	later := d.flow
	d.flow = flow
	d.addSides(adjoints)
	for _, f := range b.Cut.Faces {
		// The force on an outline that moves outward gains the pressure's push on the fluid that it takes in.
		if pulled != nil && f.Growth > 0 && !b.Cut.Bodies[f.Body].NoSlip {
			d.byOutward(f, f.Growth*pulled.Motions[f.Body].Velocity[f.Axis]*b.Cut.Acceleration(f, d.flow, later, span))
		}
		// The adjoint's potential lacks u·u*, which is not zero on a surface that moves and is pulled.
		if u := b.SurfaceVelocity(f); pulled != nil && f.Growth > 0 && u != (body.Vec{}) {
			pull, area := pulled.Motions[f.Body].Velocity, span*f.Area(len(b.Cells))
			b.AddByActuators(d.Actuators, f, body.Vec{}.Plus(area*u.Dot(pull), f.Normal), 0)
		}
		if f.Distance < -1.5 || !b.Cut.IsGhost(f) {
			continue
		}
		if pulled != nil {
			d.Viscosity += span * pulled.Motions[f.Body].Velocity[f.Axis] * b.Cut.Outflow(f, d.flow) / d.grid.Speed() / d.grid.Domain.CellSize()
		}
		switch drag, placed := d.nu*b.Cut.Outflow(f, adjoints), &b.Cut.Bodies[f.Body]; {
		case drag == 0:
		case placed.NoSlip:
			d.byWall(f, body.Vec{}.Plus(drag, body.Along(f.Axis)))
			b.AddByActuators(d.Actuators, f, body.Vec{}.Plus(drag, body.Along(f.Axis)), 0)
			shear := b.Cut.Shear(f)
			d.byOutward(f, -drag*(shear.Apply(d.flow, placed.Motion)+shear.ByVelocity.Dot(b.SurfaceVelocity(f))))
		default:
			d.byWall(f, body.Vec{}.Plus(drag*f.Normal[f.Axis], f.Normal))
			b.AddByActuators(d.Actuators, f, body.Vec{}.Plus(drag*f.Normal[f.Axis], f.Normal), 0)
		}
	}
}

func (d *BoundaryGradient) addSides(adjoint [][]float32) {
	b, inflows := d.grid.Boundary(), 0.0
	var bySides [3][2][3]float64
	var outside [3]float64 // by the velocity beyond the open sides, which is the inflows' mean
	b.Sides.Each(b.Cells, func(s boundary.Side, axis, end int, at, faceAt [3]int) {
		if !s.Crossable() {
			return
		}
		beside, _ := b.Index(b.Faces, at)
		face, _ := b.Index(b.Faces, faceAt)
		entering, by := max(float64(1-2*end)*float64(d.flow[axis][face]), 0), &outside
		share, drag, inward := 1/d.grid.Speed(), 0.0, (1-2*end)*b.Faces.Stride(axis)
		if s.Kind == boundary.InflowSide {
			by, share, drag = &bySides[axis][end], share*s.Profile(b.Cells, at), 2*d.nu
			by[axis] += share * d.nu * float64(adjoint[axis][face+inward])
		}
		for k := range b.Cells {
			if k != axis {
				// Transport takes the adjoint on to the side in a straight line.
				first, second := float64(adjoint[k][beside]), float64(adjoint[k][beside+inward])
				by[k] += share * (entering*(1.5*first-0.5*second) + drag*first)
			}
		}
	})
	b.Sides.EachOfKind(boundary.InflowSide, func(_, _ int) { inflows++ })
	b.Sides.EachOfKind(boundary.InflowSide, func(axis, end int) {
		bySides[axis][end] = body.Vec(bySides[axis][end]).Plus(1/inflows, outside)
	})
	d.addInflows(bySides)
}
