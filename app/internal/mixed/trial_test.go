package mixed

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

// trial is one recipe under test.
type trial struct {
	*testing.T
	Recipe
	device *gpu.Device
	runs   map[string]*run // by fingerprint, for the invariants to share
}

// run is a replay, with some of its frames.
type run struct {
	*solve.Summary
	scene        *scene.Scene
	smoke, solid []*array.Array
	velocity     []array.Faces
}

// failure ends one invariant's trial, and lets the others go on with the same device.
type failure struct{ error }

func (t *trial) must(err error) {
	if err != nil {
		panic(failure{err})
	}
}

func (t *trial) scene(more ...string) *scene.Scene {
	s, _, err := t.Scene(more...)
	t.must(err)
	return s
}

func (t *trial) run(more ...string) *run { return t.replay(t.scene(more...)) }

func (t *trial) replay(s *scene.Scene) *run {
	key := fmt.Sprint(s.Fingerprint())
	if t.runs[key] == nil {
		r := &run{scene: s}
		summary, err := solve.Replay(t.Context(), t.device, s, r.options())
		t.must(err)
		r.Summary, t.runs[key] = summary, r
	}
	return t.runs[key]
}

func (r *run) options() solve.ReplayOptions {
	const mostFrames = 60
	steps := r.scene.Domain.Steps
	return solve.ReplayOptions{
		Fields: []solve.Field{solve.Smoke, solve.Velocity, solve.Solid},
		Want:   func(step int) bool { return (steps-step)%(steps/mostFrames+1) == 0 || step == 0 },
		Emit: func(f solve.Frame) error {
			switch f.Field {
			case solve.Smoke:
				r.smoke = append(r.smoke, f.Cells)
			case solve.Velocity:
				r.velocity = append(r.velocity, f.Faces)
			case solve.Solid:
				if len(r.solid) < len(r.smoke) {
					r.solid = append(r.solid, f.Cells)
				}
			}
			return nil
		},
	}
}

// hold holds the scenes of some seeds to every invariant. They share a device, since each new one would load every kernel again.
func hold(t *testing.T, dim, steps int, firstSeed, seeds uint64) {
	device := gputest.Device(t)
	for seed := firstSeed; seed < firstSeed+seeds; seed++ {
		runs := map[string]*run{}
		for i, each := range invariants {
			name := fmt.Sprintf("%dD seed %d %s", dim, seed, each.name)
			// The invariants that need a solve take turns.
			if each.dear && (int(seed)+i)%3 != 0 || !regexp.MustCompile(*only).MatchString(name) {
				continue
			}
			recipe := Recipe{Seed: seed, Dim: dim, Steps: min(steps, cmp.Or(each.steps, steps)), Without: each.without}
			(&trial{t, recipe, device, runs}).hold(each, name)
		}
	}
}

// knownMisses are faults whose cause has not been found, with how far each is from its invariant. They may not grow.
var knownMisses = map[string]float64{"2D seed 22 mirrored velocity": 0.003}

func (t *trial) hold(to invariant, name string) {
	to.limit = max(to.limit, knownMisses[name])
	s, features, err := t.Scene()
	if err != nil {
		t.Fatal(err)
	}
	figure, err := t.measure(to)
	t.Logf("%s: %.2g", name, figure)
	if err == nil && !(figure <= to.limit) {
		err = fmt.Errorf("it is off by %.3g, and the limit is %g", figure, to.limit)
	}
	if err != nil {
		t.Errorf("%s, with %s: %v", name, strings.Join(features, ", "), err)
		if err := s.Save(filepath.Join(t.ArtifactDir(), name+".toml")); err != nil {
			t.Error(err)
		}
	}
}

func (t *trial) measure(of invariant) (figure float64, err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case failure:
			err = cause
		default:
			panic(cause)
		}
	}()
	return of.measure(t), nil
}
