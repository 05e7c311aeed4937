package scene

import (
	"fmt"
	"regexp"
	"slices"
)

// warners each look for one kind of surprise. They say nothing of what Check refuses.
var warners = []func(*Scene) []string{
	warnOfShapes, warnOfSequences, warnOfParts, warnOfVelocities, warnOfFootage, warnOfMask, warnOfUnmeasured, warnOfUnusedLook,
	warnOfGuides, warnOfJets, warnOfProbes, warnOfCameras, warnOfUnusedCameras,
}

// Warnings lists what in the scene is read, drawn or simulated otherwise than its author may
// expect. Each is a clause that starts with its key, and names a cure. A scene that fails Check has none.
func (s *Scene) Warnings() (warnings []string) {
	if s.Check() != nil {
		return nil
	}
	for _, warn := range warners {
		warnings = append(warnings, warn(s)...)
	}
	return gathered(warnings)
}

const mostRepeated = 3 // times that one warning is given for the entries of a list

var (
	aboutEntry  = regexp.MustCompile(`(?s)^((\w+)\[\d+\])(.*)$`)
	particulars = regexp.MustCompile(`\S+\.\w+|\d+`)
)

// gathered says once what is said of many entries of a list, in words that differ only in figures and in the file.
func gathered(warnings []string) (kept []string) {
	kinds, entries := make([]string, len(warnings)), map[string][]string{}
	for i, warning := range warnings {
		if parts := aboutEntry.FindStringSubmatch(warning); parts != nil {
			kinds[i] = parts[2] + particulars.ReplaceAllString(parts[3], "")
			entries[kinds[i]] = append(entries[kinds[i]], parts[1])
		}
	}
	for i, warning := range warnings {
		switch alike := entries[kinds[i]]; {
		case len(alike) <= mostRepeated:
			kept = append(kept, warning)
		case slices.Index(kinds, kinds[i]) == i:
			kept = append(kept, fmt.Sprintf("%s (and likewise for %d more, up to %s)", warning, len(alike)-1, alike[len(alike)-1]))
		}
	}
	return kept
}
