//go:build slow

package solve_test

import (
	"math"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// core is a peak of the vorticity, in cells.
type core struct{ x, y, spin float64 }

func (c core) from(other core) float64 { return math.Hypot(c.x-other.x, c.y-other.y) }

// twoCores finds the two strongest peaks in the first plane along z. They are apart if they are of like strength, with calm between them.
func twoCores(velocity array.Faces, cells []int) (cores [2]core, apart bool) {
	u, v, nx, ny := velocity[0].Data, velocity[1].Data, cells[0], cells[1]
	spin := make([]float32, nx*ny)
	for y := 1; y < ny; y++ {
		for x := 1; x < nx; x++ {
			spin[y*nx+x] = v[y*nx+x] - v[y*nx+x-1] - u[y*(nx+1)+x] + u[(y-1)*(nx+1)+x]
		}
	}
	spin = lattice.Blur(lattice.Box{nx, ny}, 0.7).Apply(spin)
	for i := range cores {
		for cell, w := range spin {
			if c := (core{float64(cell % nx), float64(cell / nx), float64(w)}); c.spin > cores[i].spin && (i == 0 || c.from(cores[0]) > 5) {
				cores[i] = c
			}
		}
	}
	between := float64(spin[int(cores[0].y+cores[1].y)/2*nx+int(cores[0].x+cores[1].x)/2])
	return cores, cores[1].spin > 0.3*cores[0].spin && between < 0.5*cores[1].spin
}

// passesOf counts the times that one core overtakes the other, until they merge.
func passesOf(t *testing.T, s *scene.Scene) (passes int) {
	t.Helper()
	var before [2]core
	lead, merged := 0.0, false
	_, err := solve.Replay(t.Context(), gputest.Device(t), s, solve.ReplayOptions{
		Fields: []solve.Field{solve.Velocity}, Want: func(step int) bool { return step%10 == 0 },
		Emit: func(f solve.Frame) error {
			now, apart := twoCores(f.Faces, s.Domain.Cells)
			if now[0].from(before[1])+now[1].from(before[0]) < now[0].from(before[0])+now[1].from(before[1]) {
				now[0], now[1] = now[1], now[0]
			}
			if before, merged = now, merged || !apart; !merged && math.Abs(now[0].x-now[1].x) > 2 {
				if lead*(now[0].x-now[1].x) < 0 {
					passes++
				}
				lead = now[0].x - now[1].x
			}
			return nil
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	return passes
}

// A slip wall is a mirror, so a half of leapfrog and a quarter of rings stand for the whole.
func TestSlowVorticesLeapfrog(t *testing.T) {
	for name, least := range map[string]int{"leapfrog": 3, "rings": 2} {
		t.Run(name, func(t *testing.T) {
			s := must(scene.Open(name, "keyframe=[]"))
			for axis, side := range s.Domain.Extent()[1:] {
				s.Domain.Cells[axis+1] /= 2
				for i := range s.Vortices {
					s.Vortices[i].Center[axis+1] -= side / 2
				}
				for i := range s.Rings {
					s.Rings[i].Center[axis+1] = 0
				}
			}
			s.Domain.Width, s.Domain.Cells[0] = s.Domain.Width*3/4, s.Domain.Cells[0]*3/4 // They never reach the rest.
			s.Smoke, s.Vortices = nil, s.Vortices[:len(s.Vortices)/2]
			mapped := passesOf(t, s)
			s.Method.Scheme = scene.SemiLagrangian
			plain := passesOf(t, s)
			if t.Logf("%d passes, and %d with semi-Lagrangian", mapped, plain); mapped < least || plain > 1 {
				t.Errorf("want %d or more, and at most 1", least)
			}
		})
	}
}
