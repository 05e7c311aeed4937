package picture

import (
	"math"
	"slices"
)

const (
	mostMargin = 0.4   // of the ink's contrast, that may be put down to noise
	ringing    = 0.12  // of the ink's contrast, that lossy compression leaves beside an edge
	faintest   = 0.12  // of the strongest ink's contrast; anything less is a stain on the paper
	leastInk   = 0.015 // of all the ink, that one shade must make up to count
	inkBins    = 40    // from the paper to the strongest ink
)

// around returns the least and the greatest value among a pixel's neighbours.
func (p plane) around(x, y int) (least, most float64) {
	low, high := uint16(math.MaxUint16), uint16(0)
	for j := max(y-1, 0); j < min(y+2, p.height); j++ {
		for i := max(x-1, 0); i < min(x+2, p.width); i++ {
			if v := p.values[j*p.width+i]; i != x || j != y {
				low, high = min(low, v), max(high, v)
			}
		}
	}
	return float64(low), float64(high)
}

// strongest is the contrast of the darkest ink, which a few specks of dust do not set. Otsu's threshold parts ink from paper.
func (p plane) strongest() float64 {
	counts := make([]float64, int(slices.Max(p.values))+1)
	var total float64
	for _, v := range p.values {
		counts[v]++
		total += float64(v)
	}
	all := float64(len(p.values))
	var below, sum, best float64
	inked := all
	for v, count := range counts[:len(counts)-1] {
		below, sum = below+count, sum+count*float64(v)
		gap := (total-sum)/(all-below) - sum/below
		if spread := below * (all - below) * gap * gap; spread > best {
			best, inked = spread, all-below
		}
	}
	v := len(counts) - 1
	for above := counts[v]; above < 0.05*inked; above += counts[v] {
		v--
	}
	return max(float64(v), 1)
}

// inkLevel is the contrast from which a pixel is wholly covered: that of the palest ink which fills
// some even area. So every colour of a logo counts in full, while a blurred or soft edge stays soft.
func (p plane) inkLevel(noise float64, lossy bool) float64 {
	top := p.strongest()
	uneven := 2*noise + 0.06*top
	if lossy {
		uneven += ringing * top
	}
	var counts, sums [inkBins + 3]float64
	inked := 0.0
	for i, value := range p.values {
		v := float64(value)
		if v < faintest*top/2 {
			continue
		}
		inked += min(v/top, 1)
		if least, most := p.around(i%p.width, i/p.width); max(most, v)-min(least, v) <= uneven {
			bin := min(int(v/top*inkBins+0.5), inkBins+1)
			counts[bin]++
			sums[bin] += v
		}
	}
	window := func(of []float64, bin int) float64 { return of[bin-1] + of[bin] + of[bin+1] }
	valley := math.Inf(1)
	for bin := 1 + int(math.Floor(faintest*inkBins/2)); bin <= inkBins; bin++ {
		count := window(counts[:], bin)
		valley = min(valley, count)
		level := window(sums[:], bin) / count
		if count > max(3*valley, leastInk*inked) && count >= window(counts[:], bin+1) && level > max(faintest*top, noise) {
			return level
		}
	}
	return top
}

// inked turns contrast into coverage. The same margin is taken off both ends, so an edge stays where it is.
func (p plane) inked(level, noise float64, lossy bool) *Mask {
	margin := noise
	if lossy {
		margin = max(margin, ringing*p.strongest())
	}
	margin = min(margin, mostMargin*level)
	mask := &Mask{Width: p.width, Height: p.height, Cover: make([]uint8, len(p.values))}
	for i, value := range p.values {
		v := float64(value)
		if v <= margin {
			continue
		}
		least, most := p.around(i%p.width, i/p.width)
		if most <= margin && v < level-margin && margin > 0 {
			continue // a lone grain
		}
		full := level
		if least < level/2 && most > level+2*margin {
			full = most // On an edge, a pixel is a part of the ink beside it.
		}
		mask.Cover[i] = uint8(255*min((v-margin)/(full-2*margin), 1) + 0.5)
	}
	return mask
}
