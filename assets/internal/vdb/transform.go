package vdb

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// transform goes between a voxel's index, which is that of its centre, and the world.
type transform struct {
	toWorld, toIndex func([3]float64) [3]float64
}

func readTransform(s *stream) transform {
	name := s.text()
	if name != "NonlinearFrustumMap" {
		return readLinear(s, name)
	}
	low, high := s.vector(), s.vector()
	taper, depth := s.float64(), s.float64()
	second := readLinear(s, s.text())
	size := [3]float64{high[0] - low[0], high[1] - low[1], high[2] - low[2]}
	if !(slices.Min(size[:]) > 0 && taper > 0 && depth > 0) {
		s.fail(errDamaged)
	}
	// The near plane is one unit wide, and the far one 1/taper.
	voxelAt := func(z float64) float64 { return (1 + (1/taper-1)*z/depth) / size[0] }
	return transform{
		toWorld: func(p [3]float64) [3]float64 {
			z := (p[2] - low[2]) * depth / size[2]
			return second.toWorld([3]float64{(p[0] - low[0] - size[0]/2) * voxelAt(z), (p[1] - low[1] - size[1]/2) * voxelAt(z), z})
		},
		toIndex: func(p [3]float64) [3]float64 {
			p = second.toIndex(p)
			return [3]float64{p[0]/voxelAt(p[2]) + low[0] + size[0]/2, p[1]/voxelAt(p[2]) + low[1] + size[1]/2, p[2]*size[2]/depth + low[2]}
		},
	}
}

func readLinear(s *stream, name string) transform {
	const derivedBytes = 4 * 3 * 8 // what follows a scale, and can be found from it
	shift, scale := [3]float64{}, [3]float64{1, 1, 1}
	var columns []float64
	switch name {
	case "TranslationMap":
		shift = s.vector()
	case "ScaleTranslateMap", "UniformScaleTranslateMap":
		shift = s.vector()
		fallthrough
	case "ScaleMap", "UniformScaleMap":
		scale = s.vector()
		s.fixed(derivedBytes)
	case "AffineMap", "UnitaryMap":
		for range 16 {
			columns = append(columns, s.float64())
		}
	default:
		s.fail(fmt.Errorf("its transform, %.40q, is of no known kind; the file may be damaged", name))
	}
	if columns == nil {
		columns = []float64{scale[0], 0, 0, 0, 0, scale[1], 0, 0, 0, 0, scale[2], 0, shift[0], shift[1], shift[2], 1}
	}
	forward := mat.NewDense(4, 4, columns)
	var backward mat.Dense
	if size := mat.Norm(forward, 2); math.IsNaN(size) || math.IsInf(size, 0) || backward.Inverse(forward) != nil {
		s.fail(errors.New("its transform gives the voxels no size; the file may be damaged"))
		return transform{}
	}
	return transform{applying(columns), applying(backward.RawMatrix().Data)}
}

func applying(columns []float64) func([3]float64) [3]float64 {
	return func(p [3]float64) (to [3]float64) {
		for axis := range to {
			to[axis] = p[0]*columns[axis] + p[1]*columns[4+axis] + p[2]*columns[8+axis] + columns[12+axis]
		}
		return to
	}
}

// VoxelSize is the shortest side of the voxel at the origin.
func (t transform) VoxelSize() float64 {
	steps := t.steps([3]float64{})
	return min(length(steps[0]), length(steps[1]), length(steps[2]))
}

// steps are the edges, in the world, of the voxel at an index.
func (t transform) steps(at [3]float64) (steps [3][3]float64) {
	from := t.toWorld(at)
	for axis := range steps {
		next := at
		next[axis]++
		for i, x := range t.toWorld(next) {
			steps[axis][i] = x - from[i]
		}
	}
	return steps
}

func length(v [3]float64) float64 { return math.Sqrt(v[0]*v[0] + v[1]*v[1] + v[2]*v[2]) }
