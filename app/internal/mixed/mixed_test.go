package mixed

import (
	"flag"
	"slices"
	"testing"
)

var only = flag.String("only", "", "check only what matches this pattern, such as \"2D seed 7 energy\"")

func TestMixedScenesKeepTheInvariants(t *testing.T) {
	hold(t, 2, 30, 5, 4)
	hold(t, 3, 14, 1, 1)
}

func TestEveryFeatureIsMixedInBothDimensions(t *testing.T) {
	for dim := 2; dim <= 3; dim++ {
		var seen []string
		for seed := range uint64(40) {
			_, names, err := Recipe{Seed: seed, Dim: dim, Steps: 10}.Scene()
			if err != nil {
				t.Fatalf("seed %d in %dD: %v", seed, dim, err)
			}
			seen = append(seen, names...)
		}
		for _, f := range features {
			if f.chance < 1 && !slices.Contains(seen, f.name) {
				t.Errorf("no scene in %dD has %s", dim, f.name)
			}
		}
	}
}
