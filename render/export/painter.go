package export

import (
	"cmp"
	"image"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/render"
	"backdraft/render/internal/ink"
	"backdraft/shaders/gpu"
)

// painter draws a scene's frames as the options ask.
type painter struct {
	plan
	dev    *gpu.Device
	volume *render.Volume

	solids     *reel // the obstacles at each step, or at step 0 if they stand still
	target     *array.Array
	targetStep int
}

// take keeps the obstacles of a step, since its pictures are drawn later.
func (p *painter) take(f solve.Frame) error {
	if f.Field != solve.Solid || !p.drawsObstacles() || f.Step > 0 && !p.moving {
		return nil
	}
	return p.solids.put(f.Step, f.Cells)
}

func (p *painter) solidAt(step int) (*array.Array, error) {
	if !p.moving {
		step = 0
	}
	if !p.solids.has(step) {
		return nil, nil
	}
	return p.solids.get(step)
}

func (p *painter) paint(f solve.Frame, colors render.Range, transparent bool) (*image.NRGBA, error) {
	d := p.scene.Domain
	solid, err := p.solidAt(f.Step)
	if err = cmp.Or(err, p.loadTarget(f.Step)); err != nil {
		return nil, err
	}
	picture := render.Picture{
		Domain: d, Look: p.scene.ShownLook(), Frame: f, Range: colors, Glyphs: p.Glyphs,
		Solid: solid, Slice: p.Slice, Transparent: transparent, Legend: p.Legend,
	}
	if f.Field == solve.Solid {
		picture.Solid = nil
	}
	if p.target != nil && f.Field != solve.Target {
		picture.Outlines = []render.Outline{render.TargetOutline(p.target)}
	}
	width, height := p.Size(d)
	dst := image.NewNRGBA(image.Rect(0, 0, width, height))
	if p.isVolume(d) {
		if p.volume == nil {
			p.volume = render.NewVolume(p.dev)
		}
		_, err := p.volume.Draw(dst, picture, *p.Camera)
		return dst, err
	}
	render.Draw(dst, picture, render.View{})
	if !transparent {
		_, backdrop := render.Colors(p.scene.Look)
		ink.Flatten(dst, backdrop)
	}
	return dst, nil
}

// loadTarget finds the smoke's first keyframe at or after a step.
func (p *painter) loadTarget(step int) (err error) {
	s := p.scene
	next := -1
	for i, k := range s.Keyframes {
		if p.Targets && k.Shape != nil && k.Step+k.Hold >= step && (next < 0 || k.Step < s.Keyframes[next].Step) {
			next = i
		}
	}
	if next < 0 {
		p.target = nil
	} else if p.target == nil || p.targetStep != s.Keyframes[next].Step {
		p.targetStep = s.Keyframes[next].Step
		p.target, err = s.TargetOn(next, s.Domain.Cells)
	}
	return err
}

func (p *painter) close() {
	p.solids.empty()
	if p.volume != nil {
		p.volume.Close()
	}
}
