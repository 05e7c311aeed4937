//go:build !linux

package gpu

import "errors"

// Headless fails away from Linux, where there is no EGL. Use Attach on a hidden window's context.
func Headless(string) (*Device, error) {
	return nil, errors.New("a device with no window needs EGL, which only Linux has")
}

// Devices is empty away from Linux.
func Devices() []string { return nil }
