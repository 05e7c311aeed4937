// Package gpu runs compute kernels on OpenGL 4.3: a device, its fields and buffers, and a pool of them.
//
// A device belongs to the goroutine that made it. Its calls return no errors: the first failure
// is kept for Err, and the calls after it do nothing. Every dispatch is followed by a memory barrier,
// and a kernel is refused a field that was never written, or one that it both reads and writes by two names.
package gpu

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"

	"backdraft/shaders"
)

// Device is a GL context and all that was made in it.
type Device struct {
	renderer string
	number   int
	detach   func()
	err      error
	debug    bool
	// resetStatus is glGetGraphicsResetStatus, or nil if the context is told of no reset.
	resetStatus func() uint32

	sources  map[string]*shaders.Kernel
	programs map[string]*program
	textures map[uint32]int64 // the bytes of each, in use or idle
	buffers  map[uint32]int64
	idle     map[layout][]uint32
	lent     int
	writes   uint64

	bytes, peak int64
	traffic     Traffic
	gated       gated // what decides whether kernels run, if anything does

	// Timed, if set, is told how long each kernel took. Waiting for that slows the device.
	Timed func(kernel string, took time.Duration)
}

// The bindings keep their function pointers in globals, which serve every context of one driver.
var bindings struct {
	sync.Mutex
	loaded bool
}

// Attach makes a device of the GL context that is current on this thread.
func Attach(getProcAddress func(name string) unsafe.Pointer) (*Device, error) {
	bindings.Lock()
	defer bindings.Unlock()
	if !bindings.loaded {
		if err := gl.InitWithProcAddrFunc(getProcAddress); err != nil {
			return nil, fmt.Errorf("this graphics driver lacks OpenGL 4.3, as macOS does: it has no %w", err)
		}
		bindings.loaded = true
	}
	d := &Device{
		renderer: gl.GoStr(gl.GetString(gl.RENDERER)),
		sources:  map[string]*shaders.Kernel{},
		programs: map[string]*program{},
		textures: map[uint32]int64{},
		buffers:  map[uint32]int64{},
		idle:     map[layout][]uint32{},
	}
	if major, minor := integer(gl.MAJOR_VERSION), integer(gl.MINOR_VERSION); 10*major+minor < 43 {
		return nil, fmt.Errorf("%s offers OpenGL %d.%d, and Backdraft needs 4.3", d.renderer, major, minor)
	}
	d.resetStatus = findResetStatus()
	return d, nil
}

func integer(name uint32) int {
	var value int32
	gl.GetIntegerv(name, &value)
	return int(value)
}

// Renderer is the driver's name for the device.
func (d *Device) Renderer() string { return d.renderer }

// Number is the device's index in Devices, if Headless opened it, and otherwise 0.
func (d *Device) Number() int { return d.number }

// Bytes is the storage that the device holds now, with the pool's idle fields.
func (d *Device) Bytes() int64 { return d.bytes }

// PeakBytes is the most storage that the device has held at once.
func (d *Device) PeakBytes() int64 { return d.peak }

// Dispatches counts the kernels run so far.
func (d *Device) Dispatches() int { return d.traffic.Dispatches }

// Objects counts the textures, buffers and programs that exist.
func (d *Device) Objects() int { return len(d.textures) + len(d.buffers) + len(d.programs) }

// InUse counts the fields and buffers that have not been released.
func (d *Device) InUse() int { return d.lent + len(d.buffers) }

// Finish waits for the work sent so far.
func (d *Device) Finish() {
	gl.Finish()
	d.readBack(0)
}

// Debug turns on the driver's debug output, so that Err carries its messages.
func (d *Device) Debug() {
	d.debug = true
	gl.Enable(gl.DEBUG_OUTPUT)
	gl.Enable(gl.DEBUG_OUTPUT_SYNCHRONOUS)
	gl.DebugMessageControl(gl.DONT_CARE, gl.DONT_CARE, gl.DONT_CARE, 0, nil, false)
	for _, kind := range []uint32{gl.DEBUG_TYPE_ERROR, gl.DEBUG_TYPE_UNDEFINED_BEHAVIOR} {
		gl.DebugMessageControl(gl.DONT_CARE, kind, gl.DONT_CARE, 0, nil, true)
	}
}

// Err returns the first failure, if there was one. A device that has failed stays so.
func (d *Device) Err() error {
	if d.err == nil {
		d.err = d.ResetErr()
	}
	if d.err != nil {
		return d.err
	}
	if d.debug {
		text := make([]byte, integer(gl.MAX_DEBUG_MESSAGE_LENGTH)+1)
		if gl.GetDebugMessageLog(1, int32(len(text)), nil, nil, nil, nil, nil, &text[0]) > 0 {
			d.fail(fmt.Errorf("%s", strings.TrimRight(string(text), "\x00")))
		}
	}
	switch code := gl.GetError(); code {
	case gl.NO_ERROR:
	case gl.OUT_OF_MEMORY:
		d.fail(errors.New("out of memory; use fewer cells"))
	case gl.CONTEXT_LOST:
		d.fail(resetError(gl.UNKNOWN_CONTEXT_RESET))
	default:
		d.fail(fmt.Errorf("OpenGL error %#x", code))
	}
	return d.err
}

// Abort makes an error of the host's own the device's failure, for work that has no other way to report one.
func (d *Device) Abort(err error) {
	if d.err == nil {
		d.err = err
	}
}

// fail keeps the first failure. After a reset any call may fail in its own way, so that is looked for first.
func (d *Device) fail(err error) {
	if d.err == nil {
		d.err = d.ResetErr()
	}
	if d.err == nil {
		d.err = fmt.Errorf("%s: %w", d.renderer, err)
	}
}

func (d *Device) count(bytes int64) {
	d.bytes += bytes
	d.peak = max(d.peak, d.bytes)
}

// Close frees everything, and the context too if Headless made it.
func (d *Device) Close() {
	for id := range d.textures {
		gl.DeleteTextures(1, &id)
	}
	for id := range d.buffers {
		gl.DeleteBuffers(1, &id)
	}
	for _, p := range d.programs {
		gl.DeleteProgram(p.id)
	}
	clear(d.textures)
	clear(d.buffers)
	clear(d.programs)
	clear(d.idle)
	d.fail(errors.New("the device is closed"))
	if d.detach != nil {
		d.detach()
		d.detach = nil
	}
}

// ErrNoSuchDevice is what Headless wraps when its choice matches no device.
var ErrNoSuchDevice = errors.New("no such device")
