package studio

import (
	"errors"
	"image"
	"math"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r2"

	"backdraft/shaders/gpu"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/worker"
)

// rig is a studio with no window.
type rig struct {
	*Studio
	t       *testing.T
	woken   chan struct{}
	lock    sync.Mutex
	devices []*gpu.Device
	closed  bool
}

func newRig(t *testing.T, s *scene.Scene) *rig { return rigIn(t, s, t.TempDir()) }

func rigIn(t *testing.T, s *scene.Scene, folder string) *rig {
	r := &rig{t: t, woken: make(chan struct{}, 1)}
	wake := func() {
		select {
		case r.woken <- struct{}{}:
		default:
		}
	}
	open := func() (*gpu.Device, error) {
		device, err := gpu.Headless("")
		if err == nil {
			device.Debug()
			r.lock.Lock()
			defer r.lock.Unlock()
			r.devices = append(r.devices, device)
		}
		return device, err
	}
	r.Studio = New(Host{Wake: wake, Opener: func() worker.Opener { return open }, Folder: folder}, document.New(s, "test", ""))
	r.Canvas = image.Rect(0, 0, 200, 200)
	t.Cleanup(func() { r.close(false) })
	r.settle()
	return r
}

func (r *rig) close(keepWork bool) {
	if !r.closed {
		r.closed = true
		r.must(r.Close(keepWork))
	}
}

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

// until runs the studio as its window would. The time limit only catches a hang.
func (r *rig) until(what string, reached func() bool) {
	r.t.Helper()
	hung := time.After(5 * time.Minute)
	for r.Update(time.Now()); !reached(); r.Update(time.Now()) {
		if r.Notice.Fault {
			r.t.Fatalf("waiting for %s: %s", what, r.Notice.Text)
		}
		var due <-chan time.Time
		if at := r.Due(); !at.IsZero() {
			due = time.After(time.Until(at))
		}
		select {
		case <-r.woken:
		case <-due:
		case <-hung:
			r.t.Fatal("never saw " + what)
		}
	}
}

func (r *rig) settle() {
	r.t.Helper()
	r.until("the work end", func() bool { return !r.Busy() && !r.Notice.Fault })
}

// outcome waits for the files that are being read or written, and takes away the fault that they show.
func (r *rig) outcome() error {
	r.t.Helper()
	r.until("the disk fall idle", func() bool { return r.DiskActivity() == "" })
	if notice := r.Notice; notice.Fault {
		r.Notice = Notice{}
		return errors.New(notice.Text)
	}
	return nil
}

func (r *rig) drop(paths ...string) error {
	r.Import(paths...)
	return r.outcome()
}

// ownDevice is for the test's goroutine.
func (r *rig) ownDevice() *gpu.Device { return gputest.Device(r.t) }

func atOnce(then func()) { then() }

func (r *rig) pixel(point ...float64) r2.Vec { return r.ViewportAt(r2.Vec{}).Pixel(point) }

func (r *rig) drag(held Held, path ...r2.Vec) {
	r.Press(path[0], held)
	r.Pull(path[1:])
	r.Release()
}

func (r *rig) wantNear(what string, got []float64, within float64, want ...float64) {
	r.t.Helper()
	for i := range want {
		if len(got) != len(want) || !(math.Abs(got[i]-want[i]) <= within) {
			r.t.Fatalf("%s is %v, want %v within %g", what, got, want, within)
		}
	}
}

// discScene asks for a disc to be blown a little to the right.
func discScene() *scene.Scene {
	s := scene.New(24, 24)
	s.Domain.Steps, s.Domain.Dt, s.Wind.Count = 8, 0.05, 64
	s.Smoke = scene.BallShape([]float64{0.4, 0.5}, 0.16)
	s.Keyframes = []scene.Keyframe{{Step: 8, Weight: 1, Shape: scene.BallShape([]float64{0.55, 0.5}, 0.16)}}
	s.Solve.Start = scene.FromZero
	return s
}
