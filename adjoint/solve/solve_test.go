package solve_test

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// bestOn is the least loss of the iterations on some cells.
func bestOn(cells []int, iterations []solve.Iteration) float64 {
	best := math.Inf(1)
	for _, each := range iterations {
		if slices.Equal(each.Cells, cells) {
			best = min(best, each.Loss)
		}
	}
	return best
}

func TestGBecomesR(t *testing.T) {
	for _, c := range []struct {
		start, iterations string
		iou, residual     float64
	}{{"zero", "60", 0.9, 0.07}, {"plan", "8", 0.95, 0.035}} {
		t.Run(c.start, func(t *testing.T) {
			d := gputest.Device(t)
			s := sceneOf(t, `domain={cells=[64,64], steps=20, dt=0.05}; wind.count=1000`, letters, `solve.start="`+c.start+`"; solve.iterations=`+c.iterations)
			before := s.Fingerprint()
			result := solved(t, d, s, solve.Options{})
			if s.Fingerprint() != before || result.BackwardSeconds == nil {
				t.Error("want the given scene unchanged, and the time of a backward pass")
			}
			path := t.TempDir() + "/solved.toml"
			if err := result.Scene.Save(path); err != nil {
				t.Fatal(err)
			}
			summary, _ := replayed(t, d, must(scene.Load(path)))
			atMost(t, "gap between the replay's loss and the solve's", math.Abs(summary.Loss/bestOn(s.Domain.Cells, result.Iterations)-1), 1e-6)
			atMost(t, "1 − IoU", 1-*summary.Keyframes[0].IoU, 1-c.iou)
			atMost(t, "residual", *summary.Keyframes[0].Residual, c.residual)
			atMost(t, "volume error", *summary.VolumeError, 3e-7) // A few roundings of float32.
		})
	}
}

func TestTwoKeyframesAreBothMet(t *testing.T) {
	d := gputest.Device(t)
	s := sceneOf(t, `domain={cells=[40,40], steps=24, dt=0.05}; wind.count=400; solve.iterations=6`, disc,
		`keyframe=[{step=12, `+bar+`}, {box={min=[0.4,0.2], max=[0.6,0.8]}, match_volume=true}]`)
	summary, _ := replayed(t, d, solved(t, d, s, solve.Options{}).Scene)
	for _, score := range summary.Keyframes {
		atMost(t, "1 − IoU at step "+strconv.Itoa(score.Step), 1-*score.IoU, 0.08)
	}
}

func TestSmokeFindsAGapNarrowerThanItselfAndOutOfItsWay(t *testing.T) {
	d := gputest.Device(t)
	s := sceneOf(t, `domain={cells=[96,96], steps=80, dt=0.01}; solve.iterations=2; smoke={ball={center=[0.25,0.35], radius=0.11}}`,
		`keyframe=[{ball={center=[0.75,0.35], radius=0.11}}]`,
		`obstacle=[{box={min=[0.48,0], max=[0.52,0.55]}}, {box={min=[0.48,0.72], max=[0.52,1]}}]`)
	summary, _ := replayed(t, d, solved(t, d, s, solve.Options{}).Scene)
	atMost(t, "1 − IoU", 1-*summary.Keyframes[0].IoU, 0.1)
}

func TestViscosityIsRecovered(t *testing.T) {
	d := gputest.Device(t)
	for _, guess := range []string{"0.1", "0.004", "0"} {
		s := must(scene.Open("taylor-green", settings(`domain.cells=[32,32]; domain.steps=64; domain.dt=0.125; solve.iterations=8; domain.viscosity=`+guess)...))
		atMost(t, "error from a guess of "+guess, math.Abs(solved(t, d, s, solve.Options{}).Scene.Domain.Viscosity/0.02-1), 0.01)
	}
}

func TestOneVortexSteersAnother(t *testing.T) {
	d := gputest.Device(t)
	s := sceneOf(t, `domain={cells=[48,48], steps=30, dt=0.1}; solve={vary=["vortex.center","vortex.strength"], iterations=12}`,
		`vortex=[{center=[0.3,0.55], strength=0.02, radius=0.07, fixed=true, target=[0.62,0.66]}, {center=[0.3,0.3], strength=-0.012, radius=0.07}]`)
	summary, frames := replayed(t, d, solved(t, d, s, solve.Options{}).Scene, solve.Vorticity)
	steered, spin := summary.Vortices[0], values(frames[frameKey{solve.Vorticity, 30}])
	if !slices.Equal(steered.Center, s.Vortices[0].Center) || steered.Strength != 0.02 {
		t.Errorf("the fixed vortex became %+v", steered)
	}
	atMost(t, "the miss in cells", 48*math.Hypot(steered.End[0]-0.62, steered.End[1]-0.66), 0.2)
	peak := slices.Index(spin, slices.Max(spin))
	atMost(t, "that of the peak of vorticity", math.Hypot(float64(peak%48)+0.5-48*0.62, float64(peak/48)+0.5-48*0.66), 1)
}

func TestSolvedSpectralWindsAreFreeOfDivergence(t *testing.T) {
	d := gputest.Device(t)
	for _, start := range []string{`solve.start="plan"`, zero} {
		s := sceneOf(t, tiny, start, `domain.cells=[30,24]; wind.kind="spectral"; solve.iterations=4`)
		_, frames := replayed(t, d, solved(t, d, s, solve.Options{}).Scene, solve.Wind)
		wind := frames[frameKey{solve.Wind, 2}]
		u, v, worst := wind.Faces[0].Data, wind.Faces[1].Data, 0.0
		for cell, at := range (lattice.Box{30, 24}).All() {
			worst = max(worst, math.Abs(float64(u[cell+at[1]+1]-u[cell+at[1]]+v[cell+30]-v[cell])))
		}
		atMost(t, start+": the most divergence over the most force", worst/lattice.Vectors{u, v}.Largest(), 1e-4)
	}
}

func TestLimitsStopASolve(t *testing.T) {
	d := gputest.Device(t)
	first := lossOf(t, d, sceneOf(t, tiny))
	for _, start := range []string{`solve.start="plan"`, zero} {
		for _, limit := range []int{0, 1, 2, 7} {
			var numbers []int
			result := solved(t, d, sceneOf(t, tiny, start, "solve.iterations="+strconv.Itoa(limit)), solve.Options{
				Improved: func(i solve.Iteration, _ *scene.Scene) { numbers = append(numbers, i.Number) },
			})
			loss := lossOf(t, d, result.Scene)
			if len(result.Iterations) != limit || !slices.Equal(numbers, []int{1, 2, 3, 4, 5, 6, 7}[:limit]) || (loss < first) != (limit > 0) {
				t.Errorf("%s, a limit of %d: got the iterations %v, and the loss went from %g to %g", start, limit, numbers, first, loss)
			}
		}
		if result := solved(t, d, sceneOf(t, tiny, start, `solve.seconds=0`), solve.Options{}); len(result.Iterations) > 2 || lossOf(t, d, result.Scene) > first {
			t.Errorf("%s, no time: got %v", start, result.Iterations)
		}
		// The residual is the loss over the first.
		result := solved(t, d, sceneOf(t, tiny, start, `solve.residual=0.3`), solve.Options{})
		atMost(t, start+": residual", lossOf(t, d, result.Scene)/first, 0.3)
		if earlier := result.Iterations[:len(result.Iterations)-1]; bestOn([]int{24, 24}, earlier) <= 0.3*first {
			t.Errorf("%s: went on past the residual: %v", start, result.Iterations)
		}
	}
	atMost(t, "with no limit, the loss over the first", lossOf(t, d, solved(t, d, sceneOf(t, tiny), solve.Options{}).Scene)/first, 0.05)
}

// stoppedAfter cancels a solve at an iteration, and returns its result and its last checkpoint.
func stoppedAfter(t *testing.T, d *gpu.Device, s *scene.Scene, iterations int) (result *solve.Result, checkpoint []byte) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result, err := solve.Solve(ctx, d, s, solve.Options{
		Save: func(data []byte) error { checkpoint = data; return nil },
		Improved: func(i solve.Iteration, _ *scene.Scene) {
			if i.Number == iterations {
				cancel()
			}
		},
	})
	if !errors.Is(err, context.Canceled) || result == nil || len(result.Iterations) != iterations {
		t.Fatalf("got %+v and %v, want %d iterations and the context's error", result, err, iterations)
	}
	return result, checkpoint
}

func TestCancelKeepsTheBest(t *testing.T) {
	d := gputest.Device(t)
	for _, start := range []string{`solve.start="plan"`, zero} {
		for _, iterations := range []int{1, 4} {
			result, _ := stoppedAfter(t, d, sceneOf(t, tiny, start), iterations)
			atMost(t, "gap from the best loss", math.Abs(lossOf(t, d, result.Scene)/bestOn([]int{24, 24}, result.Iterations)-1), 1e-5)
		}
	}
}

// fuse is a context that ends once it has been asked a number of times.
type fuse struct {
	context.Context
	left *int
}

func (f fuse) Err() error {
	if *f.left--; *f.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancelAtAnyMomentCanBeResumed(t *testing.T) {
	d := gputest.Device(t)
	s := sceneOf(t, tiny, `domain.cells=[16,16]; wind.count=36; solve.iterations=4; keyframe=[{step=3, `+bar+`}, {ball={center=[0.5,0.5], radius=0.2}}]`)
	const plenty = 1 << 30
	left := plenty
	whole := lossOf(t, d, must(solve.Solve(fuse{t.Context(), &left}, d, s, solve.Options{})).Scene)
	asked := plenty - left
	for _, moment := range []int{2, asked / 4, asked * 3 / 4, asked - 20, asked - 12, asked - 5} {
		var checkpoint []byte
		result, err := solve.Solve(fuse{t.Context(), new(moment)}, d, s, solve.Options{Save: func(data []byte) error { checkpoint = data; return nil }})
		if !errors.Is(err, context.Canceled) || d.InUse() != 0 {
			t.Fatalf("at %d of %d: got %v with %d fields in use", moment, asked, err, d.InUse())
		}
		// A plan that is cut short keeps the keyframes that it has reached.
		summary, _ := replayed(t, d, result.Scene)
		atMost(t, "the first keyframe's residual", *summary.Keyframes[0].Residual, 1.000001)
		atMost(t, "the resumed loss over the whole solve's", lossOf(t, d, solved(t, d, s, solve.Options{Resume: checkpoint}).Scene)/whole, 1.02)
	}
}

func TestWatchersSeeEachIteration(t *testing.T) {
	var statuses, previews, improvements int
	result := solved(t, gputest.Device(t), sceneOf(t, tiny, `domain.cells=[72,72]; domain.steps=18; keyframe.0.step=17; solve.residual=0.1`), solve.Options{
		Status: func(string) { statuses++ },
		Improved: func(_ solve.Iteration, best *scene.Scene) {
			if improvements++; best.Check() != nil {
				t.Error(best.Check())
			}
		},
		Preview: func(frames []solve.Frame) {
			if previews++; frames[0].Step != 0 || improvements > 0 && frames[len(frames)-1].Step != 17 {
				t.Errorf("a preview runs from step %d to %d, want 0 to 17", frames[0].Step, frames[len(frames)-1].Step)
			}
		},
	})
	if n := len(result.Iterations); statuses == 0 || previews != n || improvements != n {
		t.Errorf("%d statuses, %d previews and %d improvements for %d iterations", statuses, previews, improvements, n)
	}
}

func TestAFailedSaveKeepsTheResult(t *testing.T) {
	full := errors.New("the disk is full")
	result, err := solve.Solve(t.Context(), gputest.Device(t), sceneOf(t, tiny), solve.Options{Save: func([]byte) error { return full }})
	if !errors.Is(err, full) || result == nil || result.Scene.Check() != nil {
		t.Errorf("got %v and %v, want a scene and Save's error", result, err)
	}
}

// usage is the count of GL objects, and the bytes of the heap.
func usage(d *gpu.Device) (objects int, heap float64) {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return d.Objects(), float64(stats.HeapAlloc)
}

func TestMemoryIsFlatOver500Iterations(t *testing.T) {
	d := gputest.Device(t)
	var objects []int
	var heaps []float64
	for seed, done := 0, 0; done < 500; seed++ {
		s := sceneOf(t, `domain={cells=[16,16], steps=3, dt=0.1}; wind.count=64; solve.iterations=500`, letters, zero, "keyframe.0.size=0.6"+strconv.Itoa(seed))
		solved(t, d, s, solve.Options{Improved: func(i solve.Iteration, _ *scene.Scene) {
			if done++; done%10 == 0 {
				count, heap := usage(d)
				objects, heaps = append(objects, count), append(heaps, heap)
			}
		}})
	}
	atMost(t, "growth in GL objects", float64(slices.Max(objects[25:])-slices.Max(objects[:25])), 0)
	atMost(t, "growth of the heap in bytes", slices.Max(heaps[25:])-slices.Max(heaps[:25]), 300e3)
}

func TestMemoryIsFlatOver100Scenes(t *testing.T) {
	d := gputest.Device(t)
	var objects int
	var heap float64
	for i := range 120 {
		if i == 20 { // By now every shader is compiled.
			objects, heap = usage(d)
		}
		s := sceneOf(t, tiny, zero, []string{pair, pillar}[i%2], `domain.steps=2; solve.iterations=1`)
		s.Domain.Cells = []int{12 + i%10, 12 + i/10}
		replayed(t, d, solved(t, d, s, solve.Options{}).Scene, solve.Pressure)
	}
	laterObjects, laterHeap := usage(d)
	atMost(t, "growth in GL objects", float64(laterObjects-objects), 0)
	atMost(t, "growth of the heap in bytes", laterHeap-heap, 300e3)
}

func TestTheAdjointAloneReachesAShapeFarAway(t *testing.T) {
	d := gputest.Device(t)
	s := sceneOf(t, `domain={cells=[32,32], steps=12, dt=0.08}; smoke={ball={center=[0.2,0.2], radius=0.12}}`,
		`keyframe=[{box={min=[0.68,0.68], max=[0.9,0.9]}, match_volume=true}]; wind.count=256; solve.residual=0.1; solve.iterations=200`, zero)
	if summary, _ := replayed(t, d, solved(t, d, s, solve.Options{}).Scene); !(*summary.Keyframes[0].Residual <= 0.1) {
		t.Errorf("the residual is %g", *summary.Keyframes[0].Residual)
	}
}
