package scene

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"backdraft/assets/array"
)

const (
	mostRemoved     = 0.25 // of a velocity's energy, that projection may take with no word said
	mostStretch     = 1.1
	estimateCells   = 1 << 13 // about how many the estimate of that uses
	estimateRounds  = 300
	estimateSettles = 1e-6 // the squared residual at which it ends, relative to the first
)

func warnOfVelocities(s *Scene) (warnings []string) {
	warn := func(key string, v *Velocity, fate string) {
		if v == nil || v.Faces == nil {
			return
		}
		if v.note != "" {
			warnings = append(warnings, fmt.Sprintf("%s: %s %s", key, v.File, v.note))
		}
		if cells, err := v.Faces.Cells(); err == nil && stretch(cells, s.Domain.Cells) > mostStretch {
			warnings = append(warnings, fmt.Sprintf("%s: %s is on %s cells, and is stretched to fill the domain's %s; give the domain its proportions", key, v.File, list(cells), list(s.Domain.Cells)))
		}
		if share := s.divergentShare(v.Faces); share > mostRemoved {
			warnings = append(warnings, fmt.Sprintf("%s: %.0f%% of this velocity's energy squeezes the fluid or crosses a wall, and %s; check that row 0 is at y = 0 "+
				`and that v points up, try layout = "xy" or "yx", or open the sides that it crosses under [boundary]`, key, 100*share, fate))
		}
	}
	warn("velocity.file", s.Velocity, "projection removes that")
	for i, k := range s.Keyframes {
		warn(entry("keyframe", i)+".velocity", k.Velocity, "no flow can match that")
	}
	return warnings
}

// stretch is how far the proportions of two grids differ, as a factor.
func stretch(from, to []int) float64 {
	var scales []float64
	for axis, n := range from {
		scales = append(scales, float64(to[axis])/float64(n))
	}
	return floats.Max(scales) / floats.Min(scales)
}

// link is a face that fluid may cross, between two cells. Beyond an open side the cell is -1.
type link struct{ from, to int }

// divergentShare estimates, on a coarse grid, the share of a velocity's energy that projection removes.
func (s *Scene) divergentShare(faces array.Faces) float64 {
	var cells []int
	count, all := 1, 1.0
	for _, n := range s.Domain.Cells {
		all *= float64(n)
	}
	for _, n := range s.Domain.Cells {
		n = max(int(float64(n)*min(math.Pow(estimateCells/all, 1/float64(s.Domain.Dim())), 1)), 2)
		cells, count = append(cells, n), count*n
	}
	solid, err := s.SolidOn(cells)
	if err != nil {
		return 0
	}
	isSolid := func(cell int) bool { return solid != nil && cell >= 0 && solid.Data[cell] > 0.5 }
	var links []link
	var energy, removed float64
	outflow, stride := make([]float64, count+1), 1 // The first is all that is outside.
	for axis, component := range array.ResampleFaces(faces, cells) {
		n := cells[axis]
		for face, v := range component.Data {
			at := face / stride % (n + 1)
			l := link{to: face - face/(stride*(n+1))*stride}
			l.from = l.to - stride
			kind := s.Boundary.Side(axis, at == n).Kind
			switch {
			case at == 0 && kind == Periodic:
				l.from += n * stride
			case at == n && kind == Periodic:
				continue
			case at == 0:
				l.from = -1
			case at == n:
				l.to = -1
			}
			squared := float64(v) * float64(v)
			if energy += squared; isSolid(l.from) || isSolid(l.to) || min(l.from, l.to) < 0 && (kind == Slip || kind == NoSlip) {
				removed += squared
				continue
			}
			links = append(links, l)
			outflow[l.from+1] += float64(v)
			outflow[l.to+1] -= float64(v)
		}
		stride *= n
	}
	if energy == 0 {
		return 0
	}
	return (removed + gradientEnergy(links, outflow)) / energy
}

// gradientEnergy returns the sum of squares of the pressure gradient that cancels an outflow, by conjugate gradients.
func gradientEnergy(links []link, residual []float64) (energy float64) {
	residual[0] = 0
	direction, applied := make([]float64, len(residual)), make([]float64, len(residual))
	copy(direction, residual)
	first := floats.Dot(residual, residual)
	for round, squared := 0, first; round < estimateRounds && squared > estimateSettles*first; round++ {
		clear(applied)
		for _, l := range links {
			drop := direction[l.from+1] - direction[l.to+1]
			applied[l.from+1] += drop
			applied[l.to+1] -= drop
		}
		applied[0] = 0
		step := squared / floats.Dot(direction, applied)
		energy += step * squared
		floats.AddScaled(residual, -step, applied)
		before := squared
		squared = floats.Dot(residual, residual)
		floats.AddScaledTo(direction, residual, squared/before, direction)
	}
	return energy
}
