package problem

import (
	"fmt"
	"strings"
	"testing"

	"backdraft/sim/scene"
)

func TestFitsNamesAGridThatDoes(t *testing.T) {
	const capacity = 2e9
	for _, c := range []struct {
		maxSide int
		s       *scene.Scene
	}{{2048, scene.New(512, 256, 256)}, {100, scene.New(200, 16, 16)}} {
		err := fitsIn(capacity, c.maxSide, "the device", c.s)
		if !scene.IsInput(err) || !strings.Contains(err.Error(), "domain.cells") {
			t.Fatalf("got %v, want a refusal", err)
		}
		_, named, _ := strings.Cut(strings.ReplaceAll(err.Error(), ",", ""), "that fits is ")
		var x, y, z int
		if _, scanErr := fmt.Sscanf(named, "[%d %d %d]", &x, &y, &z); scanErr != nil {
			t.Fatalf("no grid in %q", err)
		}
		if fitsIn(capacity, c.maxSide, "", scene.New(x, y, z)) != nil || fitsIn(capacity, c.maxSide, "", scene.New(x+2, y+1, z+1)) == nil {
			t.Errorf("that is not the largest: %v", err)
		}
	}
}

func TestASmallVideoMemoryOnlyWarns(t *testing.T) {
	const carveOut = 512 << 20
	if got := videoWarnings(carveOut, "Radeon 680M", scene.New(128, 128, 128)); len(got) != 1 || !strings.Contains(got[0], "reports 0.5 GB") {
		t.Errorf("for a grid of 1.2 GB, got %q", got)
	}
	if got := videoWarnings(carveOut, "Radeon 680M", scene.New(256, 256)); got != nil {
		t.Errorf("for a grid that fits, got %q", got)
	}
}
