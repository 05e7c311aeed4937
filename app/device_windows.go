package app

import (
	"fmt"
	"strings"

	"github.com/go-gl/glfw/v3.3/glfw"

	"backdraft/shaders/gpu"
	"backdraft/shaders/gpu/glwindow"
	"backdraft/sim/scene"
)

// openDevice takes its context from a hidden window, since Windows has no EGL. The system picks the GPU.
func openDevice(choice string) (dev *gpu.Device, closeDevice func(), err error) {
	if err := glfw.Init(); err != nil {
		return nil, nil, fmt.Errorf("cannot reach the graphics driver: %w", err)
	}
	if dev, err = attachHidden(); err != nil {
		glfw.Terminate()
		return nil, nil, err
	}
	closeDevice = func() {
		dev.Close()
		glfw.Terminate()
	}
	if choice != "0" && !strings.Contains(strings.ToLower(dev.Renderer()), strings.ToLower(choice)) {
		closeDevice()
		return nil, nil, scene.Inputf("--device %s: Windows offers only %s; choose another GPU in Settings > System > Display > Graphics", choice, dev.Renderer())
	}
	return dev, closeDevice, nil
}

func attachHidden() (*gpu.Device, error) {
	window, err := glwindow.Create(16, 16, "Backdraft")
	if err != nil {
		return nil, fmt.Errorf("found no OpenGL 4.3 device; install your GPU's driver (%w)", err)
	}
	window.MakeContextCurrent()
	return gpu.Attach(glfw.GetProcAddress)
}

func deviceNames(dev *gpu.Device) []string { return []string{dev.Renderer()} }
