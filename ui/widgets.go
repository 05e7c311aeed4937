//go:build !nogui

package ui

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/AllenDang/cimgui-go/imgui"

	"backdraft/ui/internal/words"
)

// ImGui takes most text as a printf format. These widgets never do, so a user's text stays text.

func vec(x, y float32) imgui.Vec2 { return imgui.Vec2{X: x, Y: y} }

// em is a length in font heights, which is how the interface scales.
func em(n float32) float32 { return float32(math.Round(float64(n * imgui.FontSize()))) }

func gap() float32 { return imgui.CurrentStyle().ItemSpacing().X }

// share is the width of one of several widgets that fill the rest of a line.
func share(count int) float32 {
	return float32(int((imgui.ContentRegionAvail().X - gap()*float32(count-1)) / float32(count)))
}

func label(t tint, text string) {
	imgui.PushStyleColorU32(imgui.ColText, t.packed())
	imgui.TextUnformatted(text)
	imgui.PopStyleColor()
}

func wrapped(text string, width float32) string { return words.Wrap(text, width, textWidth) }

func paragraph(t tint, text string) { label(t, wrapped(text, share(1))) }

func paragraphHeight(text string, width float32) float32 {
	return float32(1+strings.Count(wrapped(text, width), "\n")) * imgui.TextLineHeight()
}

// trailing puts text at the right end of the line so far.
func trailing(t tint, text string) {
	imgui.SameLine()
	imgui.SetCursorPosX(imgui.CursorPosX() + max(imgui.ContentRegionAvail().X-textWidth(text), 0))
	label(t, text)
}

func (w *window) strong(size float32, draw func()) {
	imgui.PushFont(w.fonts.medium, size*baseFontSize)
	draw()
	imgui.PopFont()
}

func (w *window) heading(text string) {
	imgui.Spacing()
	w.strong(1, func() { imgui.SeparatorText(text) })
}

// tip explains the last widget when the mouse rests on it.
func tip(text string) {
	if text != "" && rested() {
		showTip(text)
	}
}

// tipAbove is tip for an item that must stay in sight. The text ends above a height in the window.
func tipAbove(y float32, text string) {
	if rested() {
		half := em(tipWidth/2 + 1)
		x := min(max(imgui.MousePos().X, half), imgui.CurrentIO().DisplaySize().X-half)
		imgui.SetNextWindowPosV(vec(x, y-gap()), imgui.CondAlways, vec(0.5, 1))
		showTip(text)
	}
}

const tipWidth = 22

// rested reports whether the mouse has stopped on the last item.
func rested() bool {
	return imgui.IsItemHoveredV(imgui.HoveredFlagsDelayNormal | imgui.HoveredFlagsAllowWhenDisabled)
}

func showTip(text string) {
	if imgui.BeginTooltip() {
		imgui.TextUnformatted(wrapped(text, em(tipWidth)))
		imgui.EndTooltip()
	}
}

// row starts a line with a label, and lets the next widget fill the rest.
func row(name, about string) {
	start := imgui.CursorPosX()
	imgui.AlignTextToFramePadding()
	label(dimColor, name)
	tip(about)
	imgui.SameLine()
	imgui.SetCursorPosX(start + em(6.2))
	imgui.SetNextItemWidth(share(1))
}

// fact is a line that only shows a value.
func fact(name, about, value string) {
	row(name, about)
	label(textColor, clipped(value, share(1)))
	tip(about)
}

func enabledIf(enabled bool, draw func()) {
	imgui.BeginDisabledV(!enabled)
	draw()
	imgui.EndDisabled()
}

func button(text string, width float32, about string) bool {
	defer tip(about)
	return imgui.ButtonV(text, vec(width, 0))
}

// lit is a button that stands out when on.
func lit(on bool, text string, size imgui.Vec2) bool {
	if on {
		imgui.PushStyleColorU32(imgui.ColButton, accentColor.packed())
		imgui.PushStyleColorU32(imgui.ColButtonHovered, tint(0xff4282e8).packed())
		defer imgui.PopStyleColorV(2)
	}
	return imgui.ButtonV(text, size)
}

// tick returns whether it was clicked.
func tick(text string, on bool, about string) bool {
	defer tip(about)
	return imgui.Checkbox(text, &on)
}

func toggle(text string, on *bool, about string) {
	*on = *on != tick(text, *on, about)
}

// option is one of the things that a menu or a row of buttons offers.
type option[T comparable] struct {
	value       T
	name, about string
}

// menu is a labelled drop-down. It returns the choice, and whether one was made.
func menu[T comparable](name, about string, now T, options []option[T]) (chosen T, changed bool) {
	row(name, about)
	shown := ""
	for _, o := range options {
		if o.value == now {
			shown = o.name
		}
	}
	chosen = now
	if imgui.BeginComboV("##"+name, shown, imgui.ComboFlagsHeightLargest) {
		for _, o := range options {
			if imgui.SelectableBoolV(o.name, o.value == now, 0, imgui.Vec2{}) {
				chosen = o.value
			}
			tip(o.about)
		}
		imgui.EndCombo()
	}
	return chosen, chosen != now
}

// segments is a row of buttons of which one is on.
func segments[T comparable](now *T, options []option[T]) {
	width := share(len(options))
	for i, o := range options {
		if i > 0 {
			imgui.SameLine()
		}
		if lit(o.value == *now, o.name, vec(width, 0)) {
			*now = o.value
		}
		tip(o.about)
	}
}

// slider is a labelled slider. It returns whether the value changed.
func slider(name, about string, value *float64, low, high float64, format string, flags imgui.SliderFlags) bool {
	row(name, about)
	shown := float32(*value)
	changed := imgui.SliderFloatV("##"+name, &shown, float32(low), float32(high), format, flags|imgui.SliderFlagsNoInput)
	if changed {
		*value, _ = strconv.ParseFloat(strconv.FormatFloat(float64(shown), 'g', -1, 32), 64)
	}
	return changed
}

// columns names the two ends of the lines that follow.
func columns(left, right string) {
	imgui.SetCursorPosX(imgui.CursorPosX() + em(0.3))
	label(dimColor, left)
	trailing(dimColor, right+" ")
}

// line is a selectable line of a list, with a detail at its right end.
func line(id, text, detail string, selected bool, width float32) bool {
	at := imgui.CursorScreenPos()
	clicked := imgui.SelectableBoolV("##"+id, selected, imgui.SelectableFlagsAllowDoubleClick, vec(width, imgui.FrameHeight()-em(0.25)))
	at = at.Add(vec(em(0.3), em(0.15)))
	pen, room := penOn(imgui.WindowDrawList()), width-textWidth(detail)-em(0.6)
	pen.text(at, textColor, clipped(text, room-em(0.5)))
	pen.text(vec(at.X+room, at.Y), textColor.faded(0.75), detail)
	return clicked
}

func textWidth(text string) float32 { return imgui.CalcTextSize(text).X }

// clipped shortens text in its middle until it fits a width.
func clipped(text string, width float32) string {
	runes := []rune(strings.ToValidUTF8(text, "?"))
	for keep := min(len(runes)/2, 200); textWidth(text) > width && keep >= 0; keep-- {
		text = string(runes[:keep]) + "…" + string(runes[len(runes)-keep:])
	}
	return text
}

// sentence starts a message with a capital, unless it starts with a name or a key.
func sentence(text string) string {
	first, _, _ := strings.Cut(text, " ")
	if first == "" || strings.ContainsFunc(first, func(r rune) bool { return !unicode.IsLetter(r) || r > unicode.MaxASCII }) {
		return text
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

func figure(x float64) string { return strconv.FormatFloat(x, 'g', 3, 64) }

func figures(xs []float64) string {
	texts := make([]string, len(xs))
	for i, x := range xs {
		texts[i] = figure(x)
	}
	return strings.Join(texts, ", ")
}

func gridName(cells []int) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(cells), "[]"), " ", "×")
}
