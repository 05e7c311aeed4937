package studio

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/pose"
)

func (r *rig) sides() string {
	var kinds []string
	for index := range 2 * r.Scene().Domain.Dim() {
		kinds = append(kinds, string(document.KindOf(document.SideOf(r.Scene(), index))))
	}
	return strings.Join(kinds, ", ")
}

func TestClickedSidesAlwaysMakeABoxThatWorks(t *testing.T) {
	r := newRig(t, scene.New(32, 16))
	r.Tools.Choose(Sides)
	for _, c := range []struct {
		x, y float64
		kind scene.SideKind
		want string
	}{
		{0.98, 0.1, scene.Inflow, "open, inflow, slip, slip"},
		{0.2, 0.52, scene.Periodic, "open, inflow, periodic, periodic"},
		{0.7, 0.02, scene.OpenSide, "open, inflow, open, slip"},
		{0.7, 0.49, scene.NoSlip, "open, inflow, open, slip"},
	} {
		r.drag(Held{}, r.pixel(c.x, c.y))
		if r.SetSide(r.Selected.Index, c.kind); r.Selected.Kind != document.Side || r.sides() != c.want {
			t.Fatalf("%s gave %s, want %s", c.kind, r.sides(), c.want)
		}
	}
	if !r.Notice.Fault || !strings.Contains(r.Notice.Text, "viscosity") {
		t.Errorf("no-slip with no viscosity is answered by %q", r.Notice.Text)
	}
	if heading := r.SideMarks(r.ViewportAt(r2.Vec{}))[1].Heading; heading != (r2.Vec{X: -1}) {
		t.Errorf("the inflow on the right is marked as heading %v", heading)
	}
}

func TestEachSideOfAVolumeCanBeClicked(t *testing.T) {
	r := newRig(t, scene.New(8, 8, 8))
	r.Tools.Choose(Sides)
	for index := range 6 {
		middle := []float64{0.5, 0.5, 0.5}
		middle[index/2] = float64(index % 2)
		if r.drag(Held{}, r.pixel(middle...)); r.Selected != (document.Slot{Kind: document.Side, Index: index}) {
			t.Errorf("a click on the %s side chose %v", document.SideName(index), r.Selected)
		}
	}
}

func TestAnObstacleIsKeyedDraggedAndTurned(t *testing.T) {
	s := scene.New(50, 50)
	s.Domain.Viscosity = 0.01
	r := newRig(t, s)
	r.View.Field = "solid"
	r.Tools.Choose(Obstacle)
	r.drag(Held{}, r.pixel(0.2, 0.3), r.pixel(0.4, 0.3))
	if got := r.Scene().Obstacles[0].Body.Surface; got != scene.NoSlipSurface {
		t.Errorf("with viscosity, a new obstacle is %q", got)
	}
	r.KeyPlace()
	r.Seek(80)
	r.settle()
	r.drag(Held{}, r.pixel(0.3, 0.3), r.pixel(0.7, 0.5))
	r.settle()
	handles := r.Handles(r.ViewportAt(r2.Vec{}))
	r.drag(Held{}, handles[len(handles)-1].Pixel, r.pixel(0.7, 0.9))
	path := r.Keys()
	if len(path) != 2 {
		t.Fatalf("the path is %v", path)
	}
	r.wantNear("the second key", append([]float64{path[1].Time, path[1].Angle}, path[1].Offset...), 1e-6, 0.8, 90, 0.4, 0.2)
	r.settle()
	r.wantNear("its upright corner", r.Layer(r.Selected).High, 0.021, 0.74, 0.64)
	r.Seek(40)
	r.wantNear("where it is drawn halfway", pose.Centroid(s.Domain, r.Panes()[0].Picture.Solid), 1e-3, 0.5, 0.4)
	r.wantNear("the Reynolds number", []float64{r.Numbers().Reynolds}, 1, math.Hypot(0.4, 0.2)/0.8*0.28/0.01)

	r.Edit("key", func(s *scene.Scene) error { return document.MoveKey(s, document.Slot{Kind: document.Obstacle}, 0, 90) })
	file := filepath.Join(t.TempDir(), "paddle.toml")
	r.Save(file, nil)
	r.must(r.outcome())
	saved, err := scene.Load(file)
	r.must(err)
	r.wantNear("the saved keys' times", []float64{saved.Obstacles[0].Body.Path[0].Time, saved.Obstacles[0].Body.Path[1].Time}, 1e-9, 0.8, 0.9)
}

func TestForceGoalsStayWithTheirObstacles(t *testing.T) {
	s := scene.New(16, 16)
	for i, x := range []float64{0.2, 0.5, 0.8} {
		s.Obstacles = append(s.Obstacles, *scene.BallShape([]float64{x, 0.5}, 0.1))
		document.AddForce(s, i, document.Downward(s))
		s.Forces[i].Weight = x
	}
	r := newRig(t, s)
	r.Selected = document.Slot{Kind: document.Obstacle, Index: 1}
	r.Delete()
	if f := r.Scene().Forces; len(f) != 2 || f[1].Obstacle != 1 || f[1].Weight != 0.8 || f[1].Along[1] != -1 {
		t.Errorf("the goals are now %+v", f)
	}
}

func TestTheCourantNumberIsMeasuredOnceTheFlowHasRun(t *testing.T) {
	s := scene.New(32, 16)
	s.Domain.Steps, s.Domain.Dt = 4, 1.0/64
	document.SetSide(s, 0, scene.Inflow)
	document.PutSide(s, 0, scene.Side{Kind: scene.Inflow, Velocity: []float64{1, 0}})
	document.AddObstacle(s, *scene.BoxShape([]float64{0.3, 0}, []float64{0.6, 0.25}))
	r := newRig(t, s)
	r.until("a replay", func() bool { return r.Numbers().Measured })
	// Half the channel is blocked, so the stream doubles its half a cell a step, and is faster at the corners.
	if n := r.Numbers(); !(n.Courant >= 1 && n.Courant < 2.5) || n.Speed != 1 {
		t.Errorf("the numbers are %+v", n)
	}
}

func TestThePlayheadMayMoveBeforeTheSceneIsDrawn(t *testing.T) {
	r := newRig(t, discScene())
	r.Show(document.New(tunnelScene(), "next", ""))
	for step := range 2 {
		if r.Seek(step); r.Panes()[0].Picture.Solid != nil {
			t.Error("there is an obstacle before any was drawn")
		}
	}
}
