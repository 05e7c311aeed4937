// Package gputest gives a test a device.
package gputest

import (
	"testing"

	"backdraft/shaders/gpu"
)

// Device opens a device with debug output on, for the calling goroutine. The test fails if there is
// none, and at its end if the device has failed or a field or buffer was not released.
func Device(t testing.TB) *gpu.Device {
	t.Helper()
	d, err := gpu.Headless("")
	if err != nil {
		t.Fatal(err)
	}
	d.Debug()
	t.Cleanup(func() {
		if err := d.Err(); err != nil {
			t.Error(err)
		} else if n := d.InUse(); n != 0 && !t.Failed() {
			t.Errorf("%d fields or buffers were not released", n)
		}
		d.Close()
	})
	return d
}
