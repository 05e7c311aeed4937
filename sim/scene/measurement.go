package scene

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"backdraft/assets/array"
)

const (
	measurementFormat = 1
	maxSubsteps       = 1000
)

// Measurement is the flow that a solve found in footage. Lengths are in its cells and times in the clip's intervals,
// so that it holds for any domain.width and dt. It is never changed in place.
type Measurement struct {
	Cells     [2]int    // of the picture
	Margins   [2][2]int // the cells that are simulated below and above it, along x and y
	Periodic  [2]bool   // the picture and its margins repeat along that axis; otherwise they lie between walls
	Stretches []Stretch // in order of time; each overlaps the next, unless the fluid was lost there
	Spreads   []Spread  // in order of time
	// Background is what stays still in the frames, laid out as FootagePixels gives them; or nil.
	Background *array.Array
}

// Stretch is one simulated flow that explains the frames from one time to another.
type Stretch struct {
	From, To float64
	Substeps int     // to an interval
	Steady   float64 // the share of the change in Reference that a steady force cancels
	// Start is the flow at the whole interval before From, and Reference is a rough form of it. Each is a uniform
	// stream's two speeds, and then the amplitudes of Waves waves along x and y, x fastest.
	Start, Reference *array.Array
	Waves            [2]int
}

// Spread is the flow that has divergence between two frames, as the amplitudes of its waves, indexed [y, x].
type Spread struct {
	From, To   float64
	Amplitudes *array.Array
}

// End is the time of the last frame that it explains.
func (m *Measurement) End() float64 { return m.Stretches[len(m.Stretches)-1].To }

func (m *Measurement) write(out io.Writer) error {
	z := array.NewNPZWriter(out)
	z.Ints("format", measurementFormat)
	var layout []int
	for axis, n := range m.Cells {
		layout = append(layout, n, m.Margins[axis][0], m.Margins[axis][1], map[bool]int{true: 1}[m.Periodic[axis]])
	}
	z.Ints("axes", layout...)
	var stretches, spreads []float64
	for i, s := range m.Stretches {
		stretches = append(stretches, s.From, s.To, float64(s.Substeps), s.Steady, float64(s.Waves[0]), float64(s.Waves[1]))
		z.Array(fmt.Sprint("start_", i), s.Start)
		z.Array(fmt.Sprint("reference_", i), s.Reference)
	}
	for i, s := range m.Spreads {
		spreads = append(spreads, s.From, s.To)
		z.Array(fmt.Sprint("spread_", i), s.Amplitudes)
	}
	if m.Background != nil {
		z.Array("background", m.Background)
	}
	if z.Floats("stretches", stretches); spreads != nil {
		z.Floats("spreads", spreads)
	}
	return z.Close()
}

var errNoMeasurement = errors.New("not a measured flow, such as a solve writes; remove the key and solve again")

func readMeasurement(data []byte) (*Measurement, error) {
	z, err := array.ReadNPZ(data)
	if err != nil {
		return nil, err
	}
	version, err := z.Ints("format")
	if err == nil && len(version) == 1 && version[0] > measurementFormat {
		return nil, fmt.Errorf("this flow is in format %d, and this Backdraft reads up to format %d; update Backdraft", version[0], measurementFormat)
	}
	layout, _ := z.Ints("axes")
	stretches, _ := z.Floats("stretches")
	spreads, _ := z.Floats("spreads")
	if err != nil || len(layout) != 8 || len(stretches)%6 != 0 || len(spreads)%2 != 0 {
		return nil, errNoMeasurement
	}
	m := &Measurement{}
	for axis := range m.Cells {
		a := layout[4*axis:]
		m.Cells[axis], m.Margins[axis], m.Periodic[axis] = a[0], [2]int{a[1], a[2]}, a[3] != 0
	}
	m.Background, _ = z.Array("background") // There may be none.
	member := func(name string, i int) *array.Array {
		a, _ := z.Array(fmt.Sprint(name, i)) // Check finds any that is missing.
		return a
	}
	for row := range slices.Chunk(stretches, 6) {
		i := len(m.Stretches)
		m.Stretches = append(m.Stretches, Stretch{
			From: row[0], To: row[1], Substeps: int(row[2]), Steady: row[3], Waves: [2]int{int(row[4]), int(row[5])},
			Start: member("start_", i), Reference: member("reference_", i),
		})
	}
	for row := range slices.Chunk(spreads, 2) {
		m.Spreads = append(m.Spreads, Spread{row[0], row[1], member("spread_", len(m.Spreads))})
	}
	return m, m.Check()
}

// Check returns an error unless the measurement could have come from a solve.
func (m *Measurement) Check() error {
	within := func(n, least, most int) bool { return n >= least && n <= most }
	holds := func(a *array.Array, count int) bool { return a != nil && len(a.Data) == count && a.Finite() == nil }
	fewEnough := func(waves [2]int) bool {
		return within(waves[0], 1, 8*m.Cells[0]) && within(waves[1], 1, 8*m.Cells[1])
	}
	sound := len(m.Stretches) > 0 && (m.Background == nil || m.Background.Finite() == nil)
	for axis, n := range m.Cells {
		sound = sound && within(n, minCells, maxCells2D) && within(m.Margins[axis][0], 0, 2*n) && within(m.Margins[axis][1], 0, 2*n)
	}
	before := 0.0
	for _, s := range m.Stretches {
		count := 2 + s.Waves[0]*s.Waves[1]
		sound = sound && s.From >= before && s.To > s.From && s.To < math.MaxInt32 && within(s.Substeps, 1, maxSubsteps) &&
			s.Steady >= 0 && s.Steady <= 1 && fewEnough(s.Waves) && holds(s.Start, count) && holds(s.Reference, count)
		before = s.From
	}
	for _, s := range m.Spreads {
		a := s.Amplitudes
		sound = sound && s.To > s.From && a != nil && len(a.Shape) == 2 && fewEnough([2]int{a.Shape[1], a.Shape[0]}) && holds(a, a.Shape[0]*a.Shape[1])
	}
	if !sound {
		return errNoMeasurement
	}
	return nil
}
