package plan

import (
	"math"
	"slices"

	"backdraft/adjoint/internal/sight"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// aim is a keyframe, with its target on the flow's grid.
type aim struct {
	scene.Keyframe
	target sight.Colors
}

// visible reports whether a transition aims at what is seen of the smoke.
func (tr *transition) visible() bool {
	return slices.ContainsFunc(tr.aims, func(a aim) bool { return a.Visible() })
}

// picture is an aim as a model sees it.
type picture struct {
	sight.Sight
	wanted sight.Colors
	weight float64
	// weigh returns what a miss is dotted with to give its squared norm.
	weigh func(miss []float32) []float32
}

// picture must be called before the tracers have been carried, while none have left.
func (m *model) picture(a aim, r level) picture {
	box := m.fine.box
	low, high := m.region.Corners(m.scene.Domain)
	p := picture{Sight: sight.Of(a.Keyframe, box, (high[0]-low[0])/float64(box[0])/slices.Max(m.scene.Domain.Extent()))}
	crop := m.region.crop(m.grid.Box, box, nil, nil)
	p.wanted = p.Outline(a.target.Map(crop.Apply))
	// Thick smoke hides from an opacity's derivative, so it is first brought to the right place by its density.
	if r.crude && p.Depth > 0 {
		p.Depth = 0
		for _, values := range p.wanted {
			for i, v := range values {
				values[i] = float32(-math.Log(1 - 0.9*float64(min(v, 1))))
			}
		}
	}
	// Smoke keeps its volume, so a target of another could only be met by losing tracers in a heap.
	if p.Depth == 0 {
		seen, _ := p.See(m.smokeAt(m.tracers.steps))
		if ratio := seen.Sum() / max(p.wanted.Sum(), 1e-20); ratio < 1 || r.crude && a.Visible() || !m.stage.leaks() {
			p.wanted.Scale(ratio)
		}
	}
	typical := p.wanted
	if !a.Visible() && !m.scene.Driven() {
		typical = m.smoke.Map(crop.Apply)
	}
	p.weight = a.Weight / m.aims[0].Weight / float64(len(m.aims)*len(m.moments)) / max(0.8*typical.Dot(typical), 1e-20)
	if p.wanted.Sum() == 0 { // The smoke is to vanish.
		p.weight = 10 / float64(p.Frame().Count())
	}
	switch {
	case r.blur > 0:
		p.weigh = m.blurred(p.Frame(), r.blur, min(m.far, 1))
	case p.Flat():
		p.weigh = m.blurred(p.Frame(), 0.06, 1)
	default:
		p.weigh = newDistance(m.wide).apply
	}
	return p
}

// blurred returns what a miss is dotted with to give its squared norm after a blur. Over a long way,
// a wide blur besides draws in the wisps that stray beyond the sharp one's reach.
func (m *model) blurred(frame lattice.Box, blur, far float64) func(miss []float32) []float32 {
	sharp := lattice.Blur(frame, blur*math.Sqrt2*float64(slices.Max(m.fine.box)))
	if far == 0 {
		return sharp.Apply
	}
	few := m.region.cells(m.scene.Domain, 24)
	for axis, n := range frame {
		if n == 1 {
			few[axis] = 1
		}
	}
	down := wholeDomain(len(few)).crop(frame, few, nil, nil)
	up, wide, share := down.Transpose(), lattice.Blur(few, 2.5), 10*far*float64(frame.Count())/float64(few.Count())
	return func(miss []float32) []float32 {
		weighed := sharp.Apply(miss)
		lattice.AddScaled(weighed, float32(share), up.Apply(wide.Apply(down.Apply(miss))))
		return weighed
	}
}

// heldSteps lists the tracers' steps at which the smoke is compared: a few through the hold, or the last alone.
func (tr *transition) heldSteps(r level) (steps []int) {
	first := max(r.steps*(tr.steps-tr.hold)/tr.steps, 1)
	parts := min((r.steps-first+2)/3, 6)
	for part := range parts {
		steps = append(steps, first+part*(r.steps-first)/parts)
	}
	return append(steps, r.steps)
}

// spread returns the blur of the tracers' smoke, which is its own adjoint. It stands for diffusion, and keeps
// an opacity from seeing the gaps between tracers.
func (m *model) spread() func([]float32) []float32 {
	low, high := m.region.Corners(m.scene.Domain)
	variance := 2 * m.domain().Diffusivity * m.seconds() * math.Pow(float64(m.fine.box[0])/(high[0]-low[0]), 2)
	if m.visible() {
		variance += 0.1 // Gaps between the tracers are not gaps in the smoke.
	}
	if variance == 0 {
		return func(smoke []float32) []float32 { return smoke }
	}
	return lattice.Blur(m.fine.box, min(math.Sqrt(variance), float64(slices.Max(m.fine.box)))).Apply
}

func (m *model) layer(color int) layer {
	if len(m.smoke) == 1 {
		return amount
	}
	return layer(color)
}

func (m *model) smokeAt(step int) (smoke sight.Colors) {
	for color := range m.smoke {
		smoke = append(smoke, m.blur(m.deposit(m.fine, step, m.layer(color))))
	}
	return smoke
}

// match is how far the smoke that the tracers make is from the targets.
func (m *model) match() (loss float64, pulls func() []pullFunc) {
	adjoints := make([][]func() sight.Colors, len(m.moments))
	for i, step := range m.moments {
		smoke := m.smokeAt(step)
		for _, p := range m.pictures {
			miss, adjoint := p.See(smoke)
			miss.Add(-1, p.wanted)
			weighed := miss.Map(p.weigh)
			loss += p.weight * miss.Dot(weighed)
			adjoints[i] = append(adjoints[i], func() sight.Colors {
				weighed.Scale(2 * p.weight)
				return adjoint(weighed)
			})
		}
	}
	return loss, func() (pulls []pullFunc) {
		for i, step := range m.moments {
			bySmoke := adjoints[i][0]()
			for _, adjoint := range adjoints[i][1:] {
				bySmoke.Add(1, adjoint())
			}
			for color, by := range bySmoke {
				pulls = append(pulls, depositAdjoint(m.fine, step, m.layer(color), m.blur(by)))
			}
		}
		return pulls
	}
}
