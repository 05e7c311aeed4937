package solve

import (
	"encoding/binary"
	"hash/crc32"
	"math"
	"os"
	"reflect"
	"slices"
	"testing"

	"backdraft/adjoint/control"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

func format1(t testing.TB) (*scene.Scene, []byte) {
	t.Helper()
	s, err := scene.Load("testdata/format1/scene.toml")
	if err != nil {
		t.Fatal(err)
	}
	checkpoint, err := os.ReadFile("testdata/format1/checkpoint")
	if err != nil {
		t.Fatal(err)
	}
	return s, checkpoint
}

func TestFormat1StillResumes(t *testing.T) {
	s, checkpoint := format1(t)
	p, err := decodeProgress(checkpoint, s)
	if err != nil {
		t.Fatal(err)
	}
	// Gob silently skips a field that has been renamed.
	for i, part := range []any{
		p.Seconds, p.Stride, p.Losses, p.Loss, p.Residual, p.Backward, p.Proven, p.Base.Winds, p.Iterations[2].Seconds,
		p.Latest.Vortices[0].Strength, p.Latest.Viscosity, p.Latest.Winds.Strengths.Data, p.Latest.Velocity, p.Trail[0].Gradient, p.Trail[0].X,
		p.Stages[0].Fidelity.Cells, p.Stages[0].Fidelity.Stride, p.Stages[0].Fidelity.Blur, p.Stages[0].Shaping.Detail, p.Stages[0].Iterations,
	} {
		if reflect.ValueOf(part).IsZero() {
			t.Errorf("part %d of the checkpoint was not read", i)
		}
	}
	d := gputest.Device(t)
	lossAfter := func(iterations int) float64 {
		s.Solve.Iterations = &iterations
		result, err := Solve(t.Context(), d, s, Options{Resume: checkpoint})
		if err != nil || len(result.Iterations) != iterations {
			t.Fatalf("got %+v and %v, want %d iterations", result, err, iterations)
		}
		summary, err := Replay(t.Context(), d, result.Scene, ReplayOptions{})
		if err != nil {
			t.Fatal(err)
		}
		return summary.Loss
	}
	if kept, later := lossAfter(3), lossAfter(8); !(math.Abs(kept/p.Loss-1) < 0.02 && later < 0.9*kept) {
		t.Errorf("the loss was %g when saved, is %g now, and %g five iterations on", p.Loss, kept, later)
	}
}

func FuzzCheckpoint(f *testing.F) {
	s, checkpoint := format1(f)
	bare, err := (&progress{Problem: s.Fingerprint()}).encode()
	if err != nil {
		f.Fatal(err)
	}
	for _, seed := range [][]byte{checkpoint, checkpoint[:len(checkpoint)/2], bare, []byte(checkpointMagic)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		// With a true CRC, so that the changes reach the decoder.
		if head := len(checkpointMagic) + 8; len(data) >= head {
			data = slices.Clone(data)
			binary.LittleEndian.PutUint32(data[head-4:], crc32.ChecksumIEEE(data[head:]))
		}
		p, err := decodeProgress(data, s)
		if err != nil {
			if !scene.IsInput(err) {
				t.Errorf("not counted as bad input: %v", err)
			}
			return
		}
		for _, u := range []*control.Values{&p.Base, &p.Latest, p.Proven} {
			if u != nil && u.In(s).Check() != nil {
				t.Errorf("accepted unknowns that make no scene: %v", u.In(s).Check())
			}
		}
	})
}
