package scene

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"backdraft/assets/array"
)

// windsFormat is the newest version of the winds file, and the one written.
const windsFormat = 1

// Kind is Spectral for winds with no centres, and otherwise Gaussian.
func (w *Winds) Kind() WindKind {
	if w.Centers == nil {
		return Spectral
	}
	return Gaussian
}

// Write writes the winds as an .npz file. The same winds always give the same bytes.
func (w *Winds) Write(out io.Writer) error { return w.write(out, nil) }

// write also gives the point that the centres are measured from, unless that is nil. Adding it to them would lose digits.
func (w *Winds) write(out io.Writer, origin []float64) error {
	if err := w.check(); err != nil {
		return fmt.Errorf("cannot save the winds: %w", err)
	}
	z := array.NewNPZWriter(out)
	z.Ints("format", windsFormat)
	z.Floats("times", w.Times)
	if len(w.Lattice) > 0 {
		z.Ints("lattice", w.Lattice...)
	}
	if w.Kind() == Gaussian {
		z.Array("centers", w.Centers)
		z.Array("radii", w.Radii)
	}
	if origin != nil {
		z.Floats("origin", origin)
	}
	z.Array("strengths", w.Strengths)
	if s := w.Solved; s != nil {
		z.Ints("solved_cells", s.Cells...)
		z.Floats("solved_dt", []float64{s.Dt})
		z.Ints("solved_problem", s.Problem)
		z.Ints("solved_steps", s.Steps...)
		z.Floats("solved_losses", s.Losses)
	}
	if w.Split {
		z.Ints("split_steps", 1)
	}
	return z.Close()
}

// ReadWinds reads and checks what Write wrote. Any error is an InputError.
func ReadWinds(data []byte) (*Winds, error) {
	w, err := readWinds(data, [3]float64{})
	if err != nil {
		return nil, &InputError{Err: err}
	}
	return w, nil
}

// readWinds measures the centres from a corner.
func readWinds(data []byte, corner [3]float64) (*Winds, error) {
	z, err := array.ReadNPZ(data)
	if err != nil {
		return nil, err
	}
	version, err := z.Ints("format")
	switch {
	case err != nil:
		return nil, fmt.Errorf("not a file of winds, such as a solve writes: %w", err)
	case len(version) != 1 || version[0] < 1:
		return nil, fmt.Errorf("array \"format\" must be the one number %d", windsFormat)
	case version[0] > windsFormat:
		return nil, fmt.Errorf("these winds are in format %d, and this Backdraft reads up to format %d; update Backdraft", version[0], windsFormat)
	}
	w := &Winds{Split: z.Has("split_steps")}
	if w.Times, err = z.Floats("times"); err == nil {
		w.Strengths, err = z.Array("strengths")
	}
	if err == nil && z.Has("lattice") {
		w.Lattice, err = z.Ints("lattice")
	}
	if err == nil && (z.Has("centers") || z.Has("radii")) {
		if w.Centers, err = z.Array("centers"); err == nil {
			w.Radii, err = z.Array("radii")
		}
	}
	if err == nil && z.Has("solved_cells") {
		w.Solved, err = readSolved(z)
	}
	var file Domain
	if err == nil && z.Has("origin") {
		file.Origin, err = z.Floats("origin")
	}
	if err == nil {
		err = w.check()
	}
	if err != nil {
		return nil, err
	}
	if len(w.Lattice) == 0 {
		w.Lattice = nil
	}
	return w.measuredFrom(file.Corner(), corner), nil
}

func readSolved(z *array.NPZ) (*Solved, error) {
	cells, cellsErr := z.Ints("solved_cells")
	dt, dtErr := z.Floats("solved_dt")
	problem, problemErr := z.Ints("solved_problem")
	steps, stepsErr := z.Ints("solved_steps")
	losses, lossesErr := z.Floats("solved_losses")
	if err := cmp.Or(cellsErr, dtErr, problemErr, stepsErr, lossesErr); err != nil {
		return nil, err
	}
	if len(cells) == 0 || slices.Min(cells) < 1 || len(dt) != 1 || !(dt[0] > 0) || len(problem) != 1 || len(steps) != len(losses) {
		return nil, errors.New(`the arrays named "solved_" are not as a solve wrote them; remove them`)
	}
	return &Solved{cells, dt[0], problem[0], steps, losses}, nil
}

func (w *Winds) check() error {
	if w.Strengths == nil || len(w.Strengths.Shape) != 3 || w.Strengths.Shape[0] < 1 || w.Strengths.Shape[1] < 1 {
		return errors.New("strengths must be indexed [span, wind, axis], with at least one span and one wind")
	}
	spans, count, dim := w.Strengths.Shape[0], w.Strengths.Shape[1], w.Strengths.Shape[2]
	switch {
	case dim != 2 && dim != 3:
		return fmt.Errorf("strengths must have 2 or 3 axes along its last index, not %d", dim)
	case count > maxWinds:
		return fmt.Errorf("%d winds are past the limit of %d", count, maxWinds)
	case len(w.Times) != spans+1:
		return fmt.Errorf("times must list the %d edges of %d spans, not %d", spans+1, spans, len(w.Times))
	case len(w.Lattice) > 0 && !latticeHolds(w.Lattice, dim, count):
		return fmt.Errorf("lattice must be %d counts whose product is the %d winds, not %s", dim, count, brief(list(w.Lattice)))
	}
	for i, time := range w.Times {
		if math.IsNaN(time) || math.IsInf(time, 0) || i > 0 && time <= w.Times[i-1] {
			return fmt.Errorf("times must be finite and rise, but times[%d] is %g", i, time)
		}
	}
	if err := w.Strengths.Finite(); err != nil {
		return named("strengths", err)
	}
	switch {
	case w.Kind() == Spectral && len(w.Lattice) == 0:
		return errors.New("winds need centers and radii, or if they are spectral a lattice")
	case w.Kind() == Spectral:
		return nil
	case !slices.Equal(w.Centers.Shape, []int{count, dim}):
		return fmt.Errorf("centers must have shape [%d, %d] to fit strengths, not %s", count, dim, list(w.Centers.Shape))
	case w.Radii == nil || !slices.Equal(w.Radii.Shape, []int{count}):
		return fmt.Errorf("radii must have shape [%d] to fit strengths", count)
	case slices.Min(w.Radii.Data) <= 0:
		return fmt.Errorf("radii must be more than 0, not %g", slices.Min(w.Radii.Data))
	}
	return errors.Join(named("centers", w.Centers.Finite()), named("radii", w.Radii.Finite()))
}

func latticeHolds(lattice []int, dim, count int) bool {
	for _, n := range lattice {
		if n < 1 || count%n != 0 {
			return false
		}
		count /= n
	}
	return len(lattice) == dim && count == 1
}
