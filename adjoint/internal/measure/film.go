package measure

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"backdraft/adjoint/internal/track"
	"backdraft/assets/array"
	"backdraft/sim"
)

// The camera that films a scene's particles.
const (
	pixelsPerCell    = 4
	particlesByPixel = 0.03
	particleSpread   = 1.4  // twice the variance of a particle's image, in pixels²
	sheetDrift       = 0.08 // across the light sheet in a frame, in its half widths
	sensorNoise      = 0.02
	unlitBand        = 3 // cells around the picture, through which particles come in
)

// film runs the footage's scene on this one's cells and steps, and photographs its smoke or particles sown in it.
func (r *source) film(ctx context.Context, count int, visit func(*array.Array) error) error {
	s, truth := r.scene, r.scene.Footage.Truth.Clone()
	truth.Domain.Cells, truth.Domain.Steps, truth.Domain.Dt = s.Domain.Cells, s.Domain.Steps, s.Domain.Dt
	setup, err := sim.NewSetup(truth, truth.Domain)
	if err != nil {
		return err
	}
	g := setup.NewGrid(r.device)
	defer g.Close()
	flow, err := sim.NewFlow(g, truth)
	if err != nil {
		return err
	}
	defer flow.Close()
	r.truth = g.Faces(g.Speed(), g.Take(flow.Velocity()))
	var sown *particles
	if s.Footage.Particles {
		sown = sow([2]int(s.Domain.Cells), uint64(s.Solve.Seed))
	}
	for ; ; flow.Step() {
		if sown != nil {
			sown.follow(track.Field{Faces: g.Faces(1, g.Take(flow.Velocity()))})
		}
		if err := errors.Join(r.device.Err(), ctx.Err()); err != nil {
			return err
		}
		if flow.At()%s.Footage.Every > 0 {
			continue
		}
		var pixels *array.Array
		if sown != nil {
			pixels = sown.photograph()
		} else {
			smoke := flow.Smoke()
			pixels = g.DownloadCells(smoke)
			smoke.Release()
		}
		if err := visit(pixels); err != nil || flow.At() == (count-1)*s.Footage.Every {
			return err
		}
	}
}

// particles are tracers in a light sheet.
type particles struct {
	cells  [2]int
	random *rand.Rand
	all    []particle
	flow   track.Field // at the step before
}

type particle struct {
	place        [2]float32
	depth, drift float64
}

func sow(cells [2]int, seed uint64) *particles {
	p := &particles{cells: cells, random: rand.New(rand.NewPCG(seed, 17))}
	w, h := float32(cells[0]+2*unlitBand), float32(cells[1]+2*unlitBand)
	for range int(particlesByPixel * pixelsPerCell * pixelsPerCell * w * h) {
		place := [2]float32{w*p.random.Float32() - unlitBand, h*p.random.Float32() - unlitBand}
		p.all = append(p.all, particle{place, 3*p.random.Float64() - 1.5, sheetDrift * p.random.NormFloat64()})
	}
	return p
}

// follow moves the particles to the next step. One that leaves comes back unseen on the other side.
func (p *particles) follow(flow track.Field) {
	for i := 0; p.flow.Faces != nil && i < len(p.all); i++ {
		for axis, x := range track.Move(p.all[i].place, p.flow, flow) {
			length := float64(p.cells[axis] + 2*unlitBand)
			p.all[i].place[axis] = x - float32(length*math.Floor(float64(x+unlitBand)/length))
		}
	}
	p.flow = flow
}

// photograph has uneven light, a sensor's noise, and particles that come and go.
func (p *particles) photograph() *array.Array {
	w, h := pixelsPerCell*p.cells[0], pixelsPerCell*p.cells[1]
	picture := array.New(h, w)
	for i, each := range p.all {
		p.all[i].depth = math.Remainder(each.depth+each.drift, 3)
		px, py := pixelsPerCell*float64(each.place[0])-0.5, pixelsPerCell*float64(each.place[1])-0.5
		if math.IsNaN(px + py) {
			continue
		}
		for y := max(int(py)-2, 0); y < min(int(py)+4, h); y++ {
			for x := max(int(px)-2, 0); x < min(int(px)+4, w); x++ {
				dx, dy := float64(x)-px, float64(y)-py
				picture.Data[y*w+x] += float32(math.Exp(-(dx*dx+dy*dy)/particleSpread - each.depth*each.depth))
			}
		}
	}
	for i, light := range picture.Data {
		lamp := 0.6 + 0.3*float32(i%w)/float32(w)
		picture.Data[i] = min(max(0.08+lamp*light+float32(sensorNoise*p.random.NormFloat64()), 0), 1)
	}
	return picture
}
