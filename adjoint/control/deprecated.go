package control

import "backdraft/sim/scene"

// New is For, and gives a control of Len 0 in place of an error.
//
// Deprecated: use For.
func New(unknown scene.Unknown, setting Setting) Control {
	if c, err := For(unknown, setting); err == nil {
		return c
	}
	return vortex{}
}
