package paint

import (
	"slices"

	"backdraft/assets/array"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/pose"
)

// body is an obstacle before a stroke.
type body struct {
	cover *array.Array
	back  pose.Motion // from where it stands at the brush's step, to its shape
}

func (b Brush) bodies(s *scene.Scene) (bodies []body, err error) {
	for i := range s.Obstacles {
		cover, err := s.CoverOn(&s.Obstacles[i], s.Domain.Cells)
		if err != nil {
			return nil, err
		}
		bodies = append(bodies, body{cover, pose.Of(s.Domain, s.Obstacles[i].Body, pose.Centroid(s.Domain, cover), b.Step).Inverse()})
	}
	return bodies, nil
}

func (b Brush) onObstacles(s *scene.Scene) (layer, error) {
	bodies, err := b.bodies(s)
	return func(s *scene.Scene, mask *array.Array) (document.Slot, error) {
		if b.Erase {
			return document.Slot{}, b.eraseObstacles(s, bodies, mask)
		}
		return b.addObstacle(s, bodies, mask)
	}, err
}

// addObstacle joins a stroke to the first painted obstacle that it touches, and leaves the others their own form.
func (b Brush) addObstacle(s *scene.Scene, bodies []body, mask *array.Array) (document.Slot, error) {
	if mask.Sum() == 0 {
		return document.Slot{}, ErrUntouched
	}
	for i, under := range bodies {
		if s.Obstacles[i].Values == nil {
			continue
		}
		if own := under.back.Apply(mask); overlap(under.cover, own) {
			values, _ := b.blend(under.cover, own)
			repaint(&s.Obstacles[i], values)
			return document.Slot{Kind: document.Obstacle, Index: i}, nil
		}
	}
	return document.AddObstacle(s, *scene.Painted(mask)), nil
}

func (b Brush) eraseObstacles(s *scene.Scene, bodies []body, mask *array.Array) error {
	err := ErrUntouched
	for i, under := range slices.Backward(bodies) {
		values, touched := b.blend(under.cover, under.back.Apply(mask))
		if !touched {
			continue
		}
		err = nil
		if repaint(&s.Obstacles[i], values); slices.Max(values.Data) < 1e-3 {
			document.RemoveObstacle(s, i)
		}
	}
	return err
}

func repaint(obstacle *scene.Shape, values *array.Array) {
	painted := scene.Painted(values)
	painted.Body = obstacle.Body
	*obstacle = *painted
}

func overlap(a, b *array.Array) bool {
	for i, v := range a.Data {
		if v > 0 && b.Data[i] > 0 {
			return true
		}
	}
	return false
}
