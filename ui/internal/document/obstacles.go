package document

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/sim/scene"
)

// TrueSurface is the surface that a new obstacle gets.
func TrueSurface(s *scene.Scene) scene.Surface {
	if s.Domain.Viscosity > 0 {
		return scene.NoSlipSurface
	}
	return scene.SlipSurface
}

// AddObstacle adds a shape as an obstacle.
func AddObstacle(s *scene.Scene, shape scene.Shape) Slot {
	shape.Body.Surface = TrueSurface(s)
	s.Obstacles = append(s.Obstacles, shape)
	return Slot{Obstacle, len(s.Obstacles) - 1}
}

// RemoveObstacle removes an obstacle with its goals, and renumbers those of the others.
func RemoveObstacle(s *scene.Scene, index int) {
	s.Obstacles = slices.Delete(s.Obstacles, index, index+1)
	s.Forces = slices.DeleteFunc(s.Forces, func(f scene.Force) bool { return f.Obstacle == index })
	for i := range s.Forces {
		if s.Forces[i].Obstacle > index {
			s.Forces[i].Obstacle--
		}
	}
}

// needOutline gives a stepped obstacle the true outline that paths and forces need.
func needOutline(s *scene.Scene, index int) *scene.Body {
	body := &s.Obstacles[index].Body
	if body.Surface == scene.Stepped {
		body.Surface = TrueSurface(s)
	}
	return body
}

// StepOf is the step nearest to a key of a path.
func StepOf(s *scene.Scene, key scene.Pose) int { return int(math.Round(key.Time / s.Domain.Dt)) }

// KeyAt returns the index of an obstacle's key at a step, or −1.
func KeyAt(s *scene.Scene, obstacle, step int) int {
	return slices.IndexFunc(s.Obstacles[obstacle].Body.Path, func(key scene.Pose) bool { return StepOf(s, key) == step })
}

// Key returns an obstacle's key at a step. A new one has the place that the obstacle had there, and a new path starts at step 0.
func Key(s *scene.Scene, obstacle, step int) *scene.Pose {
	body, dim := needOutline(s, obstacle), s.Domain.Dim()
	if len(body.Path) == 0 {
		body.Path = []scene.Pose{{}}
	}
	if KeyAt(s, obstacle, step) < 0 {
		body.Path = append(body.Path, body.At(float64(step)*s.Domain.Dt, dim))
		sortPath(body)
	}
	key := &body.Path[KeyAt(s, obstacle, step)]
	if key.Offset == nil {
		key.Offset = make([]float64, dim)
	}
	return key
}

func sortPath(body *scene.Body) {
	slices.SortFunc(body.Path, func(a, b scene.Pose) int { return cmp.Compare(a.Time, b.Time) })
}

// MoveKey moves an obstacle's key from one step to another.
func MoveKey(s *scene.Scene, obstacle, from, to int) error {
	if from != to && KeyAt(s, obstacle, to) >= 0 {
		return fmt.Errorf("this obstacle already has a key at step %d", to)
	}
	Key(s, obstacle, from).Time = float64(to) * s.Domain.Dt
	sortPath(&s.Obstacles[obstacle].Body)
	return nil
}

// RemoveKey removes an obstacle's key at a step, if it has one.
func RemoveKey(s *scene.Scene, obstacle, step int) {
	body := &s.Obstacles[obstacle].Body
	body.Path = slices.DeleteFunc(body.Path, func(key scene.Pose) bool { return StepOf(s, key) == step })
}

// Downstream is the unit direction of the fastest side's flow, or x if there is none.
func Downstream(s *scene.Scene) []float64 {
	along := make([]float64, s.Domain.Dim())
	if stream := Stream(s); stream != nil {
		return floats.ScaleTo(along, 1/floats.Norm(stream, 2), stream)
	}
	along[0] = 1
	return along
}

// Downward is the unit direction in which a force is the opposite of lift: across the stream, in the plane of x and y.
func Downward(s *scene.Scene) []float64 {
	along, down := Downstream(s), make([]float64, s.Domain.Dim())
	if length := math.Hypot(along[0], along[1]); length > 0 {
		turn := math.Copysign(1/length, along[0])
		down[0], down[1] = along[1]*turn+0, 0-along[0]*turn
	} else {
		down[1] = -1
	}
	return down
}

// AddForce adds the goal of a small force along a direction, once the flow has had time to develop.
// If it is the scene's only goal, the obstacle's shape becomes the unknown in place of the wind.
func AddForce(s *scene.Scene, obstacle int, along []float64) {
	needOutline(s, obstacle)
	if len(s.Keyframes)+len(s.Forces) == 0 && slices.Equal(s.Solve.Vary, []scene.Unknown{scene.VaryWind}) {
		s.Solve.Vary = []scene.Unknown{scene.VaryObstacleShape}
	}
	s.Forces = append(s.Forces, scene.Force{Obstacle: obstacle, Along: along, From: s.Domain.Steps * 2 / 3, Weight: 1})
}
