package gpu

import (
	"errors"
	"fmt"

	"github.com/go-gl/gl/v4.3-core/gl"
)

// ErrReset is what Err wraps once the driver has reset the device, which loses all that was on it.
var ErrReset = errors.New("the graphics driver reset the device")

// findResetStatus returns the call that tells of a reset, if the current context is robust. It is core only from OpenGL 4.5.
func findResetStatus() func() uint32 {
	var status func() uint32
	switch {
	case hasExtension("GL_KHR_robustness"):
		status = gl.GetGraphicsResetStatus
	case hasExtension("GL_ARB_robustness"):
		status = gl.GetGraphicsResetStatusARB
	}
	if status == nil || integer(gl.RESET_NOTIFICATION_STRATEGY) != gl.LOSE_CONTEXT_ON_RESET {
		return nil
	}
	return status
}

// ResetErr returns an error that wraps ErrReset, if the driver says that the device has just been reset.
func (d *Device) ResetErr() error {
	if d.resetStatus == nil {
		return nil
	}
	if status := d.resetStatus(); status != gl.NO_ERROR {
		return fmt.Errorf("%s: %w", d.renderer, resetError(status))
	}
	return nil
}

func resetError(status uint32) error {
	switch status {
	case gl.GUILTY_CONTEXT_RESET:
		return fmt.Errorf("%w, as a kernel ran too long or faulted; use fewer cells, or a GPU that drives no display", ErrReset)
	case gl.INNOCENT_CONTEXT_RESET:
		return fmt.Errorf("%w because of another program; start again", ErrReset)
	}
	return fmt.Errorf("%w; start again, and if it recurs use fewer cells", ErrReset)
}
