package goal

import (
	"math"

	"backdraft/adjoint/internal/sensor"
	"backdraft/adjoint/internal/sight"
	"backdraft/assets/array"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// Smoke wants the smoke to be a target: a keyframe's shape, a frame of a moving figure, or a frame of footage.
// Its loss is Weight × ½∫(smoke − target)², where a keyframe may put its opacity or its silhouette for the smoke.
type Smoke struct {
	Grid    *sim.Grid
	At      int
	Weight  float64
	Target  *array.Array      // nil for a moving figure: see Wanted
	Initial *array.Array      // the smoke at step 0, or nil if its miss is of no interest
	Blur    lattice.Separable // for the guide, or nil

	sight  sight.Sight
	draw   func() (*array.Array, error)
	scales []scale // of the guide, in place of Blur, when its derivative is asked for
}

// Step implements Goal.
func (s *Smoke) Step() int { return s.At }

// Wanted is Target, or the frame of a moving figure, which is drawn only now. It must not be changed.
func (s *Smoke) Wanted() (*array.Array, error) {
	if s.draw != nil {
		return s.draw()
	}
	return s.Target, nil
}

// Silhouette reports whether only the smoke's outline from some view is compared.
func (s *Smoke) Silhouette() bool { return s.sight.Flat() }

// Compare implements Goal.
func (s *Smoke) Compare(flow *sim.Flow) Verdict { return wait(s, flow) }

// Send implements Queued.
func (s *Smoke) Send(flow *sim.Flow, derive bool, receive func(Verdict)) {
	target, err := s.Wanted()
	if err != nil {
		receive(Verdict{Err: err})
		return
	}
	g, scratch := s.Grid, s.Grid.Device.Scope()
	defer scratch.Close()
	eye := sensor.Smoke{Grid: g, Sight: s.sight, Channels: len(target.Data) / g.Box.Count()}
	f := fit{grid: g, reading: eye.Read(flow, scratch), target: eye.Target(target, scratch), weight: s.Weight}
	f.initial = f.target
	if s.Initial != nil {
		f.initial = eye.See(scratch.Keep(g.UploadCells(s.Initial)), scratch).Seen
	}
	if s.Blur != nil {
		f.scales = []scale{{[]lattice.Separable{s.Blur, s.Blur}, 1}}
	} else if derive {
		f.scales = s.scales
	}
	f.send(flow, scratch, derive, receive)
}

// smokeGoal returns all but the step and the target of a goal that looks at the smoke as a keyframe does.
func (s Setting) smokeGoal(k scene.Keyframe, weight float64) Smoke {
	g := s.Grid
	smoke := Smoke{Grid: g, Weight: weight, sight: sight.In(s.Scene, k, g.Box)}
	periodic := s.Scene.Boundary.Periodic(len(g.Box))
	if smoke.sight.Screen() != nil {
		periodic = [3]bool{}
	}
	blur := func(cells float64) lattice.Separable {
		return lattice.PeriodicBlur(smoke.sight.Frame(), cells, periodic)
	}
	if s.Blur > 0 {
		smoke.Blur = blur(s.Blur / g.Domain.CellSize())
	}
	for _, each := range s.Scales {
		part := scale{share: each.Share}
		if each.Blur > 0 {
			part.filters = []lattice.Separable{blur(math.Sqrt2 * each.Blur)} // which is the blur and then its transpose
		}
		smoke.scales = append(smoke.scales, part)
	}
	return smoke
}
