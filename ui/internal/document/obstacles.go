package document

import (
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
