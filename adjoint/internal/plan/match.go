package plan

import (
	"math"
	"slices"

	"backdraft/adjoint/internal/sight"
	"backdraft/adjoint/internal/stack"
	"backdraft/adjoint/internal/tracer"
	"backdraft/shaders"
	"backdraft/shaders/gpu"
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

// heldSteps lists the tracers' steps at which the smoke is compared: a few through the hold, or the last alone.
func (tr *transition) heldSteps(r level) (steps []int) {
	first := max(r.steps*(tr.steps-tr.hold)/tr.steps, 1)
	parts := min((r.steps-first+2)/3, stack.Lanes-1)
	for part := range parts {
		steps = append(steps, first+part*(r.steps-first)/parts)
	}
	return append(steps, r.steps)
}

// match is the term for how far the smoke that the tracers make is from the targets.
type match struct {
	canvas         *tracer.Canvas
	diffusion      *stack.Map // is its own adjoint; nil for none
	smoke, bySmoke *stack.Stack
	pictures       []*picture
}

// picture is an aim as a model sees it.
type picture struct {
	variant       shaders.Defines
	args          []gpu.Arg
	norm          norm
	miss, weighed *stack.Stack
	loss          stack.Sums
}

func (m *model) newMatch(r level) *match {
	t := &match{canvas: m.tracers.NewCanvas(m.layout.cellsOver(m.fine), len(m.smoke), m.moments)}
	t.bySmoke = m.owner.New(t.canvas.Shape())
	low, high := m.region.Corners(m.scene.Domain)
	variance := 2 * m.domain().Diffusivity * m.seconds() * math.Pow(float64(m.fine[0])/(high[0]-low[0]), 2)
	if m.visible() {
		variance += 0.1 // Gaps between the tracers are not gaps in the smoke.
	}
	if variance > 0 {
		t.diffusion = m.owner.NewMap(t.canvas.Shape(), lattice.Blur(m.fine, min(math.Sqrt(variance), float64(slices.Max(m.fine)))))
	}
	for _, a := range m.aims {
		t.pictures = append(t.pictures, m.newPicture(a, r, t.canvas.Shape()))
	}
	return t
}

func (m *model) newPicture(a aim, r level, smoke stack.Shape) *picture {
	low, high := m.region.Corners(m.scene.Domain)
	view := sight.Of(a.Keyframe, m.fine, (high[0]-low[0])/float64(m.fine[0])/slices.Max(m.scene.Domain.Extent()))
	crop := m.region.crop(m.grid.Box, m.fine, nil, nil)
	wanted := view.Outline(a.target.Map(crop.Apply))
	// Thick smoke hides from an opacity's derivative, so it is first brought to the right place by its density.
	if r.byDensity && view.Depth > 0 {
		view.Depth = 0
		for _, values := range wanted {
			for i, v := range values {
				values[i] = float32(-math.Log(1 - 0.9*float64(min(v, 1))))
			}
		}
	}
	seen := stack.Shape{Box: view.Frame(), Parts: smoke.Parts, Groups: smoke.Groups}
	p := &picture{}
	if view.AnyColor && smoke.Parts > 1 {
		p.variant, seen.Parts = shaders.Defines{"MERGED": 1}, 1
	}
	// Smoke keeps its volume, so a target of another could only be met by losing tracers in a heap.
	ratio := m.lastMass(seen.Parts) / max(wanted.Sum(), 1e-20)
	if view.Depth == 0 && (ratio < 1 || r.byDensity && a.Visible() || !m.layout.leaks()) {
		wanted.Scale(ratio)
	}
	typical := wanted
	if !a.Visible() && !m.scene.Driven() {
		typical = m.smoke.Map(crop.Apply)
	}
	weight := a.Weight / m.aims[0].Weight / float64(len(m.aims)*len(m.moments)) / max(0.8*typical.Dot(typical), 1e-20)
	if wanted.Sum() == 0 { // The smoke is to vanish.
		weight = 10 / float64(seen.Box.Count())
	}
	p.norm, p.miss, p.loss = m.newNorm(seen, r.blur, weight), m.owner.New(seen), m.owner.NewSums(seen)
	p.args = []gpu.Arg{
		m.owner.Constant(seen.Box, wanted[:seen.Parts]).In("wanted"), gpu.Float("depth", view.Depth),
		gpu.Int("smokeCells", m.fine...), gpu.Int("frame", seen.Box...), gpu.Int("moments", len(m.moments)),
	}
	return p
}

// lastMass is the sum over some colours of the smoke at the end, if none leaves the box.
func (m *model) lastMass(colours int) (total float64) {
	for _, s := range m.seeds {
		mass := float64(s.Mass) * math.Pow(m.tracers.Lasting, float64(m.tracers.Steps-s.Step))
		if colours > 1 {
			mass *= float64(s.Tint[0] + s.Tint[1] + s.Tint[2])
		}
		total += mass
	}
	return total
}

func (t *match) measure() (sums []*stack.Stack) {
	t.smoke = t.diffusion.Apply(t.canvas.Splat())
	for _, p := range t.pictures {
		p.miss.Compute("plan_miss", p.variant, append(p.args, t.smoke.In("smoke"))...)
		p.weighed = p.norm.weigh(p.miss)
		sums = append(sums, p.loss.Dot(p.miss, p.weighed))
	}
	return sums
}

func (t *match) pull() {
	for i, p := range t.pictures {
		t.bySmoke.Compute("plan_miss_adjoint", p.variant, append(p.args,
			t.smoke.In("smoke"), p.miss.In("miss"), p.weighed.In("weighed"), t.bySmoke.In("before"), gpu.Bool("first", i == 0))...)
	}
	t.canvas.Pull(t.diffusion.Apply(t.bySmoke))
}
