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
	if it.ReadBacks > 60 || it.Dispatches > 2800 || min(it.BytesUp, it.BytesDown) < history || max(it.BytesUp, it.BytesDown) > 2*history {
		t.Errorf("want at most 60 read-backs, 2,800 dispatches and twice the history's %d bytes", history)
	}
}
