package follow

import (
	"math"
	"slices"

	"backdraft/assets/array"
	"backdraft/sim/lattice"
)

// A coarse flow can place an edge only to a part of its own cell, which is a lot of a thin stroke. So for the last
// few corrections before a keyframe, and where the leader meets it, the follower is led to the shape's true outline.
const (
	outlineCorrections  = 7
	sharpness           = 2   // the cells a side on which that is done, over the leader's
	outlineBlur         = 0.8 // in those cells, as are the next two
	outlineVelocityBlur = 0.5
	outlineEddy         = 2.5
	// missedShape is the leader's miss, blurred over a cell, at which it counts as not having met the shape there. An edge one cell out gives 0.4.
	missedShape = 0.4
	// modestGain is the overlap by which a modest leader may be outdone, as its own cells flatter its IoU.
	modestGain = 0.025
)

// Outline is a keyframe's shape.
type Outline struct {
	From, To float64      // the times at which it begins and ends
	Shape    *array.Array // on the follower's cells
	Opaque   bool         // the shape is an opacity
}

// nearOutline returns the outline that holds, or will within a few corrections of so many steps, or nil.
func (l *Leader) nearOutline(step, steps float64) (near *Outline) {
	dt := l.grid.Domain.Dt
	for i, o := range l.Outlines {
		if o.To/dt > step+sameStep && o.From/dt < step+outlineCorrections*steps+sameStep && (near == nil || o.From < near.From) {
			near = &l.Outlines[i]
		}
	}
	return near
}

func (l *Leader) sharpLens(follower lattice.Box) *lens {
	if l.sharp == nil {
		box := l.grid.Box.Scaled(sharpness, 1)
		if follower.Count() < box.Count() {
			box = follower
		}
		l.sharp = newLens(box, l.coarse.opaque, outlineVelocityBlur, newDrift(box, outlineBlur, outlineEddy))
	}
	return l.sharp
}

// sharpened returns, on the sharp lens's cells, the smoke at a step that the leader's flow would carry to an outline.
func (l *Leader) sharpened(o *Outline, step float64) *array.Array {
	coarse, sharp := l.coarse.box, l.sharp.box
	then := max(o.From/l.grid.Domain.Dt, step)
	l.keep(step, then)
	reached, shape := l.at(then).smoke, grey(array.Resample(o.Shape, sharp), sharp, l.coarse.opaque && !o.Opaque)
	miss := array.Resample(shape, coarse)
	for cell, v := range reached.Data {
		miss.Data[cell] = float32(math.Abs(float64(miss.Data[cell] - v)))
	}
	miss.Data = lattice.Blur(coarse, 1).Apply(miss.Data)
	miss, reached = array.Resample(miss, sharp), array.Resample(reached, sharp)
	most := float32(missedShape) * max(slices.Max(shape.Data), 1e-20)
	for cell, v := range miss.Data {
		share := min(v/most, 1)
		shape.Data[cell] += share * share * (reached.Data[cell] - shape.Data[cell])
	}
	moves, smoke := l.trace(step, then), array.OnCells(sharp, 1)
	for axis := range moves {
		moves[axis] = array.Resample(moves[axis], sharp)
	}
	for cell, at := range sharp.All() {
		var place [3]float64
		for axis, move := range moves {
			place[axis] = float64(at[axis]) + float64(move.Data[cell])*float64(sharp[axis])/float64(coarse[axis])
		}
		smoke.Data[cell] = sample(shape, place)
	}
	return smoke
}

// overlap is the IoU of the cells where smoke, and where a shape, are over half the shape's peak.
func overlap(smoke, shape *array.Array) float64 {
	half, both, either := slices.Max(shape.Data)/2, 0.0, 0.0
	for cell, v := range smoke.Data {
		if min(v, shape.Data[cell]) > half {
			both++
		}
		if max(v, shape.Data[cell]) > half {
			either++
		}
	}
	return both / (either + 1)
}

// trace returns how many cells the leader's flow moves each cell's centre along each axis, from one step to another.
func (l *Leader) trace(from, to float64) (moves []*array.Array) {
	box, parts := l.coarse.box, math.Ceil(to-from-sameStep)
	for range box {
		moves = append(moves, array.OnCells(box, 1))
	}
	for part := range int(parts) {
		steps := (to - from) / parts
		velocity := l.at(from + (float64(part)+0.5)*steps).velocity
		ahead := func(start, place [3]float64, share float64) [3]float64 {
			for axis, component := range velocity {
				face := place
				face[axis] += 0.5
				start[axis] += share * steps / l.grid.Speed() * float64(sample(component, face))
			}
			return start
		}
		for cell, at := range box.All() {
			var place [3]float64
			for axis, move := range moves {
				place[axis] = float64(at[axis]) + float64(move.Data[cell])
			}
			place = ahead(place, ahead(place, place, 0.5), 1)
			for axis, move := range moves {
				move.Data[cell] = float32(place[axis] - float64(at[axis]))
			}
		}
	}
	return moves
}

// sample interpolates between an array's values, which lie at whole places along x, y(, z). Beyond them it takes the nearest.
func sample(a *array.Array, place [3]float64) float32 {
	indexes, weights := [8]int{}, [8]float64{1}
	corners, stride := 1, 1
	for axis := range a.Shape {
		n, x := a.Shape[len(a.Shape)-1-axis], 0.0
		if place[axis] > 0 { // which a NaN is not
			x = min(place[axis], float64(n-1))
		}
		low := int(x)
		for c := range corners {
			indexes[corners+c], weights[corners+c] = indexes[c]+min(low+1, n-1)*stride, weights[c]*(x-float64(low))
			indexes[c], weights[c] = indexes[c]+low*stride, weights[c]-weights[corners+c]
		}
		corners, stride = 2*corners, stride*n
	}
	sum := 0.0
	for c := range corners {
		sum += weights[c] * float64(a.Data[indexes[c]])
	}
	return float32(sum)
}
