package validation

import (
	"context"
	"fmt"
	"math"
	"strings"
	"time"

	"backdraft/assets/array"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// designPlan is the size of the study of least drag.
type designPlan struct {
	flat, solid size
	starts      []string  // of designStarts
	ellipses    []float64 // their lengths over their widths
}

// designStarts are shapes other than the example's disc. Each is scaled to its area, and put at its centroid.
var designStarts = map[string]func() (*scene.Shape, error){
	"a square":     func() (*scene.Shape, error) { return scene.BoxShape([]float64{2, 2}, []float64{3, 3}), nil },
	"the letter K": func() (*scene.Shape, error) { return scene.TextShape("K") },
}

// ballInTunnel makes the example 3D, at the same Reynolds number.
var ballInTunnel = []string{
	"domain.cells=[48,24,24]", "domain.width=6", "domain.steps=60", "domain.dt=0.1", "boundary.left={ inflow = [1, 0, 0] }", "source=[]",
	`obstacle=[{ ball = { center = [2, 1.5, 1.5], radius = 0.5 }, surface = "no-slip" }]`, "force=[{ obstacle = 0, along = [1, 0, 0], from = 55 }]",
}

// designTable lists shapes with their drags on a scene's grid, and on one twice as fine.
type designTable struct {
	*study
	lines []string
	first [2]float64
}

func (v *study) design(ctx context.Context) error {
	plan := v.plan.design
	disc, err := plan.flat.load("least-drag", "source=[]")
	if err != nil {
		return err
	}
	v.say("## Shapes of least drag")
	v.say("The example `least-drag`, a tunnel at Re 30, on %s. Every shape has the disc's area and centroid.\n"+
		"Each is run again with twice the cells a side, since a gain that vanishes there is no gain.", describe(disc))
	t := &designTable{study: v}
	if err := t.addSolved(ctx, "a disc", disc); err != nil {
		return err
	}
	for _, name := range plan.starts {
		shape, err := designStarts[name]()
		if err == nil {
			err = likeObstacle(shape, disc)
		}
		if err == nil {
			err = t.addSolution(ctx, name, withObstacle(disc, shape))
		}
		if err != nil {
			return err
		}
	}
	for _, ratio := range plan.ellipses {
		if err := t.add(ctx, fmt.Sprintf("an ellipse of %g to 1", ratio), withObstacle(disc, ellipse(disc, ratio))); err != nil {
			return err
		}
	}
	if t.end(); plan.solid.iterations == 0 {
		return nil
	}
	ball, err := plan.solid.load("least-drag", ballInTunnel...)
	if err != nil {
		return err
	}
	v.say("In 3D, on %s:", describe(ball))
	err = t.addSolved(ctx, "a ball", ball)
	t.end()
	return err
}

func (t *designTable) end() {
	t.say("%s\n%s", heading("shape", "drag", "against the first", "drag, twice as fine", "against the first"), strings.Join(t.lines, "\n"))
	t.lines = nil
}

func (t *designTable) addSolved(ctx context.Context, name string, s *scene.Scene) error {
	if err := t.add(ctx, name, s); err != nil {
		return err
	}
	return t.addSolution(ctx, name, s)
}

func (t *designTable) addSolution(ctx context.Context, name string, s *scene.Scene) error {
	result, err := t.solve(ctx, s)
	if err != nil {
		return err
	}
	return t.add(ctx, fmt.Sprintf("solved from %s, in %.0f iterations", name, result.iterations), result.scene)
}

func (t *designTable) add(ctx context.Context, name string, s *scene.Scene) error {
	fine, cells, began := s.Clone(), []string{name}, time.Now()
	fine.Domain.Cells, fine.Domain.Steps, fine.Domain.Dt = lattice.Box(s.Domain.Cells).Scaled(2, 1), 2*s.Domain.Steps, s.Domain.Dt/2
	fine.Forces[0].From *= 2
	for i, each := range []*scene.Scene{s, fine} {
		summary, err := t.replay(ctx, each)
		if err != nil {
			return err
		}
		if t.lines == nil {
			t.first[i] = summary.MeanForces[0]
		}
		cells = append(cells, fmt.Sprintf("%.4f", summary.MeanForces[0]), fmt.Sprintf("%+.1f%%", 100*(summary.MeanForces[0]/t.first[i]-1)))
	}
	t.lines = append(t.lines, line(cells...))
	_, _ = fmt.Fprintf(t.log, "%s %.1f s\n", line(cells...), time.Since(began).Seconds()) // Progress is not worth failing for.
	return nil
}

func withObstacle(s *scene.Scene, shape *scene.Shape) *scene.Scene {
	s, shape.Body = s.Clone(), s.Obstacles[0].Body
	s.Obstacles[0] = *shape
	return s
}

// likeObstacle gives a shape the area and the centroid of a scene's disc.
func likeObstacle(shape *scene.Shape, s *scene.Scene) error {
	disc, box := s.Obstacles[0].Ball, lattice.Box(s.Domain.Cells).Scaled(4, 1)
	h := s.Domain.Width / float64(box[0])
	for range 3 {
		cover, err := shape.On(s.Domain, box)
		if err != nil {
			return err
		}
		offset, sum := []float64{disc.Center[0], disc.Center[1]}, cover.Sum()
		for cell, at := range box.All() {
			for axis := range offset {
				offset[axis] -= h * box.Center(at)[axis] * float64(cover.Data[cell]) / sum
			}
		}
		if err := shape.Move(s.Domain, offset); err != nil {
			return err
		}
		if err := shape.Scale(s.Domain, disc.Radius/h*math.Sqrt(math.Pi/sum)); err != nil {
			return err
		}
	}
	return nil
}

// ellipse is a scene's disc, drawn out along the stream.
func ellipse(s *scene.Scene, ratio float64) *scene.Shape {
	disc, box := s.Obstacles[0].Ball, lattice.Box(s.Domain.Cells).Scaled(8, 1)
	cover, h, a, b := array.OnCells(box, 1), s.Domain.Width/float64(box[0]), disc.Radius*math.Sqrt(ratio), disc.Radius/math.Sqrt(ratio)
	for cell, at := range box.All() {
		x, y := (h*box.Center(at)[0]-disc.Center[0])/a, (h*box.Center(at)[1]-disc.Center[1])/b
		distance := (x*x + y*y - 1) / (2*math.Hypot(x/a, y/b) + 1e-9)
		cover.Data[cell] = float32(min(max(0.5-distance/h, 0), 1))
	}
	return scene.Painted(cover)
}
