package scene

// warners each look for one kind of surprise. They say nothing of what Check refuses.
var warners = []func(*Scene) []string{warnOfShapes, warnOfVelocities, warnOfFootage, warnOfUnmeasured, warnOfUnusedLook}

// Warnings lists what in the scene is read, drawn or simulated otherwise than its author may
// expect. Each is a clause that starts with its key, and names a cure. A scene that fails Check has none.
func (s *Scene) Warnings() (warnings []string) {
	if s.Check() != nil {
		return nil
	}
	for _, warn := range warners {
		warnings = append(warnings, warn(s)...)
	}
	return warnings
}
