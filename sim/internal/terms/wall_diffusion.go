package terms

import (
	"slices"

	"backdraft/shaders/gpu"
	"backdraft/sim/internal/body"
	"backdraft/sim/internal/boundary"
	"backdraft/sim/internal/grid"
	"backdraft/sim/scene"
)

// wallDiffusion is diffusion between sides and obstacles that hold the scalar at a value, or that pass it a flux.
type wallDiffusion struct {
	diffusion
	scene   *scene.Scene
	heaters []scene.Heater

	contact     *gpu.Field // as ScalarRates.Contact
	madeOn      *body.Cut
	least, most float64 // that the fluxes give any cell, over the diffusivity
}

func newWallDiffusion(within diffusion, s *scene.Scene, heaters []scene.Heater, own *gpu.Scope) Term {
	if heaters == nil {
		return within
	}
	return &wallDiffusion{diffusion: within, scene: s, heaters: heaters, contact: own.Field(within.grid.Box, 2)}
}

// eachContact visits the faces of a heater. What a cell gains there, over the diffusivity, is pull − grip × its own value.
func eachContact(g grid.Operators, s *scene.Scene, h scene.Heater, diffusivity float64, visit func(c boundary.Contact, grip, pull float64)) {
	for _, c := range g.Boundary().Contacts(s, h) {
		if h.Temperature != nil {
			visit(c, c.Conductance, c.Conductance**h.Temperature)
		} else {
			visit(c, 0, c.Area**h.Flux*g.Domain.CellSize()/diffusivity)
		}
	}
}

func (w *wallDiffusion) prepare(step int) {
	g := w.grid
	if w.contact.Version() != 0 && w.madeOn == g.Boundary().Cut {
		return
	}
	contact, fluxes := make([]float32, w.contact.Len()), make([]float64, g.Box.Count())
	for _, h := range w.heaters {
		eachContact(g, w.scene, h, w.diffusivity(g.Seconds(step)), func(c boundary.Contact, grip, pull float64) {
			contact[2*c.Cell] += float32(grip)
			contact[2*c.Cell+1] += float32(pull)
			if h.Flux != nil {
				fluxes[c.Cell] += pull
			}
		})
	}
	w.contact.Upload(contact)
	w.madeOn, w.least, w.most = g.Boundary().Cut, slices.Min(fluxes), slices.Max(fluxes)
}

func (w *wallDiffusion) AddAdjoint(r *Rates, _, adjoint State) {
	w.prepare(r.Step)
	w.diffusion.Add(r, adjoint)
	r.Of(w.scalar).Contact = w.contact
}

func (w *wallDiffusion) Add(r *Rates, flow State) {
	w.AddAdjoint(r, flow, flow)
	own := r.Of(w.scalar)
	own.LeastGained[0] += own.Diffusivity * w.least
	own.MostGained[0] += own.Diffusivity * w.most
	for _, h := range w.heaters {
		if h.Temperature == nil {
			continue
		}
		own.reach(*h.Temperature)
		if h.Side >= 0 {
			own.Entering[h.Side] = *h.Temperature
		}
	}
}

// MeanFlux is what a heater conducts into the fluid through each unit of its area in a second, given the scalar's values.
func MeanFlux(g grid.Operators, s *scene.Scene, h scene.Heater, diffusivity float64, values []float32) float64 {
	var sum, area float64
	eachContact(g, s, h, diffusivity, func(c boundary.Contact, grip, pull float64) {
		sum += pull - grip*float64(values[c.Cell])
		area += c.Area
	})
	return diffusivity * sum / max(area, 1e-9) / g.Domain.CellSize()
}
