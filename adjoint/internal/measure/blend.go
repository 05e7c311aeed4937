package measure

import (
	"math"
	"slices"

	"backdraft/adjoint/internal/track"
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

func addFaces(to array.Faces, scale float64, faces array.Faces) {
	for axis, component := range faces {
		lattice.AddScaled(to[axis].Data, float32(scale), component.Data)
	}
}

func scaledFaces(scale float64, faces array.Faces) array.Faces {
	scaled := track.Field{Faces: faces}.Zero().Faces
	addFaces(scaled, scale, faces)
	return scaled
}

func (b box) facesOf(s scene.Stretch, amplitudes *array.Array) array.Faces {
	values := make([]float64, len(amplitudes.Data))
	for i, a := range amplitudes.Data {
		values[i] = float64(a)
	}
	return track.NewWaves(b.axes, s.Waves).Faces(values)
}

// run is a stretch that is being simulated.
type run struct {
	scene.Stretch
	stage    *stage
	flow     *sim.Flow
	tendency *gpu.Field   // nil with no steady force
	head     *array.Array // the pressure that would give the picture's part of that force, once it is needed
	weight   float64      // in the blend, at present
}

func (r *run) close() {
	if r.flow != nil {
		r.flow.Close()
	}
	if r.tendency != nil {
		r.tendency.Release()
	}
	r.stage.Close()
}

// blend plays a measurement's stretches as one flow, in which each fades into the next. The last goes on as a forecast.
type blend struct {
	box
	flow     *scene.Measurement // nil before a solve
	substeps int                // to an interval; a whole number of them make one of the scene's steps
	tick     int
	runs     []*run
	started  int // of the stretches

	solves, iterations int // of pressure, in all steps

	spreads map[int]array.Faces // those in use, by their index
	whole   array.Faces         // the present velocity with its margins and without its spread, in cells a step
	field   track.Field         // the present velocity in the picture
}

func newBlend(d *gpu.Device, s *scene.Scene) (*blend, error) {
	b := &blend{box: box{d, s, axesOf(s.Domain.Cells, s.Boundary)}, flow: s.Footage.Flow, substeps: 1}
	var given array.Faces
	if b.flow != nil {
		for axis := range b.axes {
			b.axes[axis] = track.Axis{Cells: b.flow.Cells[axis], Margin: b.flow.Margins[axis], Periodic: b.flow.Periodic[axis]}
		}
		for _, stretch := range b.flow.Stretches {
			b.substeps = max(b.substeps, stretch.Substeps)
		}
	} else if given = b.givenVelocity(); given != nil {
		b.substeps = substepsFor(lattice.Vectors{given[0].Data, given[1].Data}.Largest())
	}
	every := s.Footage.Every
	if b.substeps = (b.substeps + every - 1) / every * every; given != nil {
		if err := b.begin(scene.Stretch{To: math.Inf(1)}, given); err != nil {
			return b, err
		}
	}
	return b, b.mix()
}

// givenVelocity is the scene's own initial velocity, carried on through the margins. It is nil at rest.
func (b *blend) givenVelocity() array.Faces {
	s := b.scene
	if len(s.Vortices) == 0 && (s.Velocity == nil || s.Velocity.Faces == nil) {
		return nil
	}
	g := sim.NewGrid(b.device, s.Domain, nil)
	defer g.Close()
	faces := g.Faces(g.Speed(), g.InitialVelocity(&scene.Scene{Vortices: s.Vortices}))
	if s.Velocity != nil && s.Velocity.Faces != nil {
		addFaces(faces, 1, array.ResampleFaces(s.Velocity.Faces, s.Domain.Cells))
	}
	return scaledFaces(1/b.speed(), array.Faces{b.padded(faces[0], 1), b.padded(faces[1], 1)})
}

func (b *blend) close() {
	for _, r := range b.runs {
		r.close()
	}
}

func (b *blend) time() float64 { return float64(b.tick) / float64(b.substeps) }

func (b *blend) begin(s scene.Stretch, initial array.Faces) (err error) {
	r := &run{Stretch: s}
	if r.stage, err = b.stage(b.time(), b.substeps); err != nil {
		return err
	}
	if b.runs = append(b.runs, r); s.Steady > 0 {
		tendency, err := b.tendency(b.facesOf(s, s.Reference), b.time(), s.Substeps)
		if err != nil {
			return err
		}
		r.tendency = r.stage.Upload(tendency)
	}
	r.flow, err = r.stage.flow(initial, r.tendency, s.Steady)
	return err
}

func (b *blend) step() error {
	for _, r := range b.runs {
		solves, iterations := r.stage.Solves()
		r.flow.Step()
		moreSolves, moreIterations := r.stage.Solves()
		b.solves, b.iterations = b.solves+moreSolves-solves, b.iterations+moreIterations-iterations
	}
	b.tick++
	return b.mix()
}

// mix starts and ends stretches as they fall due, and finds the present velocity.
func (b *blend) mix() error {
	now := b.time()
	for ; b.flow != nil && b.started < len(b.flow.Stretches) && math.Floor(b.flow.Stretches[b.started].From) <= now; b.started++ {
		s := b.flow.Stretches[b.started]
		if err := b.begin(s, b.facesOf(s, s.Start)); err != nil {
			return err
		}
	}
	for len(b.runs) > 1 && b.runs[0].To < now && b.runs[1].From <= now {
		b.runs[0].close()
		b.runs = slices.Delete(b.runs, 0, 1)
	}
	total := 0.0
	for i, r := range b.runs {
		// A stretch is surest in its middle. The first also serves where none has frames.
		if r.weight = min(now-r.From, r.To-now, longestStretch) + 0.25; now < r.From || now > r.To {
			r.weight = 1e-6 * float64(1-min(i, 1))
		}
		total += r.weight
	}
	b.whole = array.OnFaces([]int{b.axes[0].Length(), b.axes[1].Length()})
	for _, r := range b.runs {
		if r.weight /= total; r.weight > 0 {
			addFaces(b.whole, r.weight, r.stage.velocity(r.flow))
		}
	}
	b.field = track.Field{Faces: array.Faces{b.cropped(b.whole[0]), b.cropped(b.whole[1])}}
	b.addSpread(now)
	return b.device.Err()
}

// addSpread interpolates between the middles of the pairs. A forecast keeps the last.
func (b *blend) addSpread(now float64) {
	if b.flow == nil {
		return
	}
	now = min(now, b.flow.End())
	weights, total, inUse := make([]float64, len(b.flow.Spreads)), 0.0, map[int]array.Faces{}
	for i, s := range b.flow.Spreads {
		weights[i] = max(1-math.Abs(now-(s.From+s.To)/2)/(s.To-s.From), 0)
		total += weights[i]
	}
	for i, weight := range weights {
		if weight == 0 {
			continue
		}
		if inUse[i] = b.spreads[i]; inUse[i] == nil {
			inUse[i] = track.SpreadFaces(b.axes, b.flow.Spreads[i].Amplitudes)
		}
		addFaces(b.field.Faces, weight/max(total, 0.5)/float64(b.substeps), inUse[i])
	}
	b.spreads = inUse
}

// covers reports whether a stretch explains the frames at two times.
func (b *blend) covers(from, to float64) bool {
	return b.flow != nil && slices.ContainsFunc(b.flow.Stretches, func(s scene.Stretch) bool { return s.From <= from && to <= s.To })
}

// vorticity is at the centres of the picture's cells, in turns of a radian an interval.
func (b *blend) vorticity() *array.Array {
	w, h := b.axes[0].Length(), b.axes[1].Length()
	within := func(axis, i int) int {
		if n := b.axes[axis].Length(); b.axes[axis].Periodic {
			return (i + n) % n
		}
		return min(max(i, 0), b.axes[axis].Length()-1)
	}
	u := func(x, y int) float32 {
		return b.whole[0].Data[within(1, y)*(w+1)+x] + b.whole[0].Data[within(1, y)*(w+1)+x+1]
	}
	v := func(x, y int) float32 {
		return b.whole[1].Data[y*w+within(0, x)] + b.whole[1].Data[(y+1)*w+within(0, x)]
	}
	curl := array.New(h, w)
	for i := range curl.Data {
		x, y := i%w, i/w
		curl.Data[i] = (v(x+1, y) - v(x-1, y) - u(x, y+1) + u(x, y-1)) * float32(b.substeps) / 4
	}
	return b.cropped(curl)
}

// pressure is in cells² an interval², up to a constant. It comes from one very short step, since that of a whole
// one lags by half of it, and from the frame that moves with the stream, whose own head would drown the rest.
func (b *blend) pressure() (*array.Array, error) {
	velocity := scaledFaces(float64(b.substeps), b.whole)
	for axis, component := range velocity {
		stream := float32(component.Sum() / float64(len(component.Data)))
		for i := 0; b.axes[axis].Periodic && len(b.scene.Obstacles) == 0 && i < len(component.Data); i++ {
			component.Data[i] -= stream
		}
	}
	st, err := b.stage(b.time(), tendencySteps*b.substeps)
	if err != nil {
		return nil, err
	}
	defer st.Close()
	flow, err := st.flow(velocity, nil, 0)
	if err != nil {
		return nil, err
	}
	defer flow.Close()
	sum := b.cropped(flow.Pressure())
	for _, r := range b.runs {
		if r.tendency != nil {
			lattice.AddScaled(sum.Data, float32(r.weight*r.Steady), b.headOf(r).Data)
		}
	}
	return sum, nil
}

// headOf is the potential of the part of a tendency that is a gradient within the picture. A force that cancels
// that part is a pressure from beyond the picture's sides.
func (b *blend) headOf(r *run) *array.Array {
	if r.head != nil {
		return r.head
	}
	cells := b.cells()
	g := sim.NewGrid(b.device, scene.Domain{Cells: cells[:], Width: 1, Dt: 1}, nil)
	defer g.Close()
	whole := r.stage.Faces(1, r.stage.Download(r.tendency))
	field, head := g.Upload(g.FromFaces(1, array.Faces{b.cropped(whole[0]), b.cropped(whole[1])})), b.device.Field(g.Box, 1).Clear()
	defer field.Release()
	defer head.Release()
	projected, _ := g.Poisson().Project(field, head, 1e-4)
	projected.Release()
	r.head = g.DownloadCells(head)
	return r.head
}
