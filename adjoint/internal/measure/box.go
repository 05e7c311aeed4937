// Package measure finds the flow in real footage. Package track says how far each pair of frames has moved; here
// one simulated flow is fitted to several pairs in a row, and the flows of such stretches are played back as one.
//
// Lengths are in cells and times in the clip's intervals, unless they are called the world's.
package measure

import (
	"math"

	"backdraft/adjoint/internal/track"
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

const (
	marginShare    = 1.0 / 6 // of the picture's mean side, past each of two opposite unseen sides
	leastMargin    = 6
	roundLength    = 8   // of an axis with margins, which multigrid can then halve a few times
	courant        = 1.5 // the cells that a step may move the fluid
	mostSubsteps   = 32
	tendencySteps  = 8 // to one of the flow's, so that one of them gives the rate of change at an instant
	obstacleDetail = 2 // samples a cell
)

// Crossable reports whether fluid passes a side, other than to come back through the opposite one.
func Crossable(side scene.Side) bool {
	return side.Kind == scene.Unseen || side.Kind == scene.OpenSide || side.Kind == scene.Inflow
}

// axesOf gives each side that fluid crosses a margin. Two that face each other are joined, so that a stream can pass.
func axesOf(cells []int, sides scene.Boundary) (axes [2]track.Axis) {
	margin := max(int(marginShare*math.Sqrt(float64(cells[0]*cells[1]))), leastMargin)
	for axis, n := range cells {
		low, high := Crossable(sides.Side(axis, false)), Crossable(sides.Side(axis, true))
		both := (n+2*margin+roundLength-1)/roundLength*roundLength - n
		a := track.Axis{Cells: n, Periodic: low && high || sides.Side(axis, false).Kind == scene.Periodic}
		switch {
		case low && high:
			a.Margin = [2]int{both / 2, both - both/2}
		case low:
			a.Margin[0] = both
		case high:
			a.Margin[1] = both
		}
		axes[axis] = a
	}
	return axes
}

// box is the picture and its margins, in which a scene's flow is simulated.
type box struct {
	device *gpu.Device
	scene  *scene.Scene
	axes   [2]track.Axis
}

func (b box) cells() [2]int { return [2]int{b.axes[0].Cells, b.axes[1].Cells} }

func (b box) origin() [2]float32 {
	return [2]float32{float32(b.axes[0].Margin[0]), float32(b.axes[1].Margin[0])}
}

// cellSize and interval are the units, in the world's.
func (b box) cellSize() float64 { return b.scene.Domain.Width / float64(b.axes[0].Cells) }

func (b box) interval() float64 { return b.scene.Domain.Dt * float64(b.scene.Footage.Every) }

func (b box) speed() float64 { return b.cellSize() / b.interval() }

// viscosity is the scene's.
func (b box) viscosity() float64 { return b.scene.Domain.Viscosity / (b.speed() * b.cellSize()) }

func substepsFor(fastest float64) int {
	return min(max(int(math.Ceil(fastest/courant)), 1), mostSubsteps)
}

// reframed returns the values from a corner on, in a frame that is larger by some. Those past the edges are the nearest.
func reframed(a *array.Array, left, bottom, moreX, moreY int) *array.Array {
	w, h := a.Shape[1], a.Shape[0]
	out := array.New(h+moreY, w+moreX)
	for i := range out.Data {
		x, y := left+i%(w+moreX), bottom+i/(w+moreX)
		out.Data[i] = a.Data[min(max(y, 0), h-1)*w+min(max(x, 0), w-1)]
	}
	return out
}

// padded carries values on the picture, of which there are so many to a cell, on through the margins.
func (b box) padded(a *array.Array, detail int) *array.Array {
	x, y := b.axes[0].Margin, b.axes[1].Margin
	return reframed(a, -detail*x[0], -detail*y[0], detail*(x[0]+x[1]), detail*(y[0]+y[1]))
}

// cropped leaves out the margins.
func (b box) cropped(a *array.Array) *array.Array {
	x, y := b.axes[0].Margin, b.axes[1].Margin
	return reframed(a, x[0], y[0], -x[0]-x[1], -y[0]-y[1])
}

func divided(values []float64, by float64) (out []float64) {
	for _, v := range values {
		out = append(out, v/by)
	}
	return out
}

// stage is the box on a device, from one time on.
type stage struct {
	*sim.Grid
	scene    *scene.Scene // in the box's units
	substeps int
}

func (b box) stage(start float64, substeps int) (*stage, error) {
	s := &scene.Scene{Method: b.scene.Method, Domain: scene.Domain{
		Cells: []int{b.axes[0].Length(), b.axes[1].Length()}, Width: float64(b.axes[0].Length()),
		Steps: (b.scene.Domain.Steps/b.scene.Footage.Every + 2) * substeps, Dt: 1 / float64(substeps), Viscosity: b.viscosity(),
	}}
	for axis, a := range b.axes {
		for end, margin := range a.Margin {
			side := b.scene.Boundary.Side(axis, end == 1)
			switch {
			case a.Periodic:
				side = scene.Side{Kind: scene.Periodic}
			case margin > 0 || side.Kind != scene.NoSlip:
				side = scene.Side{Kind: scene.Slip}
			}
			side.Velocity = divided(side.Velocity, b.speed())
			side.VelocityCurve = side.VelocityCurve.Rescaled(b.interval(), start, b.speed())
			s.Boundary.Set(axis, end == 1, side)
		}
	}
	for _, o := range b.scene.Obstacles {
		cover, err := b.scene.CoverOn(&o, []int{obstacleDetail * b.axes[0].Cells, obstacleDetail * b.axes[1].Cells})
		if err != nil {
			return nil, err
		}
		drawn := scene.Painted(b.padded(cover, obstacleDetail))
		drawn.Body.Surface = o.Body.Surface
		for _, pose := range o.Body.Path {
			drawn.Body.Path = append(drawn.Body.Path, scene.Pose{Time: pose.Time/b.interval() - start, Offset: divided(pose.Offset, b.cellSize()), Angle: pose.Angle})
		}
		s.Obstacles = append(s.Obstacles, *drawn)
	}
	setup, err := sim.NewSetup(s, s.Domain)
	if err != nil {
		return nil, err
	}
	return &stage{setup.NewGrid(b.device), s, substeps}, nil
}

// steadyForce is a term that stands for what the simulation leaves out, such as walls that it was not told of.
type steadyForce struct {
	field *gpu.Field
	gain  float64
}

func (f steadyForce) Add(r *sim.Rates, _ sim.State) { r.Velocity.Add(f.gain, f.field) }

func (steadyForce) AddAdjoint(*sim.Rates, sim.State, sim.State) {}

func (steadyForce) UsesSmoke() bool { return false }

// steadying is the force that cancels a share of a tendency.
func (st *stage) steadying(tendency *gpu.Field, share float64) []sim.Term {
	if share <= 0 {
		return nil
	}
	return []sim.Term{steadyForce{tendency, -share / float64(st.substeps*st.substeps)}}
}

// flow starts from a velocity, with that force.
func (st *stage) flow(initial array.Faces, tendency *gpu.Field, steady float64) (*sim.Flow, error) {
	st.scene.Velocity = &scene.Velocity{Faces: initial}
	flow, err := sim.NewFlow(st.Grid, st.scene)
	if err != nil {
		return nil, err
	}
	for _, term := range st.steadying(tendency, steady) {
		flow.AddTerm(term)
	}
	return flow, nil
}

// velocity is in cells a step.
func (st *stage) velocity(flow *sim.Flow) array.Faces { return st.Faces(1, st.Take(flow.Velocity())) }

// tendency is how fast a velocity would change by itself, in cells an interval².
func (b box) tendency(velocity array.Faces, start float64, substeps int) (lattice.Vectors, error) {
	st, err := b.stage(start, tendencySteps*substeps)
	if err != nil {
		return nil, err
	}
	defer st.Close()
	flow, err := st.flow(velocity, nil, 0)
	if err != nil {
		return nil, err
	}
	defer flow.Close()
	before := st.Take(flow.Velocity())
	flow.Step()
	change := st.Take(flow.Velocity())
	change.Add(-1, before)
	return st.FromFaces(float64(st.substeps*st.substeps), st.Faces(1, change)), b.device.Err()
}
