package shape

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"backdraft/assets/array"
	"backdraft/assets/internal/mesh"
	"backdraft/assets/internal/picture"
)

// keptFrames is how many of a sequence's frames stay decoded.
const keptFrames = 4

// Sequence is a shape that changes. Its frames are placed together, as the one shape that they all make, so that it does not jitter.
// They are decoded as they are needed. It is safe for concurrent use.
type Sequence struct {
	// FPS is the file's own frames a second, or 0.
	FPS float64
	// Animations names those of a glTF.
	Animations []string

	player
	whole  bounds    // around all frames, in the coordinates that they share
	sample placeable // a frame that is not empty
	doubts []string

	lock sync.Mutex
	kept []keptFrame // newest first
}

type keptFrame struct {
	moment float64
	source Source
}

// player gives the frames of one kind of sequence. A moment is a frame's place in a list, or a time in an animation.
type player interface {
	moment(frame int, fps float64, loop bool) float64
	// at returns a source with no form for an empty frame.
	at(moment float64) (placeable, error)
	name(moment float64) string
}

// Moment says what is shown at a frame, counted from 0 at this rate. Frames that have the same moment are the same.
// A frame that is missing shows the one before it, and past the end the last stays unless the sequence loops.
func (q *Sequence) Moment(frame int, fps float64, loop bool) float64 {
	return q.moment(max(frame, 0), fps, loop)
}

// Name is what a message calls a moment, such as "run/07.png" or "frame 7".
func (q *Sequence) Name(moment float64) string { return q.name(moment) }

// At returns the shape at a Moment. Its Bounds are those of the whole sequence.
func (q *Sequence) At(moment float64) (Source, error) {
	q.lock.Lock()
	defer q.lock.Unlock()
	if i := slices.IndexFunc(q.kept, func(k keptFrame) bool { return k.moment == moment }); i >= 0 {
		return q.kept[i].source, nil
	}
	frame, err := q.at(moment)
	if err != nil {
		return nil, err
	}
	f := framed{sequence: q, frame: frame.form}
	source := placeable{form: f, doubts: q.sample.doubts}
	if HasCoordinates(q.sample) {
		source.form = locatedFrame{f}
	}
	source = source.doubting(q.doubts...)
	q.kept = slices.Insert(q.kept[:min(len(q.kept), keptFrames-1)], 0, keptFrame{moment, source})
	return source, nil
}

// framed is one frame, whose bounding box is that of its whole sequence.
type framed struct {
	sequence *Sequence
	frame    form // nil if it is empty
}

func (f framed) rest(g Grid) (bounds, error) {
	q := f.sequence
	at, err := q.sample.rest(g)
	if err != nil {
		return nil, err
	}
	if HasCoordinates(q.sample) {
		return q.whole[:len(at)].centered(g), nil
	}
	if len(at) != len(q.whole) {
		return nil, errors.New("its frames are one layer thick; save them as images, which are given a depth")
	}
	return q.whole.mapped(sharedBox(q.sample.form), at), nil
}

func (f framed) draw(cells []int, at bounds) *array.Array {
	if f.frame == nil {
		return array.OnCells(cells, 1)
	}
	return f.frame.draw(cells, sharedBox(f.frame).mapped(f.sequence.whole, at))
}

func (f framed) extent(at bounds) bounds {
	if f.frame == nil {
		return at
	}
	at = sharedBox(f.frame).mapped(f.sequence.whole, at)
	if h, ok := f.frame.(hazy); ok {
		return h.extent(at)
	}
	return at
}

// locatedFrame is a frame of meshes or volumes.
type locatedFrame struct{ framed }

func (f locatedFrame) own() bounds { return f.sequence.whole }

// sharedBox is a frame's bounding box in the coordinates that all frames share: the file's own, or shares of the picture.
func sharedBox(f form) bounds {
	if l, ok := unfilled(f).(located); ok {
		return l.own()
	}
	ink, counts := latticeOf(f)
	whole, unit := make(bounds, len(counts)), make(bounds, len(counts))
	for axis, n := range counts {
		whole[axis], unit[axis] = span{0, float64(n)}, span{0, 1}
	}
	return ink.mapped(whole, unit)
}

// latticeOf returns the samples of an image or an array along each axis, and the box around its ink. They are nil for other forms.
func latticeOf(f form) (ink bounds, counts []int) {
	switch f := unfilled(f).(type) {
	case stencil:
		return f.ink, []int{f.mask.Width, f.mask.Height}
	case values:
		return f[0].ink(), f[0].counts
	}
	return nil, nil
}

// blank is the error for a file that is sound, and has nothing in it.
type blank struct{ error }

func isBlank(err error) bool {
	return errors.As(err, new(blank)) || errors.Is(err, mesh.ErrEmpty) || errors.Is(err, picture.ErrBlank)
}

// Moves reports whether a file is a sequence by itself: an animated GIF, a stack of images, or a glTF whose meshes move.
func Moves(data []byte) bool {
	if picture.Format(data) != "" {
		return picture.HasMore(data)
	}
	return mesh.IsAnimated(data)
}

// ReadSequence reads an animated GIF, a stack of images, or a glTF with the animation that r names. Errors start with the name.
func ReadSequence(name string, data []byte, r Reading) (q *Sequence, err error) {
	if picture.Format(data) != "" && !mesh.IsBinarySTL(data, int64(len(data))) {
		q, err = r.readPictures(data)
	} else {
		q, err = r.readAnimation(data)
	}
	return q, inFile(name, err)
}

// posed plays a glTF. That has times and no frames, so the rate only says how often it is looked at.
type posed struct {
	animation *mesh.Animation
	reading   Reading
}

func (r Reading) readAnimation(data []byte) (*Sequence, error) {
	a, err := mesh.ReadAnimation(data, r.Animation)
	if err != nil {
		return nil, err
	}
	low, high, err := a.Bounds(r.Up)
	if err != nil {
		return nil, err
	}
	q := &Sequence{player: posed{a, r}, Animations: a.Names}
	for axis := range low {
		q.whole = append(q.whole, span{low[axis], high[axis]})
	}
	if a.Others != nil {
		q.doubts = []string{fmt.Sprintf("its animation %.40q plays, and not %.40q; set animation to choose", a.Name, a.Others)}
	}
	const tries = 16 // A mesh may grow from nothing.
	for i := 0; i <= tries && q.sample.form == nil && err == nil; i++ {
		q.sample, err = q.at(a.First + (a.Last-a.First)*float64(i)/tries)
	}
	if err == nil && q.sample.form == nil {
		err = errors.New("its meshes have no area at any time")
	}
	return q, cmp.Or(err, r.suits("a mesh", "up", "fill", "animation"))
}

func (p posed) moment(frame int, fps float64, loop bool) float64 {
	a, time := p.animation, float64(frame)/fps
	if period := a.Last - a.First; loop && period > 0 && time > a.First {
		time = a.First + math.Mod(time-a.First, period)
	}
	return math.Round(min(time, a.Last)*1e7) / 1e7
}

func (p posed) at(time float64) (placeable, error) {
	solid, err := p.animation.Solid(time, p.reading.Up)
	switch {
	case isBlank(err):
		return placeable{}, nil
	case err != nil:
		return placeable{}, inFile(p.name(time), err)
	}
	return p.reading.fromSolid(solid), nil
}

func (posed) name(time float64) string { return fmt.Sprintf("its pose at %.3g s", time) }
