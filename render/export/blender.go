package export

import (
	"cmp"
	"fmt"
	"image/color"
	"io"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/render/export/internal/blender"
	"backdraft/render/export/internal/vdb"
	"backdraft/render/internal/optics"
	"backdraft/sim/scene"
)

const (
	blenderFolder   = "blender"
	obstaclesFolder = blenderFolder + "/obstacles"
	blenderScript   = blenderFolder + "/import.py"
)

// firstBlenderFrame is 1 unless the options say, as Blender's timeline starts there.
func (p plan) firstBlenderFrame() int { return *cmp.Or(p.FirstFrame, new(1)) }

// blenderName is for the frame with an index in picked.
func (p plan) blenderName(field solve.Field, index int) string {
	frame := p.firstBlenderFrame() + index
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
		names = append(names, p.blenderName(solve.Smoke, i))
	}
	for i := range p.obstacleFrames() {
		names = append(names, p.blenderName(solve.Solid, i))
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
		if err := b.write(b.blenderName(solve.Solid, index), b.grids(f)); err != nil {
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
	err := b.write(b.blenderName(solve.Smoke, index), slices.Concat(b.waiting[solve.Smoke], b.waiting[solve.Velocity]))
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
	cells, grids := blender.Upright(b.scene.Domain.Cells, b.blenderCorner(), grids...)
	return b.folder.frame(name, func(w io.Writer) error { return vdb.Write(w, cells, b.scene.Domain.CellSize(), grids...) })
}

// shot gives Blender the camera and the light that our own pictures have.
func (p plan) shot() blender.Shot {
	d, look := p.scene.Domain, p.scene.ShownLook()
	medium := optics.Of(look, d)
	_, backdrop := render.Colors(look)
	shot := blender.Shot{
		Frames: len(p.picked), FirstFrame: p.firstBlenderFrame(), FPS: p.FPS, SecondsPerFrame: float64(min(p.Every, d.Steps)) * d.Dt,
		ObstacleFrames: p.obstacleFrames(), Corner: p.blenderCorner(), Voxel: d.CellSize(),
		Dimensions: d.Dim(), Channels: p.scene.Channels(),
		Extinction: medium.Extinction, Anisotropy: optics.Anisotropy, Density: medium.Density, Shading: medium.Shading,
		ToLight: turn(medium.ToLight), Lamp: medium.Lamp, Sky: medium.Sky, Backdrop: linear(backdrop),
	}
	if p.Loop {
		shot.Loops = 1
	}
	for i, step := range p.picked {
		if p.keyframes[step] {
			shot.Keyframes = append(shot.Keyframes, shot.FirstFrame+i)
		}
	}
	// Blender blends its stops in linear light, so it gets more of them, up to its limit of 32.
	ramp := render.SmokeRamp(look, shot.Channels == 3, false)
	intervals := min(max(4*(len(ramp)-1), 1), 31)
	for i := range intervals + 1 {
		shot.Ramp = append(shot.Ramp, linear(ramp.At(float64(i)/float64(intervals))))
	}

	p.Slice = nil
	width, height := p.SizeFor(p.scene)
	extent := append(d.Extent(), d.CellSize()) // A 2D field is one voxel deep.
	shot.Pixels, shot.Box = [2]int{width, height}, blender.Vector{extent[0], extent[2], extent[1]}
	if d.Dim() == 2 {
		shot.Extinction = optics.SheetDepth * medium.Density / d.CellSize()
	}
	steps := p.picked[:1]
	if camera := p.camera(p.scene); camera != nil && camera.Moves() {
		steps = p.picked
	}
	for _, step := range steps {
		at := p.pinhole(step)
		view := blender.View{Eye: turn(at.Eye), Forward: turn(at.Forward), Right: turn(at.Right), Width: at.Spread, Shift: at.Shift}
		floats.Add(view.Eye[:], shot.Corner[:])
		view.Eye[1] += extent[2]
		shot.Views = append(shot.Views, view)
	}
	return shot
}

// pinhole is the camera of a step's picture. In 2D its spread is the picture's width.
func (p plan) pinhole(step int) scene.Pinhole {
	d := p.scene.Domain
	if d.Dim() == 3 {
		return p.lens(step).Pinhole()
	}
	view := render.Picture{Domain: d}.Fit(p.SizeFor(p.scene))
	eye := r3.Vec{X: (view.Left + view.Right) / 2, Y: (view.Bottom + view.Top) / 2, Z: 2 * slices.Max(d.Extent())}
	return scene.Pinhole{Eye: eye, Forward: r3.Vec{Z: -1}, Right: r3.Vec{X: 1}, Spread: view.Right - view.Left}
}

// blenderCorner is the box's lower corner in Blender. A scene that has a place in a set keeps it, as a glTF would:
// its point (x, y, z) is at (x, −z, y). Any other stands in the corner of Blender's axes.
func (p plan) blenderCorner() blender.Vector {
	s := p.scene
	inSet := func(o scene.Shape) bool { return o.Place != "" }
	if s.Domain.Origin == nil && len(s.Cameras) == 0 && !slices.ContainsFunc(s.Obstacles, inSet) {
		return blender.Vector{}
	}
	corner, depth := s.Domain.Corner(), append(s.Domain.Extent(), s.Domain.CellSize())[2]
	return blender.Turn(corner[0], corner[1], corner[2]+depth)
}

func turn(v r3.Vec) blender.Vector { return blender.Turn(v.X, v.Y, v.Z) }

func linear(c color.NRGBA) blender.Vector {
	return blender.Vector{optics.Linear(float64(c.R) / 255), optics.Linear(float64(c.G) / 255), optics.Linear(float64(c.B) / 255)}
}
