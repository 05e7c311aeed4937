package problem

import (
	"fmt"
	"math"
	"slices"

	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// Fits returns an InputError that names the largest grid that would fit, if a scene is too large for a device.
func Fits(d *gpu.Device, s *scene.Scene) error {
	return fitsIn(d.Capacity(), d.MaxSide(s.Domain.Dim()), d.Renderer(), s)
}

// FitWarnings warns if a scene needs more video memory than a device reports. It may run even so.
func FitWarnings(d *gpu.Device, s *scene.Scene) []string {
	if video, known := d.VideoMemory(); known {
		return videoWarnings(video, d.Renderer(), s)
	}
	return nil
}

func videoWarnings(video int64, renderer string, s *scene.Scene) []string {
	box := lattice.Box(s.Domain.Cells)
	needed := CellBytes(s) * float64(box.Count())
	if needed <= float64(video) {
		return nil
	}
	return []string{fmt.Sprintf("domain.cells: %v needs %.1f GB, and %s reports %.1f GB of video memory free; "+
		"trying even so, since an integrated GPU also uses the host's; if it fails or crawls, use fewer cells",
		box, needed/1e9, renderer, float64(video)/1e9)}
}

// CellBytes is the device's storage for each cell during a backward pass, with some to spare.
func CellBytes(s *scene.Scene) float64 {
	vector := 8 * (s.Domain.Dim() - 1)
	return float64(vector*(min(s.Method.Long, s.Domain.Steps)+22)+4*(16+4*s.Channels())) + batchBytes(s)/float64(lattice.Box(s.Domain.Cells).Count())
}

// batchBytes is the part of that which takes fields to the host: velocities for the history, the winds and the boundary,
// and smoke or pressure for the history, the goals and the boundary. It has a ceiling.
func batchBytes(s *scene.Scene) float64 {
	cells := float64(lattice.Box(s.Domain.Cells).Count())
	// Half of a batch's storage is a copy of what has been stacked, which in a short run is less than it has room for.
	batch := func(field float64) float64 {
		stack := gpu.DownloadsBytes(field) / 2
		return stack + min(stack, float64(s.Domain.Steps)*field)
	}
	return 3 * (batch(float64(8*(s.Domain.Dim()-1))*cells) + batch(float64(4*s.Channels())*cells))
}

func fitsIn(capacity int64, maxSide int, renderer string, s *scene.Scene) error {
	box := lattice.Box(s.Domain.Cells)
	needed := CellBytes(s) * float64(box.Count())
	share := max(float64(capacity)-batchBytes(s), 0) / (needed - batchBytes(s))
	shrink := min(math.Pow(share, 1/float64(len(box))), float64(maxSide)/float64(slices.Max(box)))
	if shrink >= 1 {
		return nil
	}
	largest := slices.Clone(box)
	for axis, n := range box {
		largest[axis] = int(float64(n) * shrink)
	}
	return s.Errorf("domain.cells", "%v needs %.1f GB, and %s has %.1f GB free and takes %d cells a side; the largest grid of this shape that fits is %v, or more with a smaller method.long",
		box, needed/1e9, renderer, float64(capacity)/1e9, maxSide, largest)
}
