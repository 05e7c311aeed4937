package bench

import (
	"testing"

	"backdraft/shaders/gpu/gputest"
)

func TestAnIterationStaysOnTheDevice(t *testing.T) {
	it, err := iterate(gputest.Device(t), "morph")
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("%+v", it)
	// The history alone is 50 velocities, each way.
	const history = 50 * 128 * 128 * 8
	if it.ReadBacks > 60 || it.Dispatches > 3000 || min(it.BytesUp, it.BytesDown) < history || max(it.BytesUp, it.BytesDown) > 3*history/2 {
		t.Errorf("want at most 60 read-backs, 3,000 dispatches and 1.5 times the history's %d bytes", history)
	}
}
