package export

import (
	"cmp"
	"image"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/render"
	"backdraft/render/internal/ink"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
)

// painter draws a scene's frames as the options ask.
type painter struct {
	plan
	dev    *gpu.Device
	volume *render.Volume

	solids     *reel // the obstacles at each step, or at the first if they stand still
	velocities *reel // at the cells' centres, if any picture shows motion
	target     *array.Array
	targetStep int
}

// take keeps the obstacles and the motion of a step, since its pictures are drawn later.
func (p *painter) take(f solve.Frame) error {
	switch {
	case f.Field == solve.Solid && p.drawsObstacles() && (p.moving || f.Step == p.first):
		return p.solids.put(f.Step, f.Cells)
	case f.Field == solve.Velocity && p.showsMotion() && p.picks(f.Step):
		return p.velocities.put(f.Step, render.Centered(f))
	}
	return nil
}

func (p *painter) solidAt(step int) (*array.Array, error) {
	if !p.moving {
		step = p.first
	}
	if !p.solids.has(step) {
		return nil, nil
	}
	return p.solids.get(step)
}

func (p *painter) picture(f solve.Frame, colors render.Range, transparent bool) (render.Picture, error) {
	d := p.scene.Domain
	solid, err := p.solidAt(f.Step)
	err = cmp.Or(err, p.loadTarget(f.Step))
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
	return picture, err
}

// lens is what a volume is seen through at a step.
func (p plan) lens(step int) render.Lens {
	width, height := p.SizeFor(p.scene)
	if camera := p.camera(p.scene); camera != nil {
		return render.Through(camera.At(p.scene.Domain, step), p.scene.Domain, width, height)
	}
	return p.Camera.Lens(p.scene.Domain, width, height)
}

func (p *painter) renderer() *render.Volume {
	if p.volume == nil {
		p.volume = render.NewVolume(p.dev)
	}
	return p.volume
}

func (p *painter) layers(f solve.Frame, colors render.Range) (*render.Layers, error) {
	picture, err := p.picture(f, colors, true)
	if err != nil {
		return nil, err
	}
	passes, steps := render.Passes{Light: p.Passes, Depth: p.Passes}, p.stepsToNext(f.Step)
	if p.showsMotion() {
		passes.Moves = array.OnCells(p.scene.Domain.Cells, p.scene.Domain.Dim())
	}
	if p.velocities.has(f.Step) {
		velocity, err := p.velocities.get(f.Step)
		if err != nil {
			return nil, err
		}
		lattice.AddScaled(passes.Moves.Data, float32(float64(steps)*p.scene.Domain.Dt), velocity.Data)
	}
	if p.isVolume(p.scene.Domain) {
		passes.Next = p.lens(f.Step + steps)
		return p.renderer().DrawLayers(picture, p.lens(f.Step), passes)
	}
	width, height := p.SizeFor(p.scene)
	return render.DrawLayers(width, height, picture, passes), nil
}

func (p *painter) paint(f solve.Frame, colors render.Range, transparent bool) (*image.NRGBA, error) {
	picture, err := p.picture(f, colors, transparent)
	if err != nil {
		return nil, err
	}
	width, height := p.SizeFor(p.scene)
	dst := image.NewNRGBA(image.Rect(0, 0, width, height))
	if p.isVolume(p.scene.Domain) {
		_, err := p.renderer().DrawThrough(dst, picture, p.lens(f.Step))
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
	p.velocities.empty()
	if p.volume != nil {
		p.volume.Close()
	}
}
