// Package scene is a scene as plain data: a flow, its goals and its unknowns. It reads, checks
// and writes scene files, and uses no GL.
package scene

// Scene mirrors the scene file, with defaults filled in and the files that it names in memory.
// Lengths are in world units and times in seconds. The arrays that it points to are never changed
// in place, so copies of a scene share them.
type Scene struct {
	Domain     Domain      `key:"domain"`
	Boundary   Boundary    `key:"boundary"`
	Method     Method      `key:"method"`
	Smoke      *Shape      `key:"smoke"`
	Heat       *Heat       `key:"heat"`
	Velocity   *Velocity   `key:"velocity"`
	Vortices   []Vortex    `key:"vortex" check:"2D" cure:"in 3D use [[ring]]"`
	Rings      []Ring      `key:"ring" check:"3D" cure:"in 2D use [[vortex]], or give domain.cells three counts"`
	Obstacles  []Shape     `key:"obstacle"`
	Sources    []Source    `key:"source"`
	Guides     []Guide     `key:"guide"`
	Turbulence *Turbulence `key:"turbulence"`
	Cameras    []Camera    `key:"camera" part:"none" check:"3D" cure:"a 2D scene is always seen face on"`
	Keyframes  []Keyframe  `key:"keyframe" part:"goals"`
	Follows    []Follow    `key:"follow" part:"goals"`
	Forces     []Force     `key:"force" part:"goals"`
	Probes     []Probe     `key:"probe" part:"goals"`
	Footage    *Footage    `key:"footage" part:"goals"`
	Wind       Wind        `key:"wind" part:"unknowns"`
	Solve      Solve       `key:"solve" part:"unknowns"`
	Look       Look        `key:"look" part:"none"`

	origin *origin
}
