package mixed

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"backdraft/assets/array"
	"backdraft/sim/scene"
)

// feature is one thing that a scene may have.
type feature struct {
	name   string
	chance float64
	traits Trait
	add    func(d *draft)
}

// features are added in this order. Obstacles at rest lie low and those that move lie high, so that none squeezes the fluid against another.
var features = []feature{
	{"domain", 1, 0, func(d *draft) {
		d.cells, d.dt = [][]int{{32, 32}, {36, 29}, {16, 16, 16}, {18, 17, 14}}[2*(d.Dim-2)+d.IntN(2)], d.between(0.02, 0.05)
		d.set("domain={cells=%s, steps=%d, dt=%v}", strings.ReplaceAll(fmt.Sprint(d.cells), " ", ","), d.Steps, d.dt)
	}},
	{"scheme", 0.3, 0, func(d *draft) {
		d.set("method={scheme=%q, long=%d}", d.oneOf("long-short", "time-sparse", "efm", "semi-lagrangian"), 2+d.IntN(10))
	}},
	{"viscosity", 0.5, 0, func(d *draft) {
		d.viscous = true
		d.set("domain.viscosity=%v", d.between(0.0002, 0.01))
	}},
	{"periodic", 0.6, 0, addPeriodic},
	{"periodic again", 0.4, 0, addPeriodic},
	{"inflow", 0.3, Works | ChangesSmoke, func(d *draft) {
		d.sides(func(axis int) (string, string) {
			inflow := changing(d, func() numbers {
				velocity := d.mirror(d.vector(0.05))
				velocity[axis] = d.between(0.1, 0.4)
				return d.mirror(velocity)
			})
			return fmt.Sprintf("{inflow=%v, profile=%q}", inflow, d.oneOf("uniform", "parabolic")), "open"
		})
	}},
	{"open side", 0.3, Works | ChangesSmoke, func(d *draft) { d.sides(func(int) (string, string) { return "slip", "open" }) }},
	{"sliding wall", 0.3, Works, func(d *draft) {
		if d.viscous {
			d.sides(func(axis int) (string, string) {
				return "slip", fmt.Sprintf("{wall=%v}", changing(d, func() numbers {
					velocity := d.vector(0.4)
					velocity[axis] = 0
					return velocity
				}))
			})
		}
	}},
	{"no-slip walls", 0.5, 0, func(d *draft) {
		if d.viscous {
			d.sides(func(int) (string, string) { return "no-slip", "no-slip" })
		}
	}},
	{"smoke", 1, 0, func(d *draft) { d.set("smoke={%s}", d.shape(d.place(0.3, 0.45, 0.6), 0.3)) }},
	{"eddies", 1, 0, func(d *draft) {
		for range 3 {
			if d.Dim == 2 {
				d.add("vortex", "center=%v, strength=%v, radius=%v", d.place(0.2, 0.3, 0.8), d.turn(0.04), d.between(0.09, 0.14))
			} else {
				d.add("ring", "center=%v, normal=%v, radius=0.18, core=0.11, circulation=%v", d.place(0.3, 0.4, 0.7), d.vector(1), d.between(0.04, 0.1))
			}
		}
	}},
	{"heat", 0.3, Works, func(d *draft) {
		d.set("heat={buoyancy=%v, diffusivity=%v, cooling=%v}", d.vector(0.5), d.between(0.0002, 0.004), d.between(0.1, 1))
		d.add("source", "%s, rate=0, temperature=%v", d.shape(d.place(0.2, 0.4, 0.6), 0.14), d.between(-1, 2))
	}},
	{"stepped obstacle", 0.3, 0, func(d *draft) { d.add("obstacle", "%s", d.shape(d.place(0.1, 0.05, 0.2), 0.16)) }},
	{"obstacle", 0.45, Outlined, addObstacle},
	{"another obstacle", 0.25, Outlined, addObstacle},
	{"actuators", 0.3, Outlined | Works | ChangesSmoke, func(d *draft) {
		if d.counts["obstacle"] > 0 {
			return // Another could cover one of its jets.
		}
		d.actuated = true
		// One jet sucks what the other blows.
		angle, speed, spin := d.bearing(), d.between(0.1, 0.4), "0"
		if d.viscous {
			spin = changing(d, func() float64 { return d.turn(150) })
		}
		d.add("obstacle", "ball={center=%v, radius=0.13}, surface=%q, spin=%v, jets=[{angle=%v, width=30, speed=%v}, {angle=%v, width=30, speed=%v}]",
			d.place(0.4, 0.48, 0.48), map[bool]string{true: "no-slip", false: "slip"}[d.viscous], spin, angle, speed, angle+180, -speed)
	}},
	{"moving obstacle", 0.35, Outlined | Works, func(d *draft) {
		if d.actuated {
			return
		}
		d.add("obstacle", "%s, surface=%q, path=[{time=0}, {time=%v, offset=%v, angle=%v}, {time=%v, offset=%v}]",
			d.shape(d.place(0.4, 0.68, 0.68), 0.14), d.surface(), 0.3+d.time(0.3), d.vector(0.06), d.turn(60), 0.6+d.time(0.7), d.vector(0.06))
	}},
	// The rays that fill a mesh have no mirror image.
	{"obstacle from a sequence", 0.2, Works | Random, func(d *draft) {
		// It takes the place of one on a path, as two that met would squeeze the fluid between them.
		if !d.actuated && !slices.ContainsFunc(d.settings, func(s string) bool { return strings.HasPrefix(s, "obstacle") && strings.Contains(s, "path=") }) {
			d.add("obstacle", "%s, surface=%q", d.sequence(d.place(0.3, 0.68, 0.68), 0.12, false), d.surface())
		}
	}},
	{"source from a sequence", 0.2, ChangesSmoke | Random, func(d *draft) { d.add("source", "%s, stop=1.5", d.sequence(d.place(0.2, 0.3, 0.7), 0.14, true)) }},
	{"source", 0.35, ChangesSmoke, func(d *draft) {
		d.add("source", "%s, rate=%v, start=%v, stop=%v", d.shape(d.place(0.1, 0.3, 0.6), 0.14), d.amount(0.3, 2), d.between(0, 0.1), d.between(0.3, 2))
	}},
	{"tinted source", 0.15, ChangesSmoke, func(d *draft) { d.add("source", `%s, tint="#ff8020", stop=1`, d.shape(d.place(0.1, 0.3, 0.9), 0.14)) }},
	{"jet", 0.3, Works, func(d *draft) {
		d.add("source", "%s, rate=0, velocity=%v", d.shape(d.place(0.2, 0.4, 0.6), 0.14), d.push(0.4))
	}},
	{"carried source", 0.25, Works | ChangesSmoke, func(d *draft) {
		d.add("source", "%s, stop=2, inherit=%v, path=[{time=0}, {time=%v, offset=%v, angle=%v}]",
			d.shape(d.place(0.3, 0.4, 0.6), 0.14), d.amount(0, 1), 0.3+d.time(0.5), d.vector(0.3), d.turn(90))
	}},
	{"guide", 0.25, Works, func(d *draft) {
		points := []numbers{d.place(0.3, 0.4, 0.6)}
		for range 2 {
			points = append(points, floats.AddTo(make(numbers, d.Dim), points[len(points)-1], d.vector(0.3)))
		}
		d.add("guide", "points=[%v, %v, %v], radius=%v, speed=%v", points[0], points[1], points[2], d.between(0.07, 0.15), d.amount(0, 0.4))
	}},
	{"buoyancy", 0.35, Works, func(d *draft) {
		// Smoke that never leaves would speed up for ever, so a long scene has less.
		d.set("domain.buoyancy=%v", d.push(0.5/max(d.time(1), 1)))
	}},
	{"fade", 0.25, ChangesSmoke, func(d *draft) { d.set("domain.fade=%v", d.amount(0, 1/max(d.time(1), 1))) }},
	{"diffusivity", 0.25, 0, func(d *draft) { d.set("domain.diffusivity=%v", d.amount(0, 0.005)) }},
	{"turbulence", 0.25, Works | Random, func(d *draft) {
		d.set("turbulence={strength=%v, size=%v, seed=%d}", d.amount(0.05, 0.3), d.between(0.1, 0.3), d.Seed)
	}},
	{"winds", 0.3, Works, func(d *draft) {
		const count = 3
		winds := &scene.Winds{Times: []float64{0, 0.5}, Centers: array.New(count, d.Dim), Radii: array.New(count), Strengths: array.New(1, count, d.Dim), Split: true}
		for wind := range count {
			center, strength := d.place(0, 0, 1), d.vector(1)
			winds.Radii.Data[wind] = float32(d.between(0.1, 0.3))
			for axis := range center {
				winds.Centers.Data[wind*d.Dim+axis], winds.Strengths.Data[wind*d.Dim+axis] = float32(center[axis]), float32(strength[axis])
			}
		}
		d.setWinds(winds)
	}},
	{"probe", 0.3, 0, func(d *draft) {
		d.add("probe", "at=%v, field=%q", d.place(0.1, 0.4, 0.5), d.oneOf("velocity", "pressure", "smoke"))
	}},
	{"keyframe", 1, 0, func(d *draft) { d.add("keyframe", "%s", d.shape(d.place(0.3, 0.5, 0.6), 0.3)) }},
	{"what is seen", 0.4, 0, func(d *draft) {
		how := `compare="opacity"`
		if d.Dim == 3 {
			eye := func() numbers { return floats.AddTo(make(numbers, 3), numbers{0.5, 0.5, 3}, d.vector(1.5)) }
			d.add("camera", `name="shot", track=[{time=0, eye=%v}, {time=%v, eye=%v}]`, eye(), d.time(1), eye())
			how = `view="shot"`
		}
		d.add("keyframe", "ball={center=%v, radius=0.2}, hold=1, %s", d.place(0.3, 0.5, 0.6), how)
	}},
}

func addPeriodic(d *draft) {
	d.sides(func(axis int) (string, string) {
		d.periodic[axis] = true
		return "periodic", "periodic"
	})
}

func addObstacle(d *draft) {
	d.add("obstacle", "%s, surface=%q", d.shape(d.place(0.1, 0.1, 0.2), 0.17), d.surface())
}
