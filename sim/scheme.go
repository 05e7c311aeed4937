package sim

import (
	"math"

	"backdraft/sim/scene"
)

// settings is what a scheme asks of the transport.
type settings struct {
	long, short int  // steps between the restarts of each map
	retrace     bool // carry through the long map at every step
	linear      bool // steps with no map of their own are semi-Lagrangian
	plain       bool // and there are no other steps
	modes       int  // if not 0, the covector is held to this many eigenfunctions a side
}

func settingsOf(m scene.Method) settings {
	switch m.Scheme {
	case scene.TimeSparse:
		return settings{long: m.Long, short: math.MaxInt, linear: true}
	case scene.EFM:
		return settings{long: m.Long, short: math.MaxInt, retrace: true}
	case scene.SemiLagrangian:
		return settings{long: 1, short: 1, linear: true, plain: true}
	case scene.Eigenfluids:
		return settings{long: 1, short: 1, modes: m.Modes}
	}
	return settings{long: m.Long, short: m.Short, linear: m.Short > 1}
}

// mapped reports whether the covector is ever carried through a long map.
func (s settings) mapped() bool { return !s.plain && s.modes == 0 }
