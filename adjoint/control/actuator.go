package control

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/sim"
	"backdraft/sim/scene"
)

// obstacleSpinKind varies the spins that are curves, or with none of those the spin of every no-slip obstacle that is not fixed.
func obstacleSpinKind() kind {
	k := quantityKind{
		unknown: scene.VaryObstacleSpin, keys: "obstacle.*.spin", gather: gatherActuators,
		free: func(s *scene.Scene, q scene.Quantity) bool {
			curves := slices.ContainsFunc(s.Obstacles, func(o scene.Shape) bool { return o.Body.SpinCurve != nil })
			return bodyOf(s, q).Body.Surface == scene.NoSlipSurface && bodyOf(s, q).Body.Free() && curves == (q.Curve != nil)
		},
		stride: func(s Setting, q scene.Quantity) float64 {
			low, high := boundsOf(bodyOf(s.Base, q), s.Base.Domain)
			return max(math.Abs(q.Value[0])/2, s.surfaceStride()/((high[0]-low[0])/2)*180/math.Pi)
		},
	}
	k.idle = idleWithout(k, `no obstacle that is not fixed has surface = "no-slip", which a spin needs`)
	return k.kind()
}

func obstacleJetsKind() kind {
	k := quantityKind{
		unknown: scene.VaryObstacleJets, keys: "obstacle.*.jets.*.speed", gather: gatherActuators,
		free:   func(s *scene.Scene, q scene.Quantity) bool { return bodyOf(s, q).Body.Free() },
		stride: func(s Setting, q scene.Quantity) float64 { return max(math.Abs(q.Value[0])/2, s.surfaceStride()) },
	}
	k.idle = idleWithout(k, "no obstacle that is not fixed has any; add jets = [{ angle = 90, speed = { every = 0.1 } }] to one")
	return k.kind()
}

func idleWithout(k quantityKind, reason string) func(*scene.Scene) string {
	return func(s *scene.Scene) string {
		if len(k.of(s)) == 0 {
			return reason
		}
		return ""
	}
}

// bodyOf is the obstacle that a quantity belongs to.
func bodyOf(s *scene.Scene, q scene.Quantity) *scene.Shape {
	var index int
	_, _ = fmt.Sscanf(q.Key, "obstacle.%d.", &index) // The key has matched a pattern.
	return &s.Obstacles[index]
}

// surfaceStride is a quarter of the fastest side's speed, or else one that crosses a tenth of the domain by the last goal.
func (s Setting) surfaceStride() float64 {
	fastest := 0.0
	for i := range 2 * len(s.Grid.Box) {
		fastest = max(fastest, floats.Norm(s.Base.Boundary.Side(i/2, i%2 == 1).Velocity, 2))
	}
	if fastest > 0 {
		return fastest / 4
	}
	return 0.1 * s.Grid.Domain.Width / s.duration()
}

// gatherActuators finds the adjoint's stress on the surface that each moves.
func gatherActuators(_ Setting, _ *scene.Scene, by []derivative) Gatherer {
	return gatherBoundary(0, func(found *sim.BoundaryGradient) []float64 {
		for _, d := range by {
			for knot, slope := range found.Actuators[d.Key] {
				d.knots[knot][0] = slope
			}
		}
		return nil
	})
}
