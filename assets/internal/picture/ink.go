package picture

import (
	"math"
	"slices"
)

// inked turns contrast with the paper into coverage. It returns nil if nothing stands out.
func (p plane) inked(noise float64, lossy bool) *Mask {
	peak := float64(slices.Max(p.values))
	if peak <= noise {
		return nil
	}
	mask := &Mask{p.width, p.height, make([]uint8, len(p.values))}
	for i, v := range p.values {
		mask.Cover[i] = uint8(math.Round(255 * max(float64(v)-noise, 0) / (peak - noise)))
	}
	return mask
}
