package export

import (
	"fmt"
	"image/color"
	"io"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/render/export/internal/blender"
	"backdraft/render/export/internal/vdb"
	"backdraft/render/internal/optics"
)

const (
	blenderFolder   = "blender"
	obstaclesFolder = blenderFolder + "/obstacles"
	blenderScript   = blenderFolder + "/import.py"
)

func blenderName(field solve.Field, frame int) string {
	if field == solve.Solid {
		return fmt.Sprintf("%s/solid_%04d.vdb", obstaclesFolder, frame)
	}
	return fmt.Sprintf("%s/smoke_%04d.vdb", blenderFolder, frame)
}

// obstacleFrames is how many volumes the Blender scene's obstacles take.
func (p plan) obstacleFrames() int {
	switch {
	case !p.showsObstacles():
		return 0
	case p.moving:
		return len(p.picked)
	}
	return 1
}

// blenderFiles lists what the format writes.
func (p plan) blenderFiles() []string {
	names := []string{blenderScript}
	for i := range p.picked {
		names = append(names, blenderName(solve.Smoke, i+1))
	}
	for i := range p.obstacleFrames() {
		names = append(names, blenderName(solve.Solid, i+1))
	}
	return names
}

// blenderSequence writes each picked step as the next frame, once its smoke and its velocity have both come.
type blenderSequence struct {
	*job
	waiting           map[solve.Field][]vdb.Grid
	frames, obstacles int // the volumes of each that are written
}

func (b *blenderSequence) take(f solve.Frame) error {
	index, picked := slices.BinarySearch(b.picked, f.Step)
	switch {
	case picked && f.Field == solve.Solid && index < b.obstacleFrames():
		if err := b.write(blenderName(solve.Solid, index+1), b.grids(f)); err != nil {
			return err
		}
		b.obstacles = index + 1
		return b.writeScript()
	case !picked || f.Field != solve.Smoke && f.Field != solve.Velocity:
		return nil
	}
	if b.waiting[f.Field] = b.grids(f); len(b.waiting) < 2 {
		return nil
	}
	defer clear(b.waiting)
	err := b.write(blenderName(solve.Smoke, index+1), slices.Concat(b.waiting[solve.Smoke], b.waiting[solve.Velocity]))
	if err != nil {
		return err
	}
	b.frames = index + 1
	return b.writeScript()
}

// writeScript follows every volume, so that however a run ends, the script opens just the frames that exist.
func (b *blenderSequence) writeScript() error {
	if b.frames == 0 {
		return nil
	}
	shot := b.shot()
	shot.Frames, shot.ObstacleFrames = b.frames, b.obstacles
	shot.Keyframes = slices.DeleteFunc(shot.Keyframes, func(frame int) bool { return frame > b.frames })
	return b.folder.frame(blenderScript, func(w io.Writer) error { return blender.WriteScript(w, shot) })
}

func (b *blenderSequence) write(name string, grids []vdb.Grid) error {
	cells, grids := blender.Upright(b.scene.Domain.Cells, grids...)
	return b.folder.frame(name, func(w io.Writer) error { return vdb.Write(w, cells, b.scene.Domain.CellSize(), grids...) })
}

// shot gives Blender the camera and the light that our own pictures have.
func (p plan) shot() blender.Shot {
	d, look := p.scene.Domain, p.scene.ShownLook()
	medium := optics.Of(look, d)
	_, backdrop := render.Colors(look)
	shot := blender.Shot{
		Frames: len(p.picked), FPS: p.FPS, SecondsPerFrame: float64(min(p.Every, d.Steps)) * d.Dt, ObstacleFrames: p.obstacleFrames(),
		Dimensions: d.Dim(), Channels: p.scene.Channels(),
		Extinction: medium.Extinction, Anisotropy: optics.Anisotropy, Density: medium.Density, Shading: medium.Shading,
		ToLight: turn(medium.ToLight), Lamp: medium.Lamp, Sky: medium.Sky, Backdrop: linear(backdrop),
	}
	for i, step := range p.picked {
		if p.keyframes[step] {
			shot.Keyframes = append(shot.Keyframes, i+1)
		}
	}
	// Blender blends its stops in linear light, so it gets more of them, up to its limit of 32.
	ramp := render.SmokeRamp(look, shot.Channels == 3, false)
	intervals := min(max(4*(len(ramp)-1), 1), 31)
	for i := range intervals + 1 {
		shot.Ramp = append(shot.Ramp, linear(ramp.At(float64(i)/float64(intervals))))
	}

	p.Slice = nil
	width, height := p.Size(d)
	shot.Pixels = [2]int{width, height}
	extent := append(d.Extent(), d.CellSize()) // A 2D field is one voxel deep.
	shot.Box = blender.Vector{extent[0], extent[2], extent[1]}
	eye, forward, right := r3.Vec{X: extent[0] / 2, Y: extent[1] / 2, Z: 2 * slices.Max(extent)}, r3.Vec{Z: -1}, r3.Vec{X: 1}
	if d.Dim() == 2 {
		view := render.Picture{Domain: d}.Fit(width, height)
		shot.ViewWidth, shot.Extinction = view.Right-view.Left, optics.SheetDepth*medium.Density/d.CellSize()
	} else {
		eye, forward, right, shot.ViewWidth = pose(p.Camera.Lens(d, width, height), float64(width), float64(height))
	}
	shot.Eye, shot.Forward, shot.Right = turn(eye), turn(forward), turn(right)
	shot.Eye[1] += extent[2]
	return shot
}

// pose finds where a lens is and how it is turned, and how wide its view is at a distance of 1.
func pose(lens render.Lens, width, height float64) (eye, forward, right r3.Vec, viewWidth float64) {
	vec := func(v []float64) r3.Vec { return r3.Vec{X: v[0], Y: v[1], Z: v[2]} }
	origin, middle := lens.Ray(width/2, height/2)
	_, edge := lens.Ray(width, height/2)
	forward = vec(middle)
	aside := r3.Sub(r3.Scale(1/r3.Dot(vec(edge), forward), vec(edge)), forward)
	return vec(origin), forward, r3.Unit(aside), 2 * r3.Norm(aside)
}

func turn(v r3.Vec) blender.Vector { return blender.Turn(v.X, v.Y, v.Z) }

func linear(c color.NRGBA) blender.Vector {
	return blender.Vector{optics.Linear(float64(c.R) / 255), optics.Linear(float64(c.G) / 255), optics.Linear(float64(c.B) / 255)}
}
