package array

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"backdraft/assets/internal/vdb"
)

// mostSamples bounds the cells on which a .vdb velocity is kept, where its voxels are finer than the scene's cells.
const mostSamples = 1 << 24

// readVolume samples the velocity in a .vdb file, in the file's own coordinates.
func (box Box) readVolume(data []byte) (faces Faces, note string, err error) {
	components, err := velocityVolumes(data)
	if err != nil {
		return nil, "", err
	}
	dim, first := len(box.Cells), cmp.Or(components[:]...)
	if first == nil {
		return OnFaces(box.Cells), "is empty, so the fluid is at rest", nil
	}
	low, high, counts := first.Lattice()
	if dim == 2 && counts[2] > 1 {
		note = "is a 3D velocity, of which the middle layer is read"
	}
	if box.Low == nil {
		box.Low, box.High = low[:dim], high[:dim]
	}
	inside, fineness, cells := 1.0, 1.0, 1.0
	for axis, n := range box.Cells {
		length := high[axis] - low[axis]
		inside *= max(min(high[axis], box.High[axis])-max(low[axis], box.Low[axis]), 0) / length
		fineness, cells = max(fineness, float64(counts[axis])/length*(box.High[axis]-box.Low[axis])/float64(n)), cells*float64(n)
	}
	const cure = "a .vdb velocity stays in its own coordinates, so give the domain an origin and a width that hold it"
	if inside == 0 {
		return nil, "", fmt.Errorf("it lies outside the domain, from %.3g to %.3g; %s", low[:dim], high[:dim], cure)
	}
	if inside < 0.75 {
		note = fmt.Sprintf("reaches from %.3g to %.3g, and %.0f%% of that lies outside the domain; %s", low[:dim], high[:dim], 100*(1-inside), cure)
	}
	box.Cells = slices.Clone(box.Cells)
	for axis := range box.Cells {
		box.Cells[axis] *= max(int(min(math.Round(fineness), math.Pow(mostSamples/cells, 1/float64(dim)))), 1)
	}
	faces = OnFaces(box.Cells)
	for own, component := range faces {
		for i := 0; components[own] != nil && i < len(component.Data); i++ {
			at, rest := [3]float64{2: (low[2] + high[2]) / 2}, i
			for axis, n := range box.Cells {
				count := component.Shape[dim-1-axis]
				at[axis] = box.Low[axis] + (float64(rest%count)+0.5*float64(n+1-count))/float64(n)*(box.High[axis]-box.Low[axis])
				rest /= count
			}
			component.Data[i] = components[own].At(at)
		}
	}
	return faces, note, nil
}

// velocityVolumes finds a grid of vectors, or three grids of numbers as Houdini names them. An empty one is nil.
func velocityVolumes(data []byte) (volumes [3]*vdb.Volume, err error) {
	file, err := vdb.Open(data)
	if err != nil {
		return volumes, err
	}
	vectors, numbers := file.Names(3), file.Names(1)
	names := []string{"velocity", "vel", "v"}
	if len(vectors) == 1 && !slices.Contains([]string{"Cd", "color"}, vectors[0]) {
		names = append(names, vectors[0])
	}
	for _, name := range names {
		parts := []string{name + ".x", name + ".y", name + ".z"}
		switch {
		case slices.Contains(vectors, name):
			grid, err := file.Grid(name)
			for axis := 0; axis < 3 && err == nil; axis++ {
				volumes[axis] = grid.Volume(axis)
			}
			return volumes, err
		case !slices.ContainsFunc(parts, func(part string) bool { return !slices.Contains(numbers, part) }):
			for axis, part := range parts {
				grid, err := file.Grid(part)
				if err != nil {
					return volumes, err
				}
				volumes[axis] = grid.Volume(0)
			}
			return volumes, nil
		}
	}
	return volumes, fmt.Errorf(`it has no grid of vectors named "velocity", "vel" or "v"; its grids are %.40q`, slices.Concat(numbers, vectors))
}
