package scene

import (
	"io"

	"backdraft/assets/array"
)

const maxWinds = 1_000_000

// WindKind names a family of forces.
type WindKind string

// The values of wind.kind.
const (
	Gaussian WindKind = "gaussian"
	Spectral WindKind = "spectral"
)

// Wind is the force that changes over time.
type Wind struct {
	Kind   WindKind `key:"kind,always" default:"gaussian" of:"gaussian spectral"`
	Count  int      `key:"count,always" default:"3000" least:"0" most:"1000000"`
	File   string   `key:"file,own" part:"flow"`
	Budget *float64 `key:"budget" least:"0"` // the most ∫∫|wind|² that a solve may spend; nil for no limit
	Table  *Winds   // nil until solved or read from File
}

// Winds is a force that is constant within each of several spans of time, and zero outside them.
// A Gaussian wind adds strength × exp(−|x − center|²/radius²). A spectral wind has no center or
// radius: it is the mode of the box whose wave numbers are its place in the lattice.
type Winds struct {
	Times     []float64    // the spans' edges, ascending; one more than there are spans
	Lattice   []int        // counts along x, y(, z) where the winds are listed in a lattice's order, x fastest; else nil
	Centers   *array.Array // [wind, axis]
	Radii     *array.Array // [wind]
	Strengths *array.Array // [span, wind, axis]
	Solved    *Solved      // nil unless a solve made them
	// Split marks winds that were made for a flow whose long steps are split. The first two releases made none: see Scene.FixedSubsteps.
	Split bool
}

// Solved says what winds were solved for. They meet their goals only there.
type Solved struct {
	Cells   []int
	Dt      float64
	Problem int       // a checksum of the scene, less its goals and its winds
	Steps   []int     // of the keyframes that the solve has dealt with
	Losses  []float64 // of each of those, by which a later solve knows which have changed
}

// windsToFollow is enough for a thin limb: one to every two cells along each axis, up to a count that keeps a frame's winds under 1 MB.
func (d Domain) windsToFollow() int {
	count := 1.0
	for _, n := range d.Cells {
		count *= float64(n) / 2
	}
	return int(min(count, 60000))
}

func (w *Wind) decode(d *decoder, t table) {
	if !t.has("count") && len(d.soFar.Follows) > 0 {
		w.Count = max(w.Count, d.soFar.Domain.windsToFollow())
	}
	file := d.file(t, "file", folder.readArrays)
	if file == nil {
		return
	}
	winds, err := readWinds(file.data, d.soFar.Domain.Corner())
	d.add(t.key("file"), named(file.name, err))
	w.File, w.Table = file.name, winds
	if err == nil && !t.has("kind") {
		w.Kind = winds.Kind()
	}
}

func (w *Wind) encode(e *encoder, _ string) string {
	if w.Table == nil {
		return ""
	}
	return e.generated("winds.npz", func(out io.Writer) error { return w.Table.write(out, e.domain.Origin) })
}

func (w *Wind) check(c *checker, _ string) {
	if w.Count == 0 && w.Table == nil && c.Varies(VaryWind) {
		c.addf("wind.count", `0 leaves no wind to vary; raise it, or take "wind" out of solve.vary`)
	}
	if w.Table == nil {
		return
	}
	if err := w.Table.check(); err != nil {
		c.add("wind.file", err)
	} else if dim := w.Table.Strengths.Shape[2]; dim != c.Domain.Dim() {
		c.addf("wind.file", "these winds are %dD, and this scene is %dD; remove the file and solve again", dim, c.Domain.Dim())
	} else if w.Table.Kind() != w.Kind {
		c.addf("wind.kind", "is %q, but wind.file holds %s winds; remove one of the two", w.Kind, w.Table.Kind())
	}
}
