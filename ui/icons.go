//go:build !nogui

package ui

import (
	"math"

	"github.com/AllenDang/cimgui-go/imgui"
)

// icon draws itself about a point, within a radius.
type icon func(p pen, at imgui.Vec2, r float32, t tint)

func brushIcon(p pen, at imgui.Vec2, r float32, t tint) {
	p.line(at.Add(vec(-0.1*r, 0.1*r)), at.Add(vec(0.9*r, -0.9*r)), t, 0.34*r)
	p.disc(at.Add(vec(-0.45*r, 0.45*r)), 0.4*r, t)
	p.head(at.Add(vec(-r, r)), 0.75*math.Pi, 0.75*r, t)
}

func eraserIcon(p pen, at imgui.Vec2, r float32, t tint) {
	corner := func(x, y float32) imgui.Vec2 { return at.Add(vec(x*r, y*r)) }
	p.list.AddQuadV(corner(0.3, -0.95), corner(0.95, -0.3), corner(-0.3, 0.95), corner(-0.95, 0.3), t.packed(), stroke())
	p.list.AddQuadFilled(corner(0.3, -0.95), corner(0.95, -0.3), corner(0.2, 0.45), corner(-0.45, -0.2), t.packed())
}

func obstacleIcon(p pen, at imgui.Vec2, r float32, t tint) {
	for _, brick := range [][3]float32{{-1, -0.08, -0.85}, {0.08, 1, -0.85}, {-1, -0.6, -0.22}, {-0.45, 0.45, -0.22}, {0.6, 1, -0.22}, {-1, -0.08, 0.41}, {0.08, 1, 0.41}} {
		p.box(at.Add(vec(brick[0]*r, brick[2]*r)), at.Add(vec(brick[1]*r, (brick[2]+0.46)*r)), t, 0)
	}
}

func moveIcon(p pen, at imgui.Vec2, r float32, t tint) {
	for quarter := range 4 {
		angle := float64(quarter) * math.Pi / 2
		p.line(at.Sub(vec(0.5, 0.5)), along(at, angle, 0.8*r).Sub(vec(0.5, 0.5)), t, stroke())
		p.head(along(at, angle, 1.15*r), angle, 0.6*r, t)
	}
}

func vortexIcon(p pen, at imgui.Vec2, r float32, t tint) {
	for i := range 41 {
		p.list.PathLineTo(along(at, float64(i)*0.29, r*(0.08+float32(i)/40)))
	}
	p.list.PathStrokeV(t.packed(), 0, stroke())
}

func ringIcon(p pen, at imgui.Vec2, r float32, t tint) {
	p.list.AddEllipseV(at, vec(0.55*r, r), t.packed(), 0, 0, 1.5*stroke())
}

func probeIcon(p pen, at imgui.Vec2, r float32, t tint) {
	p.circle(at, 0.65*r, t, stroke())
	for quarter := range 4 {
		angle := float64(quarter) * math.Pi / 2
		p.line(along(at, angle, 0.3*r).Sub(vec(0.5, 0.5)), along(at, angle, 1.1*r).Sub(vec(0.5, 0.5)), t, stroke())
	}
}

func sourceIcon(p pen, at imgui.Vec2, r float32, t tint) {
	for _, x := range []float32{-0.4, 0.4} {
		for i := range 13 {
			p.list.PathLineTo(at.Add(vec((x+0.22*float32(math.Sin(float64(i)*0.55)))*r, (0.45-float32(i)/8)*r)))
		}
		p.list.PathStrokeV(t.packed(), 0, stroke())
	}
	p.box(at.Add(vec(-0.85*r, 0.65*r)), at.Add(vec(0.85*r, r)), t, 0)
}

func sidesIcon(p pen, at imgui.Vec2, r float32, t tint) {
	for _, y := range []float32{-0.95, 0.7} {
		p.box(at.Add(vec(-r, y*r)), at.Add(vec(r, (y+0.25)*r)), t, 0)
	}
	p.line(at.Add(vec(-r, -0.5)), at.Add(vec(0.5*r, -0.5)), t, stroke())
	p.head(at.Add(vec(r, 0)), 0, 0.8*r, t)
}

func lineIcon(p pen, at imgui.Vec2, r float32, t tint) {
	for i := range 13 {
		p.list.PathLineTo(at.Add(vec((float32(i)/8-1)*r, 0.7*r*float32(math.Cos(float64(i)*math.Pi/12)))))
	}
	p.list.PathStrokeV(t.packed(), 0, stroke())
	p.head(at.Add(vec(1.15*r, -0.7*r)), 0, 0.9*r, t)
}

func playIcon(p pen, at imgui.Vec2, r float32, t tint) {
	p.list.AddNgonFilled(at.Sub(vec(0.15*r, 0)), 1.1*r, t.packed(), 3)
}

func pauseIcon(p pen, at imgui.Vec2, r float32, t tint) {
	for _, x := range []float32{-0.7, 0.2} {
		p.box(at.Add(vec(x*r, -0.85*r)), at.Add(vec((x+0.5)*r, 0.85*r)), t, 0)
	}
}

// skipIcon points right for 1, and left for −1.
func skipIcon(way float32) icon {
	return func(p pen, at imgui.Vec2, r float32, t tint) {
		p.head(at.Add(vec(0.55*way*r, 0)), float64(1-way)*math.Pi/2, 1.55*r, t)
		p.box(at.Add(vec(0.65*way*r-0.15*r, -0.75*r)), at.Add(vec(0.65*way*r+0.15*r, 0.75*r)), t, 0)
	}
}

// iconButton has its name, if it shows one, under its icon.
func iconButton(id, name string, draw icon, on bool, size imgui.Vec2, about string) bool {
	center := imgui.CursorScreenPos().Add(size.Mul(0.5))
	clicked := lit(on, "##"+id, size)
	tip(about)
	p := penOn(imgui.WindowDrawList())
	if name != "" {
		p.centered(center.Add(vec(0, em(0.7))), textColor, name)
		center.Y -= em(0.6)
	}
	draw(p, center, em(0.52), textColor)
	return clicked
}
