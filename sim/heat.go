package sim

import "backdraft/sim/internal/terms"

// HeatFluxes returns, by the name of each of the scene's Heaters, the mean heat that it now conducts into the fluid
// through a unit of its area in a second. It is nil with none.
func (f *Flow) HeatFluxes() map[string]float64 {
	heaters := f.scene.Heaters()
	if heaters == nil {
		return nil
	}
	temperature, fluxes := f.pass.Present().Scalar(Temperature).Download(), map[string]float64{}
	for _, h := range heaters {
		fluxes[h.Name] = terms.MeanFlux(f.grid, f.scene, h, f.scene.Heating().Diffusivity, temperature)
	}
	return fluxes
}
