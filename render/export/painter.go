package export

import (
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

	solid      *array.Array
	target     *array.Array
	targetStep int
}

func (p *painter) paint(f solve.Frame, colors render.Range, transparent bool) (*image.NRGBA, error) {
	d := p.scene.Domain
	if err := p.loadShapes(f.Step); err != nil {
		return nil, err
	}
	picture := render.Picture{
		Domain: d, Look: p.scene.Look, Frame: f, Range: colors, Glyphs: p.Glyphs,
		Solid: p.solid, Slice: p.Slice, Transparent: transparent, Legend: p.Legend,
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

// loadShapes finds the obstacles, and the smoke's first keyframe at or after a step.
func (p *painter) loadShapes(step int) (err error) {
	s := p.scene
	if p.solid == nil {
		if p.solid, err = s.SolidOn(s.Domain.Cells); err != nil {
			return err
		}
	}
	next := -1
	for i, k := range s.Keyframes {
		if p.Targets && k.Shape != nil && k.Step >= step && (next < 0 || k.Step < s.Keyframes[next].Step) {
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
	if p.volume != nil {
		p.volume.Close()
	}
}
