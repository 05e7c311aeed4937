package scene

import (
	"fmt"
	"math"

	"backdraft/assets/shape"
)

// mostLooks is how many frames of a moving shape are drawn to see whether it stays in the domain.
const mostLooks = 100

func warnOfSequences(s *Scene) (warnings []string) {
	for _, u := range s.uses() {
		switch {
		case u.Still:
		case u.table == "obstacle" && !u.sequenced && u.file != nil && shape.Moves(u.file.data):
			warnings = append(warnings, fmt.Sprintf(`%s: %s is animated, and stands still as a stepped obstacle; `+
				`surface = "slip" lets it move, and still = true confirms that it does not`, u.key(), u.File))
		case u.Moves() && !playing.MatchString(u.key()):
			warnings = append(warnings, fmt.Sprintf("%s: %s holds several frames, and only the first is used; [[follow]] takes them all", u.key(), u.File))
		case u.wanders():
			if warning := s.leaving(u); warning != "" {
				warnings = append(warnings, u.key()+": "+warning)
			}
		}
	}
	return warnings
}

// wanders reports whether a shape is cut off in its own way at each time. An obstacle may well cross a side.
func (u use) wanders() bool { return u.table == "follow" || u.table == "source" && u.Moves() }

// leaving names the first frame of which too much lies past the domain's sides.
func (s *Scene) leaving(u use) string {
	f := Follow{Shape: u.Shape, Compare: Opacity}
	if u.table == "follow" {
		f = s.Follows[u.index]
	} else {
		f.Start, f.Stop = s.Sources[u.index].Start, s.Sources[u.index].Stop
		f.Path, f.Axis = s.Sources[u.index].Path, s.Sources[u.index].Axis
	}
	steps := append([]int{int(math.Round(f.Start / s.Domain.Dt))}, f.Steps(s.Domain)...)
	for i := 0; i < len(steps) && !u.Invert; i += 1 + len(steps)/mostLooks {
		k, err := f.KeyframeAt(s.Domain, float64(steps[i])*s.Domain.Dt)
		if err != nil {
			return ""
		}
		d, err := s.placing(k, u.key())
		if err != nil { // Whatever needs the shape reports an error.
			return ""
		}
		if share := d.shareOutside(); share > mostCutOff {
			return fmt.Sprintf("at step %d, %.0f%% of %s lies past the domain's sides and is cut off; change its center, size or path",
				steps[i], 100*share, k.Shape.FrameName())
		}
	}
	return ""
}
