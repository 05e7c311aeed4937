package scene

import (
	"fmt"
	"slices"
)

// warnOfUnmeasured names what the flow of measured footage leaves out.
func warnOfUnmeasured(s *Scene) (warnings []string) {
	if !s.Measured() {
		return nil
	}
	for _, part := range []struct {
		key   string
		given bool
	}{
		{"keyframe", len(s.Keyframes) > 0}, {"force", len(s.Forces) > 0}, {"source", len(s.Sources) > 0},
		{"vortex", slices.ContainsFunc(s.Vortices, func(v Vortex) bool { return v.Target != nil })},
		{"turbulence", s.Turbulence != nil}, {"wind.file", s.Wind.Table != nil},
		{"domain.buoyancy", s.Domain.Buoyancy != nil}, {"domain.fade", s.Domain.Fade != 0}, {"domain.diffusivity", s.Domain.Diffusivity != 0},
	} {
		if part.given {
			warnings = append(warnings, fmt.Sprintf("%s: is not used, since this scene's flow is measured from its footage alone; leave it out", part.key))
		}
	}
	return warnings
}
