package scene

import (
	"testing"

	"backdraft/assets/array"
)

// The files in testdata/format1 were saved by the first release. Never save them again: every later
// release must open them, and find the same fingerprints, or its --resume refuses older checkpoints.

func format1Deep(t *testing.T) *Scene {
	truth := New(8, 8, 8)
	truth.Smoke = BallShape([]float64{0.5, 0.25, 0.5}, 0.125)
	truth.Rings = []Ring{{Center: []float64{0.25, 0.5, 0.5}, Normal: []float64{0, 1, 0}, Radius: 0.2, Core: 0.06, Circulation: -0.1}}
	s := New(16, 16, 16)
	s.Footage = &Footage{Truth: truth, Every: 5}
	s.Keyframes = []Keyframe{{Step: 100, Weight: 1, Shape: Painted(ramp(array.New(8, 8, 8), 1.0/512))}}
	s.Wind = Wind{Kind: Spectral, Count: 6, Table: someWinds(3)}
	s.Wind.Table.Centers, s.Wind.Table.Radii = nil, nil
	must(t, s.Check())
	return s
}

func TestFormat1StillOpens(t *testing.T) {
	flatScene, deepScene := reopen(t, "testdata/format1/flat.toml"), reopen(t, "testdata/format1/deep.toml")
	same(t, deepScene, format1Deep(t))

	// The pictures are compared by their ink, since their bytes depend on the PNG encoder.
	want := loadIn(t, stage(t), everyKey)
	want.Smoke.file, want.Footage.clip = flatScene.Smoke.file, flatScene.Footage.clip
	same(t, flatScene, want)
	smoke, err := flatScene.Smoke.On(flatScene.Domain, flatScene.Domain.Cells)
	must(t, err)
	near(t, "the smoke's volume", smoke.Sum(), 64, 1e-3)
	frames, err := flatScene.FramesOn(t.Context(), []int{16, 16})
	if err != nil || len(frames) != 2 {
		t.Fatalf("got %d frames, %v", len(frames), err)
	}
	near(t, "the first frame's white", frames[0].Sum(), 3*(256-9), 1e-3)
	near(t, "the second frame's white", frames[1].Sum(), 3*(256-25), 1e-3)

	for s, want := range map[*Scene]Fingerprint{
		flatScene: {Flow: "a8df1de36a3ae57f7a9b8f4e3b7ab949", Goals: "0b167115da679bd3f52b36686cb95561", Unknowns: "59a13ef8c65983f320a3e12646d5bc06"},
		deepScene: {Flow: "e076f102ead9f8a438e98a0a5c323e7c", Goals: "ab533b378fd4bf61c129389d85fefb17", Unknowns: "27f114eeb0875eab6b9dfd47e2cfee1c"},
	} {
		if got := s.Fingerprint(); got != want {
			t.Errorf("the fingerprint is %+v, want %+v", got, want)
		}
	}
}
