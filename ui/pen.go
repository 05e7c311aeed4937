//go:build !nogui

package ui

import (
	"image"
	"math"

	"github.com/AllenDang/cimgui-go/imgui"
	"gonum.org/v1/gonum/spatial/r2"
)

// pen draws shapes in the window's pixels.
type pen struct{ list *imgui.DrawList }

func penOn(list *imgui.DrawList) pen { return pen{list} }

func pixel(p r2.Vec) imgui.Vec2 { return vec(float32(p.X), float32(p.Y)) }

func corners(r image.Rectangle) (low, high imgui.Vec2) {
	return vec(float32(r.Min.X), float32(r.Min.Y)), vec(float32(r.Max.X), float32(r.Max.Y))
}

func along(from imgui.Vec2, angle float64, distance float32) imgui.Vec2 {
	sin, cos := math.Sincos(angle)
	return vec(from.X+distance*float32(cos), from.Y+distance*float32(sin))
}

func stroke() float32 { return imgui.FontSize() / 10 }

func (p pen) text(at imgui.Vec2, t tint, text string) {
	p.list.AddTextVec2(vec(float32(int(at.X)), float32(int(at.Y))), t.packed(), text)
}

func (p pen) centered(at imgui.Vec2, t tint, text string) {
	p.text(vec(at.X-textWidth(text)/2, at.Y-imgui.FontSize()/2), t, text)
}

func (p pen) box(low, high imgui.Vec2, t tint, rounding float32) {
	p.list.AddRectFilledV(low, high, t.packed(), rounding, 0)
}

func (p pen) frame(low, high imgui.Vec2, t tint) { p.list.AddRect(low, high, t.packed()) }

func (p pen) line(from, to imgui.Vec2, t tint, width float32) {
	p.list.AddLineV(from, to, t.packed(), width)
}

func (p pen) disc(at imgui.Vec2, radius float32, t tint) {
	p.list.AddCircleFilled(at, radius, t.packed())
}

func (p pen) circle(at imgui.Vec2, radius float32, t tint, width float32) {
	p.list.AddCircleV(at, radius, t.packed(), 0, width)
}

// ring is a circle that shows on any colour.
func (p pen) ring(at imgui.Vec2, radius float32, t tint) {
	p.circle(at, radius, shadowColor, stroke()+2)
	p.circle(at, radius, t, stroke())
}

// knob is something to drag.
func (p pen) knob(at imgui.Vec2, t tint) {
	p.disc(at, em(0.3)+1.5, shadowColor)
	p.disc(at, em(0.3), t)
}

func (p pen) diamond(at imgui.Vec2, radius float32, t tint) {
	p.list.AddNgonFilled(at, radius, t.packed(), 4)
}

func (p pen) square(at imgui.Vec2, radius float32, t tint) {
	p.box(at.Sub(vec(radius, radius)), at.Add(vec(radius, radius)), t, 0)
}

func (p pen) head(tip imgui.Vec2, angle float64, size float32, t tint) {
	p.list.AddTriangleFilled(tip, along(tip, angle+2.65, size), along(tip, angle-2.65, size), t.packed())
}

func (p pen) arrow(from, to imgui.Vec2, t tint) {
	angle := math.Atan2(float64(to.Y-from.Y), float64(to.X-from.X))
	p.line(from, along(to, angle, -em(0.3)), shadowColor, stroke()*1.3+2)
	p.line(from, along(to, angle, -em(0.3)), t, stroke()*1.3)
	p.head(to, angle, em(0.65), t)
}

func (p pen) dashes(from, to imgui.Vec2, t tint) {
	way := to.Sub(from)
	count := float32(min(int(math.Hypot(float64(way.X), float64(way.Y))/float64(em(0.7))), 200) + 1)
	for i := float32(0); i < count; i++ {
		p.line(from.Add(way.Mul(i/count)), from.Add(way.Mul((i+0.55)/count)), t, stroke())
	}
}

func (p pen) crosshair(at imgui.Vec2, radius float32, t tint) {
	p.ring(at, radius, t)
	for quarter := range 4 {
		angle := float64(quarter) * math.Pi / 2
		p.line(along(at, angle, radius*0.45), along(at, angle, radius*1.6), t, stroke())
	}
}

// chip is text on a patch of its own, so that it shows over any picture.
func (p pen) chip(at imgui.Vec2, t tint, text string) {
	half := vec(textWidth(text)/2+em(0.45), em(0.7))
	p.box(at.Sub(half), at.Add(half), chipColor, em(0.3))
	p.centered(at, t, text)
}

// key names a colour, with its right end at a point. It returns its width.
func (p pen) key(right imgui.Vec2, dot tint, text string) float32 {
	width := textWidth(text)
	p.text(right.Sub(vec(width, imgui.FontSize()/2)), dimColor, text)
	p.disc(right.Sub(vec(width+em(0.6), 0)), em(0.27), dot)
	return width + em(1.8)
}
