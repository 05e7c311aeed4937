//go:build !nogui

package ui

import (
	"image/color"
	"math"

	"github.com/AllenDang/cimgui-go/imgui"
	"github.com/AllenDang/cimgui-go/implot"
)

// tint is a colour as 0xAARRGGBB.
type tint uint32

const (
	panelColor   tint = 0xff1b1e26
	popupColor   tint = 0xff232732
	wellColor    tint = 0xff14161c
	canvasColor  tint = 0xff08090c
	fieldColor   tint = 0xff2c313e
	hoverColor   tint = 0xff3a4152
	lineColor    tint = 0xff353b4a
	textColor    tint = 0xffe6e8ee
	dimColor     tint = 0xff98a0b3
	accentColor  tint = 0xff2f6fd6
	brightColor  tint = 0xff6aa9ff
	amberColor   tint = 0xffffa940
	goodColor    tint = 0xff5ad296
	faultColor   tint = 0xffff8a80
	violetColor  tint = 0xffc792ea
	chipColor    tint = 0xd914161c
	shadowColor  tint = 0xb0000000
	whiteColor   tint = 0xffffffff
	baseFontSize      = 15
)

func tintOf(c color.NRGBA) tint { return tint(c.A)<<24 | tint(c.R)<<16 | tint(c.G)<<8 | tint(c.B) }

func (t tint) faded(alpha float32) tint { return t&0xffffff | tint(alpha*float32(t>>24))<<24 }

// packed is the colour as ImGui's draw lists take it.
func (t tint) packed() uint32 { return uint32(t&0xff00ff00 | t>>16&0xff | t&0xff<<16) }

func rgba(t tint) imgui.Vec4 { return imgui.NewColorFromPacked(t.packed()).FieldValue }

type theme struct{ scale float32 }

func newTheme() theme {
	for slot, t := range map[imgui.Col]tint{
		imgui.ColText: textColor, imgui.ColTextDisabled: dimColor, imgui.ColWindowBg: popupColor, imgui.ColPopupBg: popupColor,
		imgui.ColChildBg: 0, imgui.ColBorder: lineColor, imgui.ColSeparator: lineColor, imgui.ColMenuBarBg: wellColor,
		imgui.ColFrameBg: fieldColor, imgui.ColFrameBgHovered: hoverColor, imgui.ColFrameBgActive: hoverColor,
		imgui.ColButton: fieldColor, imgui.ColButtonHovered: hoverColor, imgui.ColButtonActive: accentColor,
		imgui.ColHeader: accentColor.faded(0.45), imgui.ColHeaderHovered: hoverColor, imgui.ColHeaderActive: accentColor,
		imgui.ColTab: 0, imgui.ColTabHovered: hoverColor, imgui.ColTabSelected: fieldColor, imgui.ColTabSelectedOverline: brightColor,
		imgui.ColCheckMark: brightColor, imgui.ColSliderGrab: accentColor.faded(0.7), imgui.ColSliderGrabActive: accentColor,
		imgui.ColScrollbarBg: 0, imgui.ColScrollbarGrab: hoverColor, imgui.ColPlotHistogram: accentColor,
		imgui.ColTextSelectedBg: accentColor, imgui.ColNavCursor: 0, imgui.ColModalWindowDimBg: 0x99000000,
	} {
		colors := imgui.CurrentStyle().Colors()
		colors[slot] = rgba(t)
		imgui.CurrentStyle().SetColors(&colors)
	}
	for slot, t := range map[implot.Col]tint{
		implot.ColFrameBg: 0, implot.ColPlotBg: wellColor, implot.ColPlotBorder: 0, implot.ColAxisText: dimColor,
		implot.ColAxisGrid: lineColor, implot.ColAxisTick: 0, implot.ColLegendBg: chipColor, implot.ColLegendBorder: 0,
	} {
		implot.PushStyleColorU32(slot, t.packed())
	}
	return theme{}
}

// scaleTo sizes the interface, in steps of one pixel of its font.
func (t *theme) scaleTo(scale float32) {
	if scale = float32(math.Round(float64(scale*baseFontSize))) / baseFontSize; scale == t.scale {
		return
	}
	t.scale = scale
	px := func(n float32) float32 { return float32(math.Round(float64(n * scale))) }
	s := imgui.CurrentStyle()
	s.SetFontSizeBase(baseFontSize)
	s.SetFontScaleMain(scale)
	s.SetWindowPadding(vec(px(10), px(8)))
	s.SetFramePadding(vec(px(7), px(4)))
	s.SetItemSpacing(vec(px(6), px(5)))
	s.SetItemInnerSpacing(vec(px(6), px(4)))
	s.SetSeparatorTextPadding(vec(0, px(3)))
	s.SetSeparatorTextBorderSize(1)
	s.SetScrollbarSize(px(10))
	s.SetGrabMinSize(px(9))
	s.SetDisabledAlpha(0.45)
	for _, round := range []func(float32){s.SetFrameRounding, s.SetGrabRounding, s.SetTabRounding, s.SetPopupRounding, s.SetChildRounding} {
		round(px(4))
	}
	s.SetWindowRounding(px(7))
}
