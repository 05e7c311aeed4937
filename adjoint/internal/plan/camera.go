package plan

import (
	"cmp"
	"slices"

	"backdraft/adjoint/internal/sight"
	"backdraft/assets/array"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// asSolid turns the silhouettes of one step into one solid that casts them, if any is from a camera. The tracers' pictures
// look only along the axes. The solid is as much of the silhouettes' common part as the smoke fills, nearest to a depth
// halfway between the smoke's and its own.
func asSolid(s *scene.Scene, box lattice.Box, aims []aim) ([]aim, error) {
	first := slices.IndexFunc(aims, func(a aim) bool { return s.Screen(a.Keyframe, box) != nil })
	if first < 0 {
		return aims, nil
	}
	supply, err := s.SupplyOn(aims[first].Step, box)
	if err != nil {
		return nil, err
	}
	smoke := sight.Split(cmp.Or(supply, array.OnCells(box, 1)), box).Brightest()
	solid, screen := aims[first], s.Screen(aims[first].Keyframe, box)
	room := slices.Repeat([]float32{1}, box.Count())
	for _, a := range aims {
		sight.In(s, a.Keyframe, box).Carve(room, a.target)
	}
	var volume, moment, space, middle float64
	for cell, v := range smoke {
		volume, moment = volume+float64(v), moment+float64(v)*screen.Depth(cell)
		space, middle = space+float64(room[cell]), middle+float64(room[cell])*screen.Depth(cell)
	}
	depth := (moment/max(volume, 1e-20) + middle/max(space, 1e-20)) / 2
	distances, nearest := make([]float64, len(room)), make([]int, len(room))
	for cell := range room {
		distances[cell], nearest[cell] = max(screen.Depth(cell)-depth, depth-screen.Depth(cell)), cell
	}
	slices.SortFunc(nearest, func(a, b int) int { return cmp.Compare(distances[a], distances[b]) })
	// Under about three cells, the slab would be too thin for the grid.
	least := 1.5 * s.Domain.Width / float64(box[0])
	for _, cell := range nearest {
		if volume <= 0 && distances[cell] > least {
			room[cell] = 0
		}
		volume -= float64(room[cell])
	}
	solid.View, solid.Compare, solid.target = "", scene.Opacity, sight.Colors{room}
	if solid.Shape.Color {
		solid.target = aims[first].target.Map(func(values []float32) []float32 {
			kept := slices.Clone(values)
			for cell := range kept {
				kept[cell] = min(kept[cell], room[cell])
			}
			return kept
		})
	}
	return []aim{solid}, nil
}
