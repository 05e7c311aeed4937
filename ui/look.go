//go:build !nogui

package ui

import (
	"fmt"
	"math"
	"slices"

	"github.com/AllenDang/cimgui-go/imgui"

	"backdraft/render"
	"backdraft/sim/scene"
)

const mostRampColors = 5

// swatch edits a colour that is written as "#rrggbb".
func swatch(name, color string) (chosen string, changed bool) {
	now, _ := render.Colors(scene.Look{Smoke: color})
	c := rgba(tintOf(now))
	rgb := [3]float32{c.X, c.Y, c.Z}
	imgui.PushStyleVarFloat(imgui.StyleVarFrameBorderSize, 1)
	changed = imgui.ColorEdit3V(name, &rgb, imgui.ColorEditFlagsNoInputs|imgui.ColorEditFlagsNoOptions|imgui.ColorEditFlagsNoDragDrop|imgui.ColorEditFlagsNoTooltip)
	imgui.PopStyleVar()
	level := func(v float32) uint8 { return uint8(min(max(v, 0), 1)*255 + 0.5) }
	return fmt.Sprintf("#%02x%02x%02x", level(rgb[0]), level(rgb[1]), level(rgb[2])), changed
}

func (w *window) lookTab() {
	look := w.Scene().ShownLook().WithDefaults()
	imgui.Spacing()
	if style, changed := menu("Style", "The look is saved with the scene, and exports have it too.", look.Style, []option[scene.Style]{
		{scene.SmokeStyle, "smoke", "A translucent medium that absorbs and scatters light."},
		{scene.PaintStyle, "paint", "Colour in proportion to the amount, and a nearly solid body in 3D."},
	}); changed {
		w.Restyle(func(l *scene.Look) { l.Style = style })
	}
	if color, changed := swatch("Backdrop", look.Backdrop); changed {
		w.Restyle(func(l *scene.Look) { l.Backdrop = color })
	}
	if look.Style != scene.SmokeStyle {
		imgui.SameLineV(em(8.2), 0)
		if color, changed := swatch("Smoke", look.Smoke); changed {
			w.Restyle(func(l *scene.Look) { l.Smoke = color })
		}
	}
	if w.Scene().Domain.Dim() == 3 && tick("The box's edges", *look.Edges, "") {
		w.Restyle(func(l *scene.Look) { l.Edges = new(!*look.Edges) })
	}
	if look.Style == scene.SmokeStyle {
		w.rampSettings(look)
		w.lightSettings(look)
	}
}

func (w *window) rampSettings(look scene.Look) {
	ramp := []string{look.Smoke}
	if look.Ramp != nil {
		ramp = slices.Clone(*look.Ramp)
	}
	set := func(ramp []string) {
		w.Restyle(func(l *scene.Look) {
			if l.Ramp, l.Style = &ramp, scene.SmokeStyle; len(ramp) == 1 {
				l.Ramp, l.Smoke = nil, ramp[0]
			}
		})
	}
	row("Ramp", "The colours from thin smoke to thick.")
	imgui.PushStyleVarX(imgui.StyleVarItemSpacing, em(0.15))
	defer imgui.PopStyleVar()
	for i := range ramp {
		if color, changed := swatch(fmt.Sprint("##ramp", i), ramp[i]); changed {
			set(slices.Replace(slices.Clone(ramp), i, i+1, color))
		}
		imgui.SameLine()
	}
	enabledIf(len(ramp) < mostRampColors, func() {
		if button("+", imgui.FrameHeight(), "Add a colour for thicker smoke.") {
			set(append(ramp, ramp[len(ramp)-1]))
		}
	})
	imgui.SameLine()
	enabledIf(len(ramp) > 1, func() {
		if button("−", imgui.FrameHeight(), "Remove the last colour.") {
			set(ramp[:len(ramp)-1])
		}
	})
}

func (w *window) lightSettings(look scene.Look) {
	level := func(name, about string, value, low, high float64, flags imgui.SliderFlags, place func(*scene.Look) **float64) {
		if slider(name, about, &value, low, high, "%.2f", flags) {
			w.Restyle(func(l *scene.Look) { *place(l) = &value })
		}
	}
	level("Density", "How opaque the smoke is.", *look.Density, 0.05, 20, imgui.SliderFlagsLogarithmic, func(l *scene.Look) **float64 { return &l.Density })
	level("Shading", "How much the smoke shadows itself. 0 gives flat colour.", *look.Shading, 0, 1, 0, func(l *scene.Look) **float64 { return &l.Shading })
	level("Lamp", "Its brightness.", *look.Brightness, 0, 4, 0, func(l *scene.Look) **float64 { return &l.Brightness })
	level("Sky", "The brightness of the light from all around.", *look.Ambient, 0, 2, 0, func(l *scene.Look) **float64 { return &l.Ambient })

	const about = "Drag the lamp. The middle is in front of the smoke, and the ends are behind it. Ctrl with a right drag on the canvas also moves it."
	row("Lamp's place", about)
	low, size, p := imgui.CursorScreenPos(), vec(share(1), share(2)), penOn(imgui.WindowDrawList())
	imgui.InvisibleButton("light", size)
	yaw, pitch := math.Remainder(look.Light[0], 360), look.Light[1]
	if mouse := pixel(w.input.mouse).Sub(low); imgui.IsItemActive() {
		w.SetLight(360*float64(min(max(mouse.X/size.X, 0), 1))-180, 90-180*float64(mouse.Y/size.Y))
	} else {
		tip(about)
	}
	p.box(low, low.Add(size), wellColor, em(0.25))
	p.line(low.Add(vec(0, size.Y/2)), low.Add(vec(size.X, size.Y/2)), lineColor, 1)
	for quarter := float32(1); quarter < 4; quarter++ {
		p.line(low.Add(vec(size.X*quarter/4, 0)), low.Add(vec(size.X*quarter/4, size.Y)), lineColor, 1)
	}
	p.centered(low.Add(vec(size.X/2, size.Y-em(0.7))), dimColor, fmt.Sprintf("%.0f°, %.0f° up", yaw, pitch))
	p.disc(low.Add(vec(size.X*float32(0.5+yaw/360), size.Y*float32(0.5-pitch/180))), em(0.45), amberColor)
}
