package measure

import (
	"context"
	"math"

	"backdraft/adjoint/internal/track"
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// Player replays a measured flow beside its footage. During a visit, its methods give that step's fields
// on the scene's cells, in the world's units.
type Player struct {
	// Fitted and Predicted sum the scores of the frames that the flow was fitted to, and of those after them.
	Fitted, Predicted track.Score

	*blend
	source *source
	visit  func(step int) error

	// Each frame is compared with the one before. The smoke is the last that was fitted.
	before, anchor     track.Picture
	since, sinceAnchor track.Motion
	sinceTick          int
	carried            *array.Array // the smoke as this very tick's frame arrived
	unexplained        *array.Array // of a frame that has not been shown yet
	frames             int          // that have arrived
}

// NewPlayer stands at step 0. The caller closes it.
func NewPlayer(ctx context.Context, d *gpu.Device, s *scene.Scene) (*Player, error) {
	source, err := newSource(ctx, d, s)
	if err != nil {
		return nil, err
	}
	b, err := newBlend(d, s)
	if err != nil {
		b.close()
		return nil, err
	}
	return &Player{blend: b, source: source}, nil
}

// Close releases the player's storage.
func (p *Player) Close() { p.close() }

// Play visits each of the scene's steps.
func (p *Player) Play(ctx context.Context, visit func(step int) error) error {
	p.visit = visit
	err := p.source.each(ctx, len(p.source.times), func(frame track.Picture) error {
		err := p.advance(ctx, int(math.Round(frame.Time*float64(p.substeps))))
		if err == nil {
			p.arrive(frame)
		}
		return err
	})
	if err == nil {
		err = p.advance(ctx, p.scene.Domain.Steps*p.ticksPerStep())
	}
	if err != nil {
		return err
	}
	return visit(p.scene.Domain.Steps)
}

func (p *Player) ticksPerStep() int { return p.substeps / p.scene.Footage.Every }

func (p *Player) advance(ctx context.Context, tick int) error {
	for p.tick < tick {
		if p.tick%p.ticksPerStep() == 0 {
			if err := p.visit(p.tick / p.ticksPerStep()); err != nil {
				return err
			}
		}
		if p.tick%p.substeps == 0 {
			p.unexplained = nil
		}
		from := p.field
		if err := p.step(); err != nil {
			return err
		}
		if p.carried = nil; len(p.runs) > 0 {
			if p.since = p.since.Then(from, p.field); p.anchor.Time == p.before.Time {
				p.sinceAnchor = p.since
			} else {
				p.sinceAnchor = p.sinceAnchor.Then(from, p.field)
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

func (p *Player) arrive(frame track.Picture) {
	fitted := p.frames < p.source.fitted() && (p.flow == nil || frame.Time <= p.flow.End())
	if p.frames > 0 && !p.source.startsPair(p.frames) {
		ticks := float64(max(p.tick-p.sinceTick, 1))
		carried := p.since.Carry(p.before, float32((frame.Time-p.before.Time)*float64(p.substeps)/ticks), p.background())
		score := settingOf(p.scene, p.axes).Score(p.before, carried, frame)
		p.unexplained = score.Unexplained
		sum := &p.Predicted
		if fitted {
			sum, p.carried = &p.Fitted, carried.Pixels
		}
		if !fitted || p.flow == nil || p.covers(p.before.Time, frame.Time) {
			sum.Miss, sum.Change = sum.Miss+score.Miss, sum.Change+score.Change
		}
	}
	p.frames, p.before, p.since, p.sinceTick = p.frames+1, frame, track.NewMotion(p.cells()), p.tick
	if fitted {
		p.anchor, p.sinceAnchor = frame, p.since
	}
}

func (p *Player) background() *array.Array {
	if p.flow == nil {
		return nil
	}
	return p.flow.Background
}

func (p *Player) onScene(scale float64, a *array.Array) *array.Array {
	a = array.Resample(a, p.scene.Domain.Cells)
	for i := range a.Data {
		a.Data[i] *= float32(scale)
	}
	return a
}

// Smoke is the last fitted frame before this step, carried by the flow.
func (p *Player) Smoke() *array.Array {
	pixels := p.carried
	if pixels == nil {
		pixels = p.sinceAnchor.Carry(p.anchor, 1, p.background()).Pixels
	}
	return track.Colors(pixels, [2]int(p.scene.Domain.Cells))
}

// Target is the latest frame at each whole interval within the clip, and otherwise nil.
func (p *Player) Target() *array.Array {
	if p.tick%p.substeps > 0 || p.time() >= p.source.times[len(p.source.times)-1]+1 {
		return nil
	}
	return track.Colors(p.before.Pixels, [2]int(p.scene.Domain.Cells))
}

// Unexplained is that of the frame that has come within the last interval, at whole intervals, and otherwise nil.
func (p *Player) Unexplained() *array.Array {
	if p.tick%p.substeps > 0 || p.unexplained == nil {
		return nil
	}
	return p.onScene(1, p.unexplained)
}

// AwaitsFrame reports whether the footage has a frame after this step.
func (p *Player) AwaitsFrame() bool { return p.time() < p.source.times[len(p.source.times)-1] }

// Velocity is on faces.
func (p *Player) Velocity() array.Faces {
	return scaledFaces(p.speed()*float64(p.substeps), array.ResampleFaces(p.field.Faces, p.scene.Domain.Cells))
}

// Vorticity is at cell centres.
func (p *Player) Vorticity() *array.Array { return p.onScene(1/p.interval(), p.vorticity()) }

// Pressure is for a density of 1. Its mean over the fluid is zero, given the share of each cell that is solid, or nil.
func (p *Player) Pressure(solid *array.Array) (*array.Array, error) {
	pressure, err := p.pressure()
	if err != nil {
		return nil, err
	}
	pressure = p.onScene(p.speed()*p.speed(), pressure)
	fluid := make([]float32, len(pressure.Data))
	for i := range fluid {
		if solid == nil || solid.Data[i] < 0.5 {
			fluid[i] = 1
		}
	}
	mean := float32(lattice.Dot(fluid, pressure.Data) / max(lattice.Dot(fluid, fluid), 1))
	for i, share := range fluid {
		pressure.Data[i] = share * (pressure.Data[i] - mean)
	}
	return pressure, nil
}

// Truth is the initial velocity of the scene that was filmed, or nil for a file.
func (p *Player) Truth() array.Faces { return p.source.truth }

// PoissonIterations is the mean of the pressure solves so far.
func (p *Player) PoissonIterations() float64 {
	return float64(p.iterations) / float64(max(p.solves, 1))
}
