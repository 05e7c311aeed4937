package gpu

import (
	"fmt"

	"backdraft/shaders"
)

// Scope owns fields, and releases them together. A function opens one for its temporaries, and
// an object keeps one for its state. It may be used again after Close.
type Scope struct {
	device *Device
	fields []*Field
}

// Scope returns an empty scope.
func (d *Device) Scope() *Scope { return &Scope{device: d} }

// Keep makes the scope the owner of a field, which may be nil, and returns it.
func (s *Scope) Keep(f *Field) *Field {
	s.fields = append(s.fields, f)
	return f
}

// Field is Device.Field for a field that the scope owns.
func (s *Scope) Field(cells []int, channels int) *Field {
	return s.Keep(s.device.Field(cells, channels))
}

// Like returns an unwritten field of the same cells and channels as another.
func (s *Scope) Like(f *Field) *Field { return s.Keep(f.Like()) }

// Copy returns a copy of a field, or nil for nil.
func (s *Scope) Copy(f *Field) *Field {
	if f == nil {
		return nil
	}
	return s.Keep(f.Clone())
}

// Close releases the scope's fields.
func (s *Scope) Close() {
	for _, f := range s.fields {
		f.Release()
	}
	s.fields = s.fields[:0]
}

// Version changes whenever the field is written. No other field of the device has the same. That of nil is 0.
func (f *Field) Version() uint64 {
	if f == nil {
		return 0
	}
	return f.version
}

func (f *Field) markWritten() {
	f.device.writes++
	f.version = f.device.writes
}

// Become gives the field the values of another of its kind, which it releases.
func (f *Field) Become(other *Field) {
	f.id, other.id = other.id, f.id
	f.version = other.version
	other.Release()
}

// Compute runs a kernel that writes the image named result. The kernel may read the destination's old values under other names.
func (d *Device) Compute(dst *Field, name string, defines shaders.Defines, threads []int, args ...Arg) {
	result := dst
	if dst.version != 0 {
		if d.gated.Gate != nil {
			d.fail(fmt.Errorf("kernel %s replaces a field, which a shut gate would leave unwritten", name))
		}
		result = dst.Like()
		defer dst.Become(result)
	}
	d.Run(name, defines, threads, append(args, Out("result", result))...)
}

// SetSum makes the field a × first + b × second, and returns it. It may be either of them.
func (f *Field) SetSum(a float64, first *Field, b float64, second *Field) *Field {
	f.device.Compute(f, "combine", f.defines(), f.cells, Float("a", a), In("first", first), Float("b", b), In("second", second))
	return f
}
