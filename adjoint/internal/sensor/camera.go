package sensor

import (
	"backdraft/adjoint/internal/sight"
	"backdraft/shaders/gpu"
	"backdraft/sim"
)

// throughCamera is See for a silhouette in perspective. The host traces the rays, so it waits for the device.
func (s Smoke) throughCamera(smoke *gpu.Field, owner *gpu.Scope) Reading {
	g, side := s.Grid, s.Sight.Screen().PixelSize()
	seen, adjoint := s.Sight.See(sight.Split(g.DownloadCells(smoke), g.Box))
	return Reading{Seen: s.upload(seen, owner), Measure: side * side, Adjoint: func(scale float64, bySeen *gpu.Field) sim.State {
		packed := bySeen.Download()
		for c, pixels := range seen {
			for pixel := range pixels {
				pixels[pixel] = float32(scale) * packed[pixel*bySeen.Channels()+c]
			}
		}
		return sim.State{Smoke: owner.Keep(g.UploadCells(adjoint(seen).Join(g.Box)))}
	}}
}
