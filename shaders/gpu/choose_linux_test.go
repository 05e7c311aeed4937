package gpu

import (
	"errors"
	"strings"
	"testing"
)

func TestTheSchedulersGPUIsChosen(t *testing.T) {
	software, intel := offer{"llvmpipe (LLVM 15)", "Mesa", -1, ""}, offer{"Mesa Intel(R) UHD", "Intel", -1, ""}
	radeon := offer{"AMD Instinct MI50", "AMD", -1, ""}
	node := func(cuda ...int) (offers []offer) {
		for i, number := range cuda {
			offers = append(offers, offer{"Tesla T4/PCIe/SSE2", "NVIDIA Corporation", number, []string{"0a1b2c3d4e5f", "af7b61d8c0d5", "77aa0000bbcc"}[i]})
		}
		return append(offers, software)
	}
	const refused = -1
	for _, c := range []struct {
		name                string
		offers              []offer
		environment, choice string
		want                int
	}{
		{"no scheduler", []offer{software, radeon}, "", "", 1},
		{"CUDA has applied the list", node(-1, -1, 0), "CUDA=1", "", 2},
		{"CUDA has applied a list of two", node(1, -1, 0), "CUDA=2,0", "", 2},
		{"CUDA's order is not EGL's", node(2, 0, 1), "CUDA=2", "", 0},
		{"no CUDA library", append([]offer{intel}, node(-1, -1, -1)...), "CUDA=1", "", 2},
		{"a cgroup hides the others", node(0), "CUDA=3", "", 0},
		{"part of a UUID", node(-1, -1, -1), "CUDA=GPU-AF7B61D8-c0", "", 1},
		{"a slice of a GPU", node(-1, 0), "CUDA=MIG-1234", "", 1},
		{"a job with no GPU", node(-1, -1), "CUDA=NoDevFiles", "", 2},
		{"an empty list leaves other makers'", append(node(-1), intel), "CUDA=", "", 2},
		{"Slurm sets both", []offer{radeon, radeon, software}, "CUDA=1 ROCR=1", "", 1},
		{"no such maker here", []offer{software}, "CUDA=3", "", 0},
		{"a user's choice wins", node(-1, 0), "CUDA=1", "0", 0},
		{"a number past the end", node(-1, -1), "CUDA=5", "", refused},
		{"an unknown UUID", node(-1, -1), "CUDA=GPU-ffff", "", refused},
		{"nothing is left", node(-1)[:1], "CUDA=-1", "", refused},
	} {
		got, err := choose(c.offers, c.choice, func(variable string) (string, bool) {
			for setting := range strings.FieldsSeq(c.environment) {
				if name, value, _ := strings.Cut(setting, "="); name+"_VISIBLE_DEVICES" == variable {
					return value, true
				}
			}
			return "", false
		})
		if errors.Is(err, ErrNoSuchDevice) {
			got = refused
		}
		if got != c.want {
			t.Errorf("%s: got %d and %v, want %d", c.name, got, err, c.want)
		}
	}
}
