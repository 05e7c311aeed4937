//go:build !nogui

package ui

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/AllenDang/cimgui-go/imgui"

	"backdraft/sim/scene"
)

// typing is the text of the number field that is being edited.
type typing struct {
	id   imgui.ID
	text string
}

// entry is a field for a number. Once the user has finished typing, it returns what they typed.
func (w *window) entry(id, hint, text string) (typed string, done bool) {
	key := imgui.IDStr(id)
	if w.typing.id == key {
		text = w.typing.text
	}
	if imgui.InputTextWithHint("##"+id, hint, &text, imgui.InputTextFlagsAutoSelectAll, nil) {
		w.typing = typing{key, text}
	}
	if w.typing.id != key || imgui.IsItemActive() {
		return "", false
	}
	w.typing = typing{}
	return strings.TrimSpace(text), imgui.IsItemDeactivatedAfterEdit()
}

// parsed reads a number, with a decimal point or comma, or shows why it cannot.
func parsed[T int | float64](w *window, text string) (T, bool) {
	x, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	switch {
	case err != nil || math.IsNaN(x) || math.Abs(x) > 1e15:
		w.Failed(fmt.Errorf("%q is not a number that can be used here", text))
	case float64(T(x)) != x || T(1)/2 == 0 && strings.Contains(text, ","):
		w.Failed(fmt.Errorf("%s is not a whole number", text))
	default:
		return T(x), true
	}
	return 0, false
}

// spelt gives as many digits as the next field has room for.
func spelt[T int | float64](x T) string {
	text, room := fmt.Sprint(x), imgui.CalcItemWidth()-em(0.9)
	for digits := 6; T(1)/2 != 0 && digits > 1; digits-- {
		if text = strconv.FormatFloat(float64(x), 'g', digits, 64); textWidth(text) <= room {
			break
		}
	}
	return text
}

// number is a field that returns a new value once it has been typed.
func number[T int | float64](w *window, id string, value T) (T, bool) {
	shown := spelt(value)
	if text, done := w.entry(id, "", shown); done && text != shown {
		return parsed[T](w, text)
	}
	return value, false
}

// setting is a labelled field for a number of the scene, which place points to.
func setting[T int | float64](w *window, name, about string, place func(*scene.Scene) *T) {
	row(name, about)
	if value, done := number(w, name, *place(w.Scene())); done {
		assign(w, name, place, value)
	}
}

// dial is a setting with a slider, which the flow follows while it is dragged. A value beyond its ends can be typed.
func dial(w *window, name, about string, low, high float64, place func(*scene.Scene) *float64) {
	dialOf(w, name, about, *place(w.Scene()), low, high, func(s *scene.Scene, value float64) { *place(s) = value })
}

// dialOf is dial for a value that may have no place in the scene yet.
func dialOf(w *window, name, about string, value, low, high float64, set func(*scene.Scene, float64)) {
	row(name, about)
	dialControls(w, name, value, low, high, set)
}

// dialControls is the rest of a dial's row.
func dialControls(w *window, name string, value, low, high float64, set func(*scene.Scene, float64)) {
	change := func(s *scene.Scene) error {
		set(s, value)
		return nil
	}
	imgui.SetNextItemWidth(share(1) - em(3.8) - gap())
	if dragged := float32(value); imgui.SliderFloatV("##"+name, &dragged, float32(low), float32(high), "", imgui.SliderFlagsNoInput) {
		value, _ = strconv.ParseFloat(figure(float64(dragged)), 64)
		w.Drag(strings.ToLower(name), change)
	}
	imgui.SameLine()
	imgui.SetNextItemWidth(share(1))
	var typed bool
	if value, typed = number(w, name+" typed", value); typed {
		w.Edit(strings.ToLower(name), change)
	}
}

// settings is setting for a point or a grid.
func settings[T int | float64](w *window, name, about string, place func(*scene.Scene) []T) {
	row(name, about)
	if values, done := numbers(w, name, place(w.Scene())); done {
		w.edit(strings.ToLower(name), func(s *scene.Scene) { copy(place(s), values) })
	}
}

// point is settings for a place, which it shows in the scene file's coordinates.
func point(w *window, name, about string, place func(*scene.Scene) []float64) {
	row(name, about)
	if values, done := numbers(w, name, w.Scene().Domain.InWorld(place(w.Scene()))); done {
		w.edit(strings.ToLower(name), func(s *scene.Scene) { copy(place(s), s.Domain.InBox(values)) })
	}
}

// numbers is a line of fields. Once one has been typed, it returns a copy of the values with that one changed.
func numbers[T int | float64](w *window, id string, values []T) (typed []T, done bool) {
	width := share(len(values))
	for axis, now := range values {
		if axis > 0 {
			imgui.SameLine()
		}
		imgui.SetNextItemWidth(width)
		if value, changed := number(w, fmt.Sprint(id, axis), now); changed {
			typed = slices.Clone(values)
			typed[axis] = value
		}
	}
	return typed, typed != nil
}

// optional is setting for a number that may be left empty, which means what unset says.
func optional[T int | float64](w *window, name, about, unset string, place func(*scene.Scene) **T) {
	row(name, about)
	text := ""
	if now := *place(w.Scene()); now != nil {
		text = spelt(*now)
	}
	if text, done := w.entry(name, unset, text); done && text == "" {
		assign(w, name, place, nil)
	} else if done {
		if value, ok := parsed[T](w, text); ok {
			assign(w, name, place, &value)
		}
	}
}

// choice is a labelled drop-down for a value of the scene.
func choice[T comparable](w *window, name, about string, options []option[T], place func(*scene.Scene) *T) {
	if value, changed := menu(name, about, *place(w.Scene()), options); changed {
		assign(w, name, place, value)
	}
}

// flag is a tick box for a value of the scene.
func flag(w *window, name, about string, place func(*scene.Scene) *bool) {
	if now := *place(w.Scene()); tick(name, now, about) {
		assign(w, name, place, !now)
	}
}

// edit is Edit for a change that only the scene's own check can refuse.
func (w *window) edit(label string, change func(*scene.Scene)) bool {
	return w.Edit(label, func(s *scene.Scene) error {
		change(s)
		return nil
	})
}

func assign[T comparable](w *window, name string, place func(*scene.Scene) *T, value T) {
	w.edit(strings.ToLower(name), func(s *scene.Scene) { *place(s) = value })
}
