package export

import (
	"cmp"
	"fmt"
	"reflect"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/render"
	"backdraft/render/export/internal/seam"
	"backdraft/sim/lattice"
)

const leastLoop = 4 // frames

// blendSteps is how long a loop takes to return to what was simulated: most of its length, or if it can, until its first keyframe.
func (p plan) blendSteps() int {
	length := p.last - p.first
	steps := length * 3 / 4
	for _, k := range p.scene.Keyframes {
		if k.Step > p.first {
			steps = min(steps, k.Step-p.first)
		}
	}
	return max(steps, length/3)
}

// blends reports whether a loop needs a step to hide its seam.
func (p plan) blends(step int) bool {
	return p.Loop && (step == p.last || step >= p.first && step <= p.first+p.blendSteps())
}

// loop holds all of a replay's frames, since its first ones depend on its last.
type loop struct {
	*job
	frames *reel
	held   map[heldKey]heldFrame
	count  int // of the arrays on the reel
}

type heldKey struct {
	field solve.Field
	step  int
}

// heldFrame has the places of a frame's arrays on the reel.
type heldFrame struct {
	places []int
	faces  bool
}

func (j *job) newLoop() *loop {
	return &loop{job: j, frames: newReel(j.folder.dir), held: map[heldKey]heldFrame{}}
}

func (l *loop) hold(f solve.Frame) error {
	if !l.picks(f.Step) && f.Step != l.last && (f.Field != solve.Velocity || !l.blends(f.Step)) {
		return nil
	}
	held := heldFrame{faces: f.Faces != nil}
	for _, a := range arraysOf(f) {
		if err := l.frames.put(l.count, a); err != nil {
			return err
		}
		held.places = append(held.places, l.count)
		l.count++
	}
	l.held[heldKey{f.Field, f.Step}] = held
	return nil
}

func arraysOf(f solve.Frame) []*array.Array {
	if f.Faces != nil {
		return f.Faces
	}
	return []*array.Array{f.Cells}
}

// get returns an empty frame where the replay gave none.
func (l *loop) get(field solve.Field, step int) (f solve.Frame, err error) {
	f.Field, f.Step = field, step
	held := l.held[heldKey{field, step}]
	for _, place := range held.places {
		a, err := l.frames.get(place)
		switch {
		case err != nil:
			return f, err
		case held.faces:
			f.Faces = append(f.Faces, a)
		default:
			f.Cells = a
		}
	}
	return f, nil
}

func (l *loop) has(field solve.Field, step int) bool {
	return l.held[heldKey{field, step}].places != nil
}

// ends returns a field's arrays at the loop's first step and at its last.
func (l *loop) ends(field solve.Field) (first, last []*array.Array, err error) {
	from, err := l.get(field, l.first)
	if err != nil {
		return nil, nil, err
	}
	to, err := l.get(field, l.last)
	return arraysOf(from), arraysOf(to), err
}

// begin returns the blend, and the remainder of each field that the flow carries.
func (l *loop) begin() (*seam.Blend, map[solve.Field][]*array.Array, error) {
	first, last, err := l.ends(solve.Smoke)
	if err != nil {
		return nil, nil, err
	}
	blend := seam.New(l.grid(), first[0], last[0], l.blendSteps())
	remainders := map[solve.Field][]*array.Array{}
	for _, field := range l.replayed() {
		if !isCarried(field) || !l.has(field, l.first) || !l.has(field, l.last) {
			continue
		}
		first, last, err := l.ends(field)
		if err != nil {
			return nil, nil, err
		}
		for i := range first {
			remainders[field] = append(remainders[field], blend.Remainder(first[i], last[i]))
		}
	}
	return blend, remainders, nil
}

// deliverAll hides the seam, and writes the frames.
func (l *loop) deliverAll() error {
	changes, err := l.hideSeam()
	if err != nil {
		return err
	}
	times := l.evenTimes(changes)
	changes = changeMeter{}
	for i, step := range l.picked {
		err := l.deliverStep(step, func(f solve.Frame) (_ solve.Frame, err error) {
			if times != nil && isCarried(f.Field) {
				f, err = l.retimed(f, times[i], times[i+1]-times[i])
			}
			if err == nil && f.Field == solve.Smoke {
				changes.add(f.Cells)
			}
			return f, err
		})
		if err = cmp.Or(err, l.ctx.Err()); err != nil {
			return err
		}
	}
	l.warn(changes)
	clear(l.held)
	return nil
}

func isCarried(field solve.Field) bool { return field != solve.Solid && field != solve.Target }

// hideSeam replaces the first frames by blended ones, and measures the smoke in them all.
func (l *loop) hideSeam() (changes changeMeter, err error) {
	blend, remainders, err := l.begin()
	if err != nil {
		return changes, err
	}
	for step := l.first; step < l.last; step++ {
		var blended []solve.Frame
		for field, remainder := range remainders {
			if !l.picks(step) || !l.has(field, step) || blend.Over() && field != solve.Smoke {
				continue
			}
			f, err := l.get(field, step)
			if err != nil {
				return changes, err
			}
			if !blend.Over() {
				f = l.remade(f, func(part int, a *array.Array) *array.Array { return blend.Apply(a, remainder[part]) })
				blended = append(blended, f)
			}
			if field == solve.Smoke {
				changes.add(f.Cells)
			}
		}
		err = l.advance(blend, step) // which needs the velocity as it was simulated
		for _, f := range blended {
			err = cmp.Or(err, l.hold(f))
		}
		if err != nil {
			return changes, err
		}
		l.Progress("closing the loop", step+1-l.first, l.last-l.first)
	}
	return changes, nil
}

// deliverAsSimulated writes the frames of a replay that failed, which has no last step to close the loop with.
func (l *loop) deliverAsSimulated() error {
	for _, step := range l.picked {
		if err := l.deliverStep(step, func(f solve.Frame) (solve.Frame, error) { return f, nil }); err != nil {
			return err
		}
	}
	return nil
}

func (l *loop) deliverStep(step int, change func(solve.Frame) (solve.Frame, error)) error {
	for _, field := range l.replayed() {
		if !l.picks(step) || !l.has(field, step) {
			continue
		}
		f, err := l.get(field, step)
		if err == nil {
			f, err = change(f)
		}
		if err == nil {
			err = l.deliver(f)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (l *loop) grid() seam.Grid {
	return seam.Grid{Cells: l.scene.Domain.Cells, Periodic: l.scene.Boundary.Periodic(l.scene.Domain.Dim())}
}

// remade replaces each of a frame's arrays by a new one. An amount of smoke does not go below zero.
func (l *loop) remade(f solve.Frame, remake func(part int, a *array.Array) *array.Array) solve.Frame {
	if f.Faces != nil {
		for axis, component := range f.Faces {
			f.Faces[axis] = remake(axis, component)
		}
		return f
	}
	f.Cells = remake(0, f.Cells)
	if l.kind(f.Field) == render.Density {
		for i, v := range f.Cells.Data {
			f.Cells.Data[i] = max(v, 0)
		}
	}
	return f
}

// moves is how many cells each centre goes in so many steps, at the mean of the velocities of two.
func (l *loop) moves(from, to, steps int) (*array.Array, error) {
	d := l.scene.Domain
	moves := array.OnCells(d.Cells, d.Dim())
	for _, end := range []int{from, to} {
		velocity, err := l.get(solve.Velocity, end)
		if err != nil {
			return nil, err
		}
		if centered := render.Centered(velocity); centered != nil {
			lattice.AddScaled(moves.Data, float32(float64(steps)*d.Dt/d.CellSize()/2), centered.Data)
		}
	}
	return moves, nil
}

func (l *loop) advance(blend *seam.Blend, step int) error {
	if err := l.ctx.Err(); err != nil || blend.Over() {
		return err
	}
	moves, err := l.moves(step, step+1, 1)
	if err == nil {
		blend.Advance(moves)
	}
	return err
}

// warn tells of what a blend cannot hide.
func (l *loop) warn(changes changeMeter) {
	s := l.scene
	if asked := *cmp.Or(l.To, &s.Domain.Steps); asked != l.last {
		l.Warn(fmt.Sprintf("the loop closes at step %d, not %d, so that its frames are evenly spaced", l.last, asked))
	}
	if index, ratio := changes.worst(); ratio > unevenChange {
		l.Warn(fmt.Sprintf("the loop is uneven: its frame at step %d changes %.2f times as much as the median one; "+
			"choose steps over which the flow is steady, or more of them", l.picked[index], ratio))
	}
	if camera := l.camera(s); camera != nil && camera.At(s.Domain, l.first) != camera.At(s.Domain, l.last) {
		l.Warn(fmt.Sprintf("the camera %q is not at step %d where it was at step %d, so it jumps at the loop's seam", l.Through, l.last, l.first))
	}
	if l.moving && l.has(solve.Solid, l.first) && l.has(solve.Solid, l.last) {
		if first, last, err := l.ends(solve.Solid); err == nil && !reflect.DeepEqual(first, last) {
			l.Warn(fmt.Sprintf("the obstacles are not at step %d where they were at step %d, so they jump at the loop's seam", l.last, l.first))
		}
	}
}
