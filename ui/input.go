//go:build !nogui

package ui

import (
	"math"

	"github.com/AllenDang/cimgui-go/imgui"
	"github.com/go-gl/glfw/v3.3/glfw"
	"gonum.org/v1/gonum/spatial/r2"

	"backdraft/ui/internal/studio"
)

// chord is a key with its modifiers.
type chord struct {
	key  glfw.Key
	mods glfw.ModifierKey
}

// event is the input of one ImGui frame: a stretch of the mouse's path, or one key, click or drop.
// However slowly the window draws, no point of a stroke is lost and nothing changes order.
type event struct {
	path    []r2.Vec
	feed    func(*imgui.IO)
	pressed chord
	repeat  bool
	typed   rune
	dropped []string
	closing bool
}

// input queues the window's events as events.
type input struct {
	events []event
	path   []r2.Vec // since the last event
	mouse  r2.Vec
	inside bool
	held   studio.Held
	// The last key was a shortcut, so its letter must not land in a field that it has focused.
	shortcut bool
}

func (in *input) listen(window *glfw.Window) {
	window.SetCursorPosCallback(func(_ *glfw.Window, x, y float64) { in.path = append(in.path, r2.Vec{X: x, Y: y}) })
	window.SetCursorEnterCallback(func(_ *glfw.Window, entered bool) {
		in.push(event{feed: func(*imgui.IO) { in.inside = entered }})
	})
	window.SetMouseButtonCallback(func(_ *glfw.Window, button glfw.MouseButton, action glfw.Action, mods glfw.ModifierKey) {
		if button <= glfw.MouseButtonMiddle {
			in.push(event{feed: func(io *imgui.IO) {
				in.modify(io, mods)
				io.AddMouseButtonEvent(int32(button), action == glfw.Press)
			}})
		}
	})
	window.SetScrollCallback(func(_ *glfw.Window, x, y float64) {
		in.push(event{feed: func(io *imgui.IO) { io.AddMouseWheelEvent(float32(x), float32(y)) }})
	})
	window.SetKeyCallback(func(_ *glfw.Window, key glfw.Key, scancode int, action glfw.Action, mods glfw.ModifierKey) {
		in.key(printed(key, scancode, mods), action, mods)
	})
	window.SetCharCallback(func(_ *glfw.Window, char rune) {
		in.push(event{typed: char, feed: func(io *imgui.IO) { io.AddInputCharacter(uint32(char)) }})
	})
	window.SetFocusCallback(func(_ *glfw.Window, focused bool) {
		in.push(event{feed: func(io *imgui.IO) { io.AddFocusEvent(focused) }})
	})
	window.SetDropCallback(func(_ *glfw.Window, paths []string) { in.push(event{dropped: paths}) })
	window.SetCloseCallback(func(w *glfw.Window) {
		w.SetShouldClose(false)
		in.push(event{closing: true})
	})
	window.SetRefreshCallback(func(*glfw.Window) { in.push(event{}) })
	window.SetFramebufferSizeCallback(func(*glfw.Window, int, int) { in.push(event{}) })
	in.mouse.X, in.mouse.Y = window.GetCursorPos()
}

func (in *input) key(key glfw.Key, action glfw.Action, mods glfw.ModifierKey) {
	// X11 reports the modifiers as they were before the event.
	own := map[glfw.Key]glfw.ModifierKey{
		glfw.KeyLeftShift: glfw.ModShift, glfw.KeyRightShift: glfw.ModShift,
		glfw.KeyLeftControl: glfw.ModControl, glfw.KeyRightControl: glfw.ModControl,
		glfw.KeyLeftAlt: glfw.ModAlt, glfw.KeyRightAlt: glfw.ModAlt,
	}[key]
	if mods |= own; action == glfw.Release {
		mods &^= own
	}
	b := event{repeat: action == glfw.Repeat, feed: func(io *imgui.IO) {
		in.modify(io, mods)
		if known := editingKey(key); known != imgui.KeyNone {
			io.AddKeyEvent(known, action != glfw.Release)
		}
	}}
	if action != glfw.Release {
		b.pressed = chord{key, mods & (glfw.ModShift | glfw.ModControl | glfw.ModAlt)}
	}
	in.push(b)
}

func (in *input) modify(io *imgui.IO, mods glfw.ModifierKey) {
	in.held = studio.Held{Shift: mods&glfw.ModShift != 0, Ctrl: mods&glfw.ModControl != 0}
	io.AddKeyEvent(imgui.ModShift, in.held.Shift)
	io.AddKeyEvent(imgui.ModCtrl, in.held.Ctrl)
	// Windows reports AltGr as Ctrl+Alt, and ImGui drops the characters typed with Ctrl alone.
	io.AddKeyEvent(imgui.ModAlt, mods&glfw.ModAlt != 0)
}

func (in *input) push(b event) {
	if len(in.path) > 0 {
		in.events, in.path = append(in.events, event{path: in.path}), nil
	}
	in.events = append(in.events, b)
}

// take returns the oldest event, if there is one.
func (in *input) take() (b event, ok bool) {
	if len(in.events) == 0 {
		b.path, in.path = in.path, nil
		return b, b.path != nil
	}
	b, in.events = in.events[0], in.events[1:]
	return b, true
}

// play hands an event to ImGui.
func (in *input) play(b event, io *imgui.IO) {
	if len(b.path) > 0 {
		in.mouse, in.inside = b.path[len(b.path)-1], true
	}
	if in.inside || imgui.IsAnyMouseDown() {
		io.AddMousePosEvent(float32(in.mouse.X), float32(in.mouse.Y))
	} else {
		io.AddMousePosEvent(-math.MaxFloat32, -math.MaxFloat32)
	}
	if b.pressed.key != 0 {
		in.shortcut = !io.WantTextInput()
	}
	if b.feed != nil && (b.typed == 0 || !in.shortcut) {
		b.feed(io)
	}
}

// printed turns a key's place into what is printed on it, so that Ctrl+Z is Z on any layout.
// Every way to type + or = gives KeyEqual.
func printed(key glfw.Key, scancode int, mods glfw.ModifierKey) glfw.Key {
	switch {
	case key == glfw.KeyKPEnter:
		return glfw.KeyEnter
	case key == glfw.KeyKPAdd:
		return glfw.KeyEqual
	case key == glfw.KeyKPSubtract:
		return glfw.KeyMinus
	case key >= glfw.KeyKP0 && key <= glfw.KeyKP9:
		return key - glfw.KeyKP0 + glfw.Key0
	case key < glfw.KeyApostrophe || key > glfw.KeyWorld2:
		return key
	}
	name := glfw.GetKeyName(key, scancode) // without Shift
	switch digit := key >= glfw.Key0 && key <= glfw.Key9; {
	case digit && mods&ctrl == 0: // French keyboards have other signs on these keys.
		return key
	case name == "=" || name == "+" || name == "0" && mods&glfw.ModShift != 0: // Much of Europe types = as Shift+0.
		return glfw.KeyEqual
	case name == "-":
		return glfw.KeyMinus
	case len(name) == 1 && name[0] >= 'a' && name[0] <= 'z':
		return glfw.KeyA + glfw.Key(name[0]-'a')
	case digit, key >= glfw.KeyA && key <= glfw.KeyZ && len(name) != 1: // Other alphabets keep the Latin letters' places.
		return key
	}
	return glfw.KeyUnknown
}

// editingKey is ImGui's name for a key that its text fields use.
func editingKey(key glfw.Key) imgui.Key {
	if key >= glfw.KeyA && key <= glfw.KeyZ {
		return imgui.KeyA + imgui.Key(key-glfw.KeyA)
	}
	return map[glfw.Key]imgui.Key{
		glfw.KeyTab: imgui.KeyTab, glfw.KeyLeft: imgui.KeyLeftArrow, glfw.KeyRight: imgui.KeyRightArrow,
		glfw.KeyUp: imgui.KeyUpArrow, glfw.KeyDown: imgui.KeyDownArrow, glfw.KeyHome: imgui.KeyHome, glfw.KeyEnd: imgui.KeyEnd,
		glfw.KeyInsert: imgui.KeyInsert, glfw.KeyDelete: imgui.KeyDelete, glfw.KeyBackspace: imgui.KeyBackspace,
		glfw.KeyEnter: imgui.KeyEnter, glfw.KeyEscape: imgui.KeyEscape,
	}[key]
}
