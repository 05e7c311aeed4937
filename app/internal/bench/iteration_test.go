package bench

import (
	"testing"

	"backdraft/shaders/gpu/gputest"
)

func TestAnIterationStaysOnTheDevice(t *testing.T) {
	it, err := iterate(gputest.Device(t), standardWorkloads()[0])
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("%+v", it)
	// The history alone is 50 velocities, each way.
	const history = 50 * 128 * 128 * 8
	if it.ReadBacks > 30 || it.Dispatches > 3000 || min(it.BytesUp, it.BytesDown) < history || max(it.BytesUp, it.BytesDown) > 3*history/2 {
		t.Errorf("want at most 30 read-backs, 3,000 dispatches and 1.5 times the history's %d bytes", history)
	}
}

// Neither goals at every step, nor forces, nor the boundary's gradient may wait at each.
func TestATunnelAndAPlumeWaitInBatches(t *testing.T) {
	for i, most := range []int{110, 70} {
		w := standardWorkloads()[1+i]
		w.Settings = append(w.Settings, []string{"domain.cells=[88,44]", "domain.cells=[64,48]"}[i])
		it, err := iterate(gputest.Device(t), w)
		if err != nil {
			t.Fatal(err)
		}
		t.Logf("%+v", it)
		if it.ReadBacks > most {
			t.Errorf("want at most %d read-backs: %+v", most, it)
		}
	}
}
