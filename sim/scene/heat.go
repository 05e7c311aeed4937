package scene

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"backdraft/assets/array"
)

// Heat gives the fluid a temperature, in degrees above the surroundings.
type Heat struct {
	Buoyancy    []float64 `key:"buoyancy" check:"point"` // the acceleration for each degree; nil for none
	Diffusivity float64   `key:"diffusivity,always" least:"0"`
	Cooling     float64   `key:"cooling" least:"0"` // the temperature decays as exp(−Cooling × time)
	File        string    `key:"file,own"`
	// First is the temperature at step 0, on any grid of the domain's dimension. Nil means zero.
	First *array.Array
}

func (h *Heat) decode(d *decoder, t table) {
	file := d.file(t, "file", folder.readArrays)
	if file == nil {
		return
	}
	first, err := array.ReadNPY(file.data)
	d.add(t.key("file"), named(file.name, err))
	h.File, h.First = file.name, first
}

func (h *Heat) encode(e *encoder, _ string) string {
	if h.First == nil {
		return ""
	}
	return e.generated("temperature.npy", func(w io.Writer) error { return array.WriteNPY(w, h.First) })
}

func (h *Heat) check(c *checker, path string) {
	if h.First == nil {
		return
	}
	c.add(path+".file", named(h.File, h.First.Finite()))
	cells := slices.Clone(h.First.Shape)
	slices.Reverse(cells)
	if len(cells) != c.Domain.Dim() || slices.Min(cells) < 1 || stretch(cells, c.Domain.Cells) > mostStretch {
		want := slices.Clone(c.Domain.Cells)
		slices.Reverse(want)
		c.addf(path+".file", "%s has the shape %s; it needs one value a cell, in the proportions of %s", h.File, list(h.First.Shape), list(want))
	}
}

// Thermal is how a side or an obstacle heats the fluid. With neither value it is insulated.
type Thermal struct {
	Temperature *float64 `key:"temperature"`
	// Flux is the heat that enters the fluid through each unit of its area in a second, in degrees times length.
	Flux *float64 `key:"flux"`
}

// Heats reports whether it has either value.
func (t Thermal) Heats() bool { return t.Temperature != nil || t.Flux != nil }

func (c *checker) thermal(path string, t Thermal, kind SideKind) {
	switch {
	case !t.Heats():
	case t.Temperature != nil && t.Flux != nil:
		c.addf(path, "has both a temperature and a flux, and the one follows from the other; keep one")
	case kind == Inflow && t.Flux != nil:
		c.addf(path+".flux", "what an inflow brings in has a temperature; give that in place of the flux")
	case kind == Inflow:
	case kind != Slip && kind != NoSlip:
		c.addf(path, "a side that is %q cannot have a temperature or a flux; make it a wall or an inflow", kind)
	case c.Heat == nil || c.Heat.Diffusivity == 0:
		c.addf(path, "a wall heats the fluid by conduction, and heat.diffusivity is 0; set one such as 0.001 under [heat]")
	}
}

// Heater is a side or an obstacle that heats the fluid.
type Heater struct {
	Thermal
	// Name is a side's own, or such as "obstacle.0".
	Name string
	// Side is twice its axis, plus 1 for the upper one. It is −1 for an obstacle.
	Side, Obstacle int
}

// Heaters lists the sides and then the obstacles that have a temperature or a flux.
func (s *Scene) Heaters() (all []Heater) {
	for i := range 2 * s.Domain.Dim() {
		if side := s.Boundary.Side(i/2, i%2 == 1); side.Heats() {
			all = append(all, Heater{Thermal: side.Thermal, Name: sideNames[i/2][i%2], Side: i})
		}
	}
	for i, o := range s.Obstacles {
		if o.Body.Heats() {
			all = append(all, Heater{Thermal: o.Body.Thermal, Name: fmt.Sprint("obstacle.", i), Side: -1, Obstacle: i})
		}
	}
	return all
}

// Heating is the scene's [heat], or one of zeros if only a source or an inflow has a temperature. It is nil if the fluid has none.
func (s *Scene) Heating() *Heat {
	if s.Heat == nil && s.Heaters() == nil && !slices.ContainsFunc(s.Sources, func(source Source) bool { return source.Temperature != nil }) {
		return nil
	}
	return cmp.Or(s.Heat, &Heat{})
}
