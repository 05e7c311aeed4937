package scene

import "slices"

// Unmeasured lists the keys that the scene uses, and that a measurement of its footage would leave out.
func (s *Scene) Unmeasured() (keys []string) {
	for _, part := range []struct {
		key   string
		given bool
	}{
		{"keyframe", len(s.Keyframes) > 0}, {"force", len(s.Forces) > 0}, {"source", len(s.Sources) > 0},
		{"vortex", slices.ContainsFunc(s.Vortices, func(v Vortex) bool { return v.Target != nil })},
		{"probe", len(s.Probes) > 0}, {"guide", len(s.Guides) > 0}, {"turbulence", s.Turbulence != nil}, {"wind.file", s.Wind.Table != nil},
		{"domain.buoyancy", s.Domain.Buoyancy != nil}, {"domain.fade", s.Domain.Fade != 0}, {"domain.diffusivity", s.Domain.Diffusivity != 0},
	} {
		if part.given {
			keys = append(keys, part.key)
		}
	}
	return keys
}

func warnOfUnmeasured(s *Scene) (warnings []string) {
	if !s.Measured() {
		return nil
	}
	for _, key := range s.Unmeasured() {
		warnings = append(warnings, key+": is not used, since this scene's flow is measured from its footage alone; leave it out")
	}
	return warnings
}
