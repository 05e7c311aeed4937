//go:build !nogui || windows

// Package glwindow makes the GLFW windows whose contexts gpu.Attach takes.
package glwindow

import "github.com/go-gl/glfw/v3.3/glfw"

// Create returns a hidden window with an OpenGL 4.3 context. If the driver can, it makes a robust one, which is told of a reset.
func Create(width, height int, title string) (*glfw.Window, error) {
	for hint, value := range map[glfw.Hint]int{
		glfw.ContextVersionMajor: 4, glfw.ContextVersionMinor: 3, glfw.OpenGLProfile: glfw.OpenGLCoreProfile,
		glfw.ContextRobustness: glfw.LoseContextOnReset, glfw.Visible: glfw.False, glfw.DepthBits: 0, glfw.StencilBits: 0,
	} {
		glfw.WindowHint(hint, value)
	}
	window, err := glfw.CreateWindow(width, height, title, nil, nil)
	if window != nil {
		return window, err
	}
	glfw.WindowHint(glfw.ContextRobustness, glfw.NoRobustness)
	return glfw.CreateWindow(width, height, title, nil, nil)
}
