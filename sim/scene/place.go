package scene

import "backdraft/assets/shape"

// Bounds returns the corners of the shape's bounding box as it is placed in the domain.
func (s *Shape) Bounds(d Domain) (low, high []float64, err error) {
	source, err := s.Source()
	if err != nil {
		return nil, nil, err
	}
	return source.Bounds(d.grid(d.Cells), s.placement())
}

// Move shifts the shape by an offset in world units.
func (s *Shape) Move(d Domain, offset []float64) error {
	return s.replace(d, func(p shape.Placement) shape.Placement {
		for axis := range p.Center {
			p.Center[axis] += offset[axis]
		}
		return p
	})
}

// Scale enlarges the shape by a factor, about the middle of its bounding box.
func (s *Shape) Scale(d Domain, factor float64) error {
	return s.replace(d, func(p shape.Placement) shape.Placement { return scaled(p, p.Center, factor) })
}

func (s *Shape) replace(d Domain, change func(shape.Placement) shape.Placement) error {
	source, err := s.Source()
	if err != nil {
		return err
	}
	p, err := explicit(source, d.grid(d.Cells), s.placement())
	if err != nil {
		return err
	}
	p = change(p)
	s.Center, s.Size, s.Depth = p.Center, p.Size, p.Depth
	return nil
}

// explicit spells out a placement's defaults. Depth is set only where it has an effect.
func explicit(source shape.Source, grid shape.Grid, p shape.Placement) (shape.Placement, error) {
	out := shape.Placement{Center: make([]float64, len(grid.Cells)), Invert: p.Invert, Rotate: p.Rotate}
	p.Rotate = nil // Size is measured before the shape is turned.
	low, high, err := source.Bounds(grid, p)
	if err != nil {
		return p, err
	}
	sized := len(low)
	if len(low) == 3 {
		depth := high[2] - low[2]
		p.Depth = 2 * depth
		if deepLow, deepHigh, err := source.Bounds(grid, p); err == nil && deepHigh[2]-deepLow[2] > 1.5*depth {
			out.Depth, sized = depth, 2
		}
	}
	for axis := range low {
		out.Center[axis] = (low[axis] + high[axis]) / 2
		if axis < sized {
			out.Size = max(out.Size, high[axis]-low[axis])
		}
	}
	return out, nil
}

func scaled(p shape.Placement, pivot []float64, factor float64) shape.Placement {
	center := make([]float64, len(p.Center))
	for axis := range center {
		center[axis] = pivot[axis] + factor*(p.Center[axis]-pivot[axis])
	}
	p.Center, p.Size, p.Depth = center, factor*p.Size, factor*p.Depth
	return p
}
