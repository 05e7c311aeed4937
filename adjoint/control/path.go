package control

import (
	"math"
	"slices"

	"backdraft/sim"
	"backdraft/sim/scene"
)

// path varies the offset and the angle of each entry of the obstacles' paths, but for the first, where they start.
type path struct{ Setting }

func pathKind() kind {
	return kind{
		control: func(s Setting) Control { return path{s} },
		idle: func(s *scene.Scene) string {
			if len(posesOf(s)) == 0 {
				return "no obstacle that is not fixed has a path of two entries or more; add one, as in path = [{ time = 0 }, { time = 1 }]"
			}
			return ""
		},
		keep:    func(s *scene.Scene, v *Values) { v.Numbers[scene.VaryObstaclePath] = posesOf(s) },
		restore: func(s *scene.Scene, v *Values) { setPoses(s, v.Numbers[scene.VaryObstaclePath]) },
	}
}

func eachFreePose(s *scene.Scene, visit func(obstacle, entry int)) {
	for i, o := range s.Obstacles {
		for entry := 1; entry < len(o.Body.Path) && !o.Body.Fixed; entry++ {
			visit(i, entry)
		}
	}
}

// posesOf lays each one's offset and angle end to end.
func posesOf(s *scene.Scene) (numbers []float64) {
	eachFreePose(s, func(obstacle, entry int) {
		body := s.Obstacles[obstacle].Body
		pose := body.At(body.Path[entry].Time, s.Domain.Dim())
		numbers = append(append(numbers, pose.Offset...), pose.Angle)
	})
	return numbers
}

func setPoses(s *scene.Scene, numbers []float64) {
	dim := s.Domain.Dim()
	eachFreePose(s, func(obstacle, entry int) {
		pose := &s.Obstacles[obstacle].Body.Path[entry]
		pose.Offset, pose.Angle, numbers = slices.Clone(numbers[:dim]), numbers[dim], numbers[dim+1:]
	})
}

func (p path) Len() int { return len(posesOf(p.Base)) }

// stride is how far a unit of x moves one of the numbers.
func (p path) stride(i int) float64 {
	if dim := len(p.Grid.Box); i%(dim+1) == dim {
		return 60
	}
	return 0.15 * slices.Min(p.Base.Domain.Extent())
}

func (p path) Set(s *scene.Scene, x []float64) {
	numbers := posesOf(p.Base)
	for i := range numbers {
		numbers[i] += p.stride(i) * x[i]
	}
	setPoses(s, numbers)
}

func (p path) Gather(s *scene.Scene) Gatherer {
	dim := len(p.Grid.Box)
	return gatherBoundary(p.Len(), func(by *sim.BoundaryGradient) (gradient []float64) {
		eachFreePose(s, func(obstacle, entry int) {
			sum := make([]float64, dim+1)
			for step, pose := range by.Poses[obstacle] {
				share := entryShare(s.Obstacles[obstacle].Body.Path, entry, float64(step)*p.Grid.Domain.Dt)
				for axis := range dim {
					sum[axis] += share * pose.Offset[axis]
				}
				sum[dim] += share * pose.Angle
			}
			gradient = append(gradient, sum...)
		})
		for i := range gradient {
			gradient[i] *= p.stride(i)
		}
		return gradient
	})
}

// entryShare is the weight of an entry, not the first, in a path's pose at a time.
func entryShare(path []scene.Pose, entry int, time float64) float64 {
	now, other := path[entry].Time, path[entry-1].Time
	if time > now && entry+1 == len(path) {
		return 1
	} else if time > now {
		other = path[entry+1].Time
	}
	return math.Max(1-(time-now)/(other-now), 0)
}
