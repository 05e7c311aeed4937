package sim

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// drive draws the fluid in each source that blows, and along each guide, toward a velocity, at the rate of once a step.
// That is about the fastest that the midpoint rule takes without overshooting.
type drive struct {
	grid       *Grid
	drivers    []driver
	made       []driving  // what the fields were made for
	grip, pull *gpu.Field // the force is pull − grip × velocity
	push       float64    // the largest pull
}

// driver is a source or a guide.
type driver interface {
	during(step int) driving
	// fields returns how much of each face it holds during a step, and the velocity that it wants there in cells a step.
	fields(step int) (cover, velocity lattice.Vectors)
}

// driving is all that tells one step of a driver from another.
type driving struct {
	strength float32 // 0 while it is off
	velocity r3.Vec
	step     int // 0 unless it moves
}

func newDrive(g *Grid, s *scene.Scene, own *gpu.Scope) Term {
	var drivers []driver
	for i, source := range s.Sources {
		if source.Blows() {
			drivers = append(drivers, blower{g, s, i})
		}
	}
	for _, guide := range s.Guides {
		drivers = append(drivers, newChannel(g, guide))
	}
	if drivers == nil {
		return nil
	}
	return &drive{grid: g, drivers: drivers, grip: g.OnFaces(own), pull: g.OnFaces(own)}
}

// prepare reports whether anything drives during a step.
func (d *drive) prepare(step int) bool {
	g, now, on := d.grid, make([]driving, len(d.drivers)), false
	for i, each := range d.drivers {
		now[i] = each.during(step)
		on = on || now[i].strength > 0
	}
	if !on || slices.Equal(now, d.made) {
		return on
	}
	grip, pull := g.Vectors(), g.Vectors()
	for i, each := range d.drivers {
		if now[i].strength == 0 {
			continue
		}
		cover, velocity := each.fields(step)
		for axis := range cover {
			for face, held := range cover[axis] {
				grip[axis][face] += now[i].strength * held
				pull[axis][face] += now[i].strength * held * velocity[axis][face]
			}
		}
	}
	for axis := range grip {
		for face, total := range grip[axis] {
			// Those that overlap drive toward their mean.
			grip[axis][face], pull[axis][face] = min(total, 1), pull[axis][face]/max(total, 1)
		}
	}
	d.grip.Become(g.Upload(grip))
	d.pull.Become(g.Upload(pull))
	d.made, d.push = now, pull.Largest()
	return true
}

func (d *drive) add(r *Rates, velocity *gpu.Field, gain float64) {
	if d.prepare(r.Step) {
		r.Velocity.Add(1, d.grid.Compute(d.grid.OnFaces(r.Scratch), "drive", nil,
			gpu.In("velocity", velocity), gpu.In("grip", d.grip), gpu.In("pull", d.pull), gpu.Float("gain", gain)))
		r.push += d.push
	}
}

func (d *drive) Add(r *Rates, flow State) { d.add(r, flow.Velocity, 1) }

func (d *drive) AddAdjoint(r *Rates, _, adjoint State) { d.add(r, adjoint.Velocity, 0) }

func (*drive) UsesSmoke() bool { return false }

// blower is a source that blows.
type blower struct {
	grid  *Grid
	scene *scene.Scene
	index int
}

func (j blower) during(step int) driving {
	g, source := j.grid, j.scene.Sources[j.index]
	now := driving{strength: float32(g.SecondsOn(source, step) / g.Domain.Dt)}
	if source.Moves() {
		now.step = step
	} else {
		from, to := g.Seconds(step)
		flow, _ := source.Jet(j.scene.Domain, from, to) // Only a path can fail it.
		now.velocity = flow.Velocity
	}
	return now
}

func (j blower) fields(step int) (cover, velocity lattice.Vectors) {
	drawn, _ := j.grid.SourceAt(j.scene, j.index, step)
	return j.grid.CoverOnFaces(drawn), j.grid.SourceVelocity(j.scene, j.index, step)
}

// SourceVelocity is what one of a scene's sources drives the fluid toward from a step to the next, in cells a step.
func (g *Grid) SourceVelocity(s *scene.Scene, index, step int) lattice.Vectors {
	from, to := g.Seconds(step)
	flow, err := s.Sources[index].Jet(s.Domain, from, to)
	if err != nil {
		g.Device.Abort(err)
	}
	velocity, center := g.Vectors(), []float64{flow.Center.X, flow.Center.Y, flow.Center.Z}
	g.EachFace(func(axis, face int, place [3]float64) {
		v := flow.Velocity
		if flow.Spin != (r3.Vec{}) {
			away := g.Offset(place, center)
			v = r3.Add(v, r3.Cross(flow.Spin, r3.Vec{X: away[0], Y: away[1], Z: away[2] * float64(len(g.Box)-2)}))
		}
		velocity[axis][face] = float32([3]float64{v.X, v.Y, v.Z}[axis] / g.Speed())
	})
	return velocity
}

// CoverOnFaces returns how much of each face a shape covers, given its values on the cells. A colour counts by its brightest part.
func (g *Grid) CoverOnFaces(shape *array.Array) lattice.Vectors {
	faces, channels := g.Vectors(), len(shape.Data)/g.Box.Count()
	cover := func(cell int) float32 { return min(slices.Max(shape.Data[cell*channels:][:channels]), 1) }
	for cell, at := range g.Box.All() {
		for axis := range faces {
			below := cell - min(at[axis], 1)*g.Box.Stride(axis)
			if at[axis] == 0 && g.boundary.Periodic[axis] {
				below += (g.Box[axis] - 1) * g.Box.Stride(axis)
			}
			faces[axis][cell] = (cover(cell) + cover(below)) / 2
			if n, stride := g.Box[axis], g.Box.Stride(axis); at[axis] == n-1 && g.boundary.Faces[axis] > n {
				faces[axis][g.Box.Count()+cell/(n*stride)*stride+cell%stride] = cover(cell)
			}
		}
	}
	return faces
}
