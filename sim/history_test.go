package sim_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"backdraft/shaders/gpu/gputest"
	"backdraft/sim"
)

func TestHistoryGivesBackWhatWasPut(t *testing.T) {
	d, disk := gputest.Device(t), t.TempDir()
	t.Setenv("TMPDIR", disk)
	for _, budget := range []int64{1 << 30, 2000, 0} {
		h := sim.NewHistory()
		h.Budget = budget
		for pass := range 3 {
			h.Reset()
			channels := func(step int) int { return 1 << ((step + pass) % 3) }
			values := func(step int) []float32 { return noise(uint64(10*pass+step), 9*11*channels(step)).Data }
			for step := range 7 {
				f := d.Field([]int{9, 11}, channels(step)).Upload(values(step))
				h.Put(sim.Key{Step: step}, f)
				f.Release()
			}
			for step := 6; step >= 0; step-- {
				f := h.Get(d, sim.Key{Step: step})
				if !slices.Equal(f.Download(), values(step)) || h.Has(sim.Key{Smoke: true, Step: step}) {
					t.Errorf("budget %d, pass %d: step %d came back changed", budget, pass, step)
				}
				f.Release()
			}
		}
		if err := h.Err(); err != nil {
			t.Error(err)
		}
		if h.Close(); len(must(os.ReadDir(disk))) > 0 {
			t.Errorf("budget %d: a file was left behind", budget)
		}
	}
}

func TestHistoryNamesAnUnusableDisk(t *testing.T) {
	d, disk := gputest.Device(t), filepath.Join(t.TempDir(), "gone")
	t.Setenv("TMPDIR", disk)
	t.Setenv("BACKDRAFT_HISTORY_MB", "0")
	h, f := sim.NewHistory(), d.Field([]int{8, 8}, 1).Clear()
	defer h.Close()
	defer f.Release()
	h.Put(sim.Key{}, f)
	if err := h.Err(); err == nil || !strings.Contains(err.Error(), disk) || !strings.Contains(err.Error(), "TMPDIR") {
		t.Errorf("got %v, want the folder and the cure", err)
	}
}
