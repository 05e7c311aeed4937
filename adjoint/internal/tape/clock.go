package tape

import (
	"time"

	"backdraft/shaders/gpu"
)

// clock times work on a device.
type clock struct {
	device *gpu.Device
	began  time.Time
}

func startClock(d *gpu.Device) *clock { return &clock{d, time.Now()} }

// seconds need not wait for the device, as every pass ends by reading from it.
func (c *clock) seconds() float64 { return time.Since(c.began).Seconds() }

func (c *clock) without(other func() error) error {
	c.device.Finish()
	paused := time.Now()
	defer func() { c.began = c.began.Add(time.Since(paused)) }()
	return other()
}
