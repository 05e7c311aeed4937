//go:build !nogui

package ui

import (
	"errors"
	"fmt"
	"image"
	"os"
	"runtime"

	"github.com/go-gl/glfw/v3.3/glfw"

	"backdraft/shaders/gpu"
	"backdraft/shaders/gpu/glwindow"
	_ "backdraft/ui/internal/glibc"
	"backdraft/ui/internal/worker"
)

const withoutWindow = "the commands solve, run and check need no window: see backdraft --help"

// platform is the native window and its GL context.
type platform struct {
	*glfw.Window
	device   *gpu.Device // of the window's own context
	renderer string
	headless bool // EGL can give the workers their contexts
}

func openPlatform() (p platform, err error) {
	if runtime.GOOS == "darwin" {
		return p, errors.New("macOS has no OpenGL 4.3, which Backdraft needs")
	}
	if err := startGLFW(); err != nil {
		return p, err
	}
	defer func() {
		if err != nil {
			glfw.Terminate()
		}
	}()
	if p.Window, err = hiddenWindow(800, 500); err != nil {
		return p, err
	}
	p.MakeContextCurrent()
	p.device, err = gpu.Attach(glfw.GetProcAddress)
	if err != nil {
		return p, err
	}
	p.renderer, p.headless = p.device.Renderer(), len(gpu.Devices()) > 0
	glfw.SwapInterval(1)
	p.fitScreen()
	return p, nil
}

// fitScreen centres the window with its frame inside the work area. GLFW's sizes and places are the content's.
func (p platform) fitScreen() {
	area, scale := workArea()
	left, top, right, bottom := p.GetFrameSize()
	area.Min, area.Max = area.Min.Add(image.Pt(left, top)), area.Max.Sub(image.Pt(right, bottom))
	width, height := min(area.Dx(), int(1600*scale)), min(area.Dy(), int(900*scale))
	p.SetSizeLimits(min(width, 800), min(height, 500), glfw.DontCare, glfw.DontCare)
	p.SetSize(width, height)
	p.SetPos(area.Min.X+(area.Dx()-width)/2, area.Min.Y+(area.Dy()-height)/2)
}

// show fits the window again if its title bar is new, as some window managers tell its size only now.
func (p platform) show() {
	_, before, _, _ := p.GetFrameSize()
	p.Show()
	if _, top, _, _ := p.GetFrameSize(); top != before {
		p.fitScreen()
	}
}

// startGLFW copes with the binding, whose Init succeeds with no display and lets the next call panic.
func startGLFW() (err error) {
	display := os.Getenv("DISPLAY")
	if runtime.GOOS != "windows" && display == "" {
		return errors.New("there is no display to open a window on, as DISPLAY is not set; " + withoutWindow)
	}
	defer func() {
		if recover() != nil || err != nil {
			err = fmt.Errorf("cannot open a window on the display %q; %s", display, withoutWindow)
		}
	}()
	err = glfw.Init()
	glfw.DefaultWindowHints()
	return err
}

func workArea() (area image.Rectangle, scale float32) {
	if monitors := glfw.GetMonitors(); len(monitors) > 0 {
		x, y, width, height := monitors[0].GetWorkarea()
		if scale, _ = monitors[0].GetContentScale(); width > 0 && height > 0 {
			return image.Rect(x, y, x+width, y+height), max(scale, 1)
		}
	}
	return image.Rect(0, 0, 1280, 720), 1
}

func hiddenWindow(width, height int) (window *glfw.Window, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("%v", fault)
		}
		if err != nil || window == nil {
			err = fmt.Errorf("this display offers no OpenGL 4.3 (%v); update the graphics driver, or with no GPU install Mesa's llvmpipe (libgl1-mesa-dri)", err)
		}
	}()
	glfw.WindowHintString(glfw.X11ClassName, "backdraft")
	glfw.WindowHintString(glfw.X11InstanceName, "backdraft")
	return glwindow.Create(width, height, "worker")
}

// opener gives a worker a context through EGL, or else through a hidden window, which only this thread may make.
func (p platform) opener() worker.Opener {
	if p.headless {
		return func() (*gpu.Device, error) { return gpu.Headless("") }
	}
	window, err := hiddenWindow(16, 16)
	return func() (*gpu.Device, error) {
		if err != nil {
			return nil, err
		}
		window.MakeContextCurrent()
		return gpu.Attach(glfw.GetProcAddress)
	}
}

// GetClipboard is ImGui's way to paste.
func (p platform) GetClipboard() string { return p.GetClipboardString() }

// SetClipboard is ImGui's way to copy.
func (p platform) SetClipboard(text string) { p.SetClipboardString(text) }
