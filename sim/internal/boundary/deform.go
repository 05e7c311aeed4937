package boundary

import (
	"cmp"
	"math"
	"sync"

	"backdraft/sim/internal/body"
	"backdraft/sim/scene"
)

// keptValues is how many numbers of a sequence's drawn frames are kept for later passes.
const keptValues = 1 << 26

// frameStore keeps what was drawn for each frame, until that takes too much room. It then starts again.
type frameStore[K comparable, V any] struct {
	kept   map[K]V
	values int
}

func (s *frameStore[K, V]) put(key K, drawn V, values int) {
	if s.kept == nil || s.values+values > keptValues {
		s.kept, s.values = map[K]V{}, 0
	}
	s.kept[key], s.values = drawn, s.values+values
}

// deformation is the outlines of an obstacle whose shape is a sequence. They are drawn as they are needed.
type deformation struct {
	draw     func(frame *scene.Shape) (body.Outline, error)
	shape    *scene.Shape
	first    *body.Drawn
	pivot    body.Vec
	interval float64 // from one of its outlines to the next, in steps. Frames that come faster than steps are passed over
	dt       float64

	lock     sync.Mutex
	outlines frameStore[float64, *body.Drawn]
	morphs   frameStore[[2]float64, *body.Morph]
	err      error // of the first frame that could not be read again
}

func newDeformation(s *scene.Scene, o obstacle) *deformation {
	d := &deformation{shape: o.shape, first: o.outline.(*body.Drawn), pivot: o.outline.Centroid(), dt: o.domain.Dt}
	d.interval = max(1/(o.shape.FrameRate()*d.dt), 1)
	d.draw = func(frame *scene.Shape) (body.Outline, error) { return outlineOf(s, frame, o.domain) }
	d.outlines.put(o.shape.Moment(), d.first, d.first.Len())
	return d
}

// at is the outline at a time in steps. As a frame falls, it has the motion that has just ended.
func (d *deformation) at(time float64) body.Tween {
	const rounding = 1e-9
	index := max(math.Ceil(time/d.interval-rounding)-1, 0)
	tween := body.Tween{Morph: d.morph(index), Part: time/d.interval - index, Rate: 1 / d.interval, Pivot: d.pivot}
	if tween.From == tween.To {
		tween.Part, tween.Rate = 0, 0
	}
	return tween
}

// speed is the furthest that the surface moves from a step to the next.
func (d *deformation) speed(step int) float64 {
	if d == nil {
		return 0
	}
	return max(d.at(float64(step)+1e-3).Travel, d.at(float64(step+1)).Travel) / d.interval
}

func (d *deformation) morph(index float64) *body.Morph {
	d.lock.Lock()
	defer d.lock.Unlock()
	from, to := d.shape.At(index*d.interval*d.dt), d.shape.At((index+1)*d.interval*d.dt)
	key := [2]float64{from.Moment(), to.Moment()}
	if d.morphs.kept[key] == nil {
		before := d.outline(from)
		d.morphs.put(key, body.NewMorph(before, d.outline(to)), 2*before.Len())
	}
	return d.morphs.kept[key]
}

func (d *deformation) outline(frame *scene.Shape) *body.Drawn {
	if d.outlines.kept[frame.Moment()] == nil {
		outline, err := d.draw(frame)
		if err != nil {
			d.err = cmp.Or(d.err, err)
			return d.first
		}
		drawn := outline.(*body.Drawn)
		d.outlines.put(frame.Moment(), drawn, drawn.Len())
	}
	return d.outlines.kept[frame.Moment()]
}

// fault is the error of a frame whose file has changed since the scene was opened.
func (d *deformation) fault() error {
	if d == nil {
		return nil
	}
	d.lock.Lock()
	defer d.lock.Unlock()
	return d.err
}

// checkDeformation refuses a sequence that is too fast for a fixed count of substeps. Any other is split as it needs.
func (o obstacle) checkDeformation(s *scene.Scene, key string) error {
	fixed := s.FixedSubsteps()
	for step := 0; step < o.domain.Steps && fixed > 0 && o.deformation != nil; step++ {
		speed := o.deformation.speed(step) * s.Domain.Dt / o.domain.Dt * o.domain.CellSize() / s.Domain.CellSize()
		if most := mostBodyMove * float64(fixed); speed > most {
			return kindOfError{s.Errorf(key+".file", "by %s its outline moves %.1f cells in a step, and the most is %g with domain.substeps = %d; "+
				`set that to "auto", or use a smaller domain.dt`, o.shape.At(float64(step+1)*o.domain.Dt).FrameName(), speed, most, fixed), ErrTooFast}
		}
	}
	return nil
}
