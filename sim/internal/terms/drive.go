package terms

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// drive draws the fluid in each source that blows, and along each guide, toward a velocity, at the rate of once a step.
// That is about the fastest that the midpoint rule takes without overshooting.
type drive struct {
	grid       grid.Operators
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

func newDrive(g grid.Operators, s *scene.Scene, own *gpu.Scope) Term {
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
		r.Push += d.push
	}
}

func (d *drive) Add(r *Rates, flow State) { d.add(r, flow.Velocity, 1) }

func (d *drive) AddAdjoint(r *Rates, _, adjoint State) { d.add(r, adjoint.Velocity, 0) }

func (*drive) UsesSmoke() bool { return false }

// blower is a source that blows.
type blower struct {
	grid  grid.Operators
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
		flow, _ := source.Blowing(j.scene.Domain, from, to) // Only a path can fail it.
		now.velocity = flow.Velocity
	}
	return now
}

func (j blower) fields(step int) (cover, velocity lattice.Vectors) {
	drawn, _ := j.grid.SourceAt(j.scene, j.index, step)
	return j.grid.CoverOnFaces(drawn), j.grid.SourceVelocity(j.scene, j.index, step)
}
