package paint

import (
	"context"
	"slices"

	"backdraft/assets/array"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

// MaskCells returns what the footage's mask hides of each cell, or nil if there is none.
func MaskCells(s *scene.Scene) (*array.Array, error) {
	if s.Footage == nil || s.Footage.Mask == nil {
		return nil, nil
	}
	alone := *s
	alone.Obstacles = nil
	return alone.MaskOn(context.Background(), s.Domain.Cells[0], s.Domain.Cells[1], 0)
}

func (b Brush) onMask(s *scene.Scene) (layer, error) {
	under, err := MaskCells(s)
	if under == nil {
		under = array.OnCells(s.Domain.Cells, 1)
	}
	return func(s *scene.Scene, mask *array.Array) (document.Slot, error) {
		values, touched := b.blend(under, mask)
		if !touched {
			return document.Slot{}, ErrUntouched
		}
		s.Footage.Mask = region(values)
		return document.Slot{}, nil
	}, err
}

// onKept gives a stroke to each obstacle that it touches. The eraser reaches every kept part.
func (b Brush) onKept(s *scene.Scene) (layer, error) {
	bodies, err := b.bodies(s)
	if err != nil {
		return nil, err
	}
	kept := make([]*array.Array, len(bodies))
	for i, obstacle := range s.Obstacles {
		if kept[i] = array.OnCells(s.Domain.Cells, 1); obstacle.Body.Keep != nil {
			if kept[i], err = obstacle.Body.Keep.On(s.Domain, s.Domain.Cells); err != nil {
				return nil, err
			}
		}
	}
	return func(s *scene.Scene, mask *array.Array) (painted document.Slot, err error) {
		err = ErrUntouched
		for i, under := range bodies {
			own := under.back.Apply(mask)
			if values, touched := b.blend(kept[i], own); touched && (b.Erase || overlap(under.cover, own)) {
				s.Obstacles[i].Body.Keep, painted, err = region(values), document.Slot{Kind: document.Obstacle, Index: i}, nil
			}
		}
		return painted, err
	}, nil
}

// region is nil once it has all been erased.
func region(values *array.Array) *scene.Shape {
	if slices.Max(values.Data) < 1e-3 {
		return nil
	}
	return scene.Painted(values)
}
