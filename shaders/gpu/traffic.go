package gpu

// Traffic counts what has passed between the host and a device.
type Traffic struct {
	// Dispatches includes those that a gate held back.
	Dispatches int `json:"dispatches"`
	// ReadBacks counts every call that may wait for the device: glGetTexImage, glGetBufferSubData,
	// glMapBufferRange and glFinish.
	ReadBacks int   `json:"read_backs"`
	BytesUp   int64 `json:"bytes_up"`
	BytesDown int64 `json:"bytes_down"`
}

// Traffic returns the counts so far.
func (d *Device) Traffic() Traffic { return d.traffic }

// Since returns what was added to some earlier counts.
func (t Traffic) Since(earlier Traffic) Traffic {
	return Traffic{t.Dispatches - earlier.Dispatches, t.ReadBacks - earlier.ReadBacks, t.BytesUp - earlier.BytesUp, t.BytesDown - earlier.BytesDown}
}

func (d *Device) readBack(words int) {
	d.traffic.ReadBacks++
	d.traffic.BytesDown += 4 * int64(words)
}
