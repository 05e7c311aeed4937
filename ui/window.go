//go:build !nogui

// Package ui is Backdraft's window: Dear ImGui panels around a canvas. What the window does is in
// internal/studio, and this package only shows it and passes on the input.
package ui

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/AllenDang/cimgui-go/imgui"
	"github.com/AllenDang/cimgui-go/impl/opengl3"
	"github.com/AllenDang/cimgui-go/implot"
	"github.com/go-gl/gl/v4.3-core/gl"
	"github.com/go-gl/glfw/v3.3/glfw"

	"backdraft/ui/internal/document"
	"backdraft/ui/internal/keep"
	"backdraft/ui/internal/studio"
)

const (
	inputFrameTime = time.Second / 60
	// ImGui fades dialogs in and delays tooltips, so a few frames follow the last input.
	echoTime = 250 * time.Millisecond
	echoes   = 3
)

type window struct {
	*studio.Studio
	native platform
	input  input
	event  event // of the frame being built
	theme  theme
	fonts  *fonts
	title  string
	quit   bool

	dialog      dialog
	opened      dialog // the one that ImGui's popup holds
	bare        bool   // the side panels are hidden
	typing      typing
	letters     string
	focusLetter bool
	shownSlot   document.Slot // whose tab has been brought up
	listedSlot  document.Slot // that its list has been scrolled to
	exportForm  *exportDialog
	graphed     keyed // the curve that the timeline shows
	scrub       scrub
	readout     string
	panes       [2]texture
	gallery     *galleryDialog
	cardHidden  bool
	cursors     map[imgui.MouseCursor]*glfw.Cursor
	cursor      imgui.MouseCursor

	lastBuild, lastDraw time.Time
	due                 time.Time // of the next draw; zero for none
	echoes              int
}

// Run opens the window on a scene file or an example, until the user quits or ctx ends. With no
// name it opens solving the example plume-word. It must be called from the process's first thread.
func Run(ctx context.Context, name string, overrides []string) (err error) {
	demonstrate := name == ""
	if demonstrate {
		name = "plume-word"
	}
	doc, err := studio.Read(name, overrides...)
	if err != nil {
		return err
	}
	w, err := open(doc, keep.Folder())
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, w.close()) }()
	defer context.AfterFunc(ctx, glfw.PostEmptyEvent)()
	if demonstrate {
		w.Demonstrate()
	}
	w.offerDrafts(demonstrate)
	for !w.quit && ctx.Err() == nil {
		w.step(time.Time{})
		if err := w.native.device.ResetErr(); err != nil {
			return fmt.Errorf("%w. Unsaved work is kept for the next window", err)
		}
	}
	return ctx.Err()
}

func open(doc *document.Document, folder string) (*window, error) {
	native, err := openPlatform()
	if err != nil {
		return nil, err
	}
	imgui.CreateContext()
	implot.CreateContext()
	io := imgui.CurrentIO()
	io.SetIniFilename("")
	io.SetConfigInputTrickleEventQueue(false)
	io.SetConfigInputTextCursorBlink(false)
	imgui.CurrentPlatformIO().SetClipboardHandler(native)
	if !opengl3.InitV("#version 430") {
		glfw.Terminate()
		return nil, errors.New("the interface could not start on " + native.renderer)
	}
	w := &window{
		Studio: studio.New(studio.Host{Wake: glfw.PostEmptyEvent, Opener: native.opener, Folder: folder}, doc),
		native: native, theme: newTheme(), fonts: newFonts(), lastBuild: time.Now(), due: time.Now(),
		cursor: imgui.MouseCursorNone,
		cursors: map[imgui.MouseCursor]*glfw.Cursor{
			imgui.MouseCursorArrow:     glfw.CreateStandardCursor(glfw.ArrowCursor),
			imgui.MouseCursorTextInput: glfw.CreateStandardCursor(glfw.IBeamCursor),
			imgui.MouseCursorHand:      glfw.CreateStandardCursor(glfw.HandCursor),
			imgui.MouseCursorResizeEW:  glfw.CreateStandardCursor(glfw.HResizeCursor),
			imgui.MouseCursorResizeAll: glfw.CreateStandardCursor(glfw.CrosshairCursor),
		},
	}
	w.Machine.Renderer = native.renderer
	w.input.listen(native.Window)
	w.build(event{})
	native.show()
	return w, nil
}

// close keeps unsaved work for the next window, unless the user chose to quit.
func (w *window) close() error {
	if waiting, ok := w.dialog.(*systemDialog); ok {
		waiting.close()
	}
	w.native.Hide()
	err := w.Close(!w.quit)
	opengl3.Shutdown()
	implot.DestroyContext()
	imgui.DestroyContext()
	glfw.Terminate()
	return err
}

// step sleeps until something happens or a deadline comes, deals with it, and draws if that is due.
// It returns the time that a drawn frame took, or 0.
func (w *window) step(deadline time.Time) time.Duration {
	if until := earliest(deadline, w.due, w.Due()); until.IsZero() {
		glfw.WaitEvents()
	} else if wait := time.Until(until); wait > 0 {
		glfw.WaitEventsTimeout(wait.Seconds())
	} else {
		glfw.PollEvents()
	}
	start := time.Now()
	for b, more := w.input.take(); more; b, more = w.input.take() {
		w.build(b)
		if b.path == nil { // ImGui takes more frames to open a popup, and to focus a field in it.
			w.build(event{})
			w.build(event{})
		}
		if w.quit {
			return 0
		}
		w.due, w.echoes = earliest(w.due, w.lastDraw.Add(inputFrameTime)), echoes
	}
	w.update()
	if w.due.IsZero() || time.Now().Before(w.due) {
		return 0
	}
	w.due, w.lastDraw = time.Time{}, start
	if w.echoes > 0 {
		w.due = start.Add(echoTime)
		w.echoes--
	}
	w.draw()
	w.update()
	return time.Since(start)
}

func (w *window) update() {
	if !w.Update(time.Now()) {
		return
	}
	wait := w.FrameTime()
	if w.Gripping() {
		wait = inputFrameTime
	}
	w.due = earliest(w.due, w.lastDraw.Add(wait), time.Now().Add(wait))
}

// earliest ignores zero times.
func earliest(times ...time.Time) (first time.Time) {
	for _, t := range times {
		if !t.IsZero() && (first.IsZero() || t.Before(first)) {
			first = t
		}
	}
	return first
}

// build runs the interface for one event without drawing it, which takes little time.
func (w *window) build(b event) {
	w.frame(b)
	imgui.EndFrame()
}

func (w *window) draw() {
	if w.native.GetAttrib(glfw.Iconified) == glfw.True {
		return
	}
	if w.dialog != nil || w.Notice.Text != "" { // ImGui takes two frames to fit these to a result that has just come.
		w.build(event{})
		w.build(event{})
	}
	w.frame(event{})
	imgui.Render()
	// The panels and the canvas have no backgrounds of their own, as clearing is far cheaper than blending with no GPU.
	height := int(imgui.CurrentIO().DisplaySize().Y)
	clearTo(panelColor)
	gl.Enable(gl.SCISSOR_TEST)
	gl.Scissor(int32(w.Canvas.Min.X), int32(height-w.Canvas.Max.Y), int32(w.Canvas.Dx()), int32(w.Canvas.Dy()))
	clearTo(canvasColor)
	gl.Disable(gl.SCISSOR_TEST)
	opengl3.RenderDrawData(imgui.CurrentDrawData())
	w.native.SwapBuffers()
	if cursor := imgui.CurrentMouseCursor(); cursor != w.cursor {
		w.cursor = cursor
		w.native.SetCursor(w.cursors[cursor])
	}
}

func clearTo(t tint) {
	c := rgba(t)
	gl.ClearColor(c.X, c.Y, c.Z, 1)
	gl.Clear(gl.COLOR_BUFFER_BIT)
}

func (w *window) frame(b event) {
	io, now := imgui.CurrentIO(), time.Now()
	width, height := w.native.GetFramebufferSize()
	size := vec(float32(max(width, 1)), float32(max(height, 1)))
	io.SetDisplaySize(size)
	io.SetDeltaTime(float32(max(now.Sub(w.lastBuild).Seconds(), 1e-4)))
	w.lastBuild, w.event = now, b
	w.input.play(b, io)
	w.theme.scaleTo(w.scale(size))
	opengl3.NewFrame()
	imgui.NewFrame()
	w.obey()
	w.layout(size)
	w.showDialog(size)
	if !imgui.IsAnyMouseDown() {
		w.Release()
	}
	w.needLetters(w.letters, w.Doc.Path(), w.Notice.Text)
	w.retitle()
}

// scale is the user's or the screen's, as far as the panels still fit.
func (w *window) scale(size imgui.Vec2) float32 {
	scale := float32(w.Prefs.Scale)
	if scale <= 0 {
		scale, _ = w.native.GetContentScale()
		if scale = max(scale, 1); size.X >= 1800*scale && size.Y >= 1000*scale {
			scale *= 1.2
		}
	}
	least := vec(970, 480)
	if w.bare {
		least.X = 640
	}
	return max(min(scale, size.X/least.X, size.Y/least.Y), 0.6)
}

func (w *window) retitle() {
	title := w.Doc.Name() + " - Backdraft"
	if w.Doc.Unsaved() {
		title = "*" + title
	}
	if title != w.title {
		w.title = title
		w.native.SetTitle(title)
	}
}
