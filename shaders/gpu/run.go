package gpu

import (
	"fmt"
	"slices"
	"time"

	"github.com/go-gl/gl/v4.3-core/gl"

	"backdraft/shaders"
)

// Arg gives a value to one of a kernel's uniforms, images or storage blocks, by its name in the GLSL.
type Arg struct {
	name    string
	field   *Field
	access  uint32
	buffer  uint32
	texels  uint32 // a buffer's texture
	format  uint32 // of that
	numbers [4]float64
}

// In is a field that the kernel only reads. It may be nil if this variant does not use it.
func In(name string, f *Field) Arg { return Arg{name: name, field: f, access: gl.READ_ONLY} }

// Out is a field that the kernel only writes.
func Out(name string, f *Field) Arg { return Arg{name: name, field: f, access: gl.WRITE_ONLY} }

// InOut is a field that the kernel changes in place. No thread may read a cell that another writes.
func InOut(name string, f *Field) Arg { return Arg{name: name, field: f, access: gl.READ_WRITE} }

// Block is a buffer, for the storage block of this name.
func Block[T Word](name string, b *Buffer[T]) Arg {
	if b == nil {
		return Arg{name: name}
	}
	return Arg{name: name, buffer: b.id}
}

// Float is a float, or a vector of up to four.
func Float(name string, values ...float64) Arg {
	a := Arg{name: name}
	copy(a.numbers[:], values)
	return a
}

// Int is an int, or a vector of up to four.
func Int(name string, values ...int) Arg {
	a := Arg{name: name}
	for i, v := range values {
		a.numbers[i] = float64(v)
	}
	return a
}

// Bool is a bool.
func Bool(name string, value bool) Arg {
	if value {
		return Int(name, 1)
	}
	return Int(name, 0)
}

// Run runs the kernel in shaders/NAME.comp on at least this many threads along x(, y, z), compiling
// it first if need be. Everything that the variant uses must be given, and the rest is ignored.
// A uniform named cells that is not given takes the count of threads.
func (d *Device) Run(name string, defines shaders.Defines, threads []int, args ...Arg) {
	if d.err != nil {
		return
	}
	p, err := d.program(name, defines)
	if err != nil {
		d.fail(err)
		return
	}
	groups := [3]uint32{1, 1, 1}
	for axis, n := range threads {
		groups[axis] = uint32((n + int(p.group[axis]) - 1) / int(p.group[axis]))
		if groups[axis] > maxGroups {
			d.fail(fmt.Errorf("kernel %s: %d threads are too many for one axis", name, n))
			return
		}
	}
	command := d.gated.command(groups) // First, as it may run a kernel of its own.
	gl.UseProgram(p.id)
	if err := p.bind(args, threads, d.Software()); err != nil {
		d.fail(fmt.Errorf("kernel %s: %w", name, err))
		return
	}
	if d.Timed != nil {
		d.Finish()
		defer func(began time.Time) {
			d.Finish()
			d.Timed(name, time.Since(began))
		}(time.Now())
	}
	if d.gated.Gate == nil {
		gl.DispatchCompute(groups[0], groups[1], groups[2])
	} else {
		gl.BindBuffer(gl.DISPATCH_INDIRECT_BUFFER, d.gated.buffer.id)
		gl.DispatchComputeIndirect(command)
	}
	gl.MemoryBarrier(gl.SHADER_IMAGE_ACCESS_BARRIER_BIT | gl.SHADER_STORAGE_BARRIER_BIT | gl.COMMAND_BARRIER_BIT |
		gl.TEXTURE_UPDATE_BARRIER_BIT | gl.BUFFER_UPDATE_BARRIER_BIT | gl.TEXTURE_FETCH_BARRIER_BIT)
	// Windows resets a GPU that spends two seconds on one batch of commands.
	if groups[0]*groups[1]*groups[2] > 4096 {
		gl.Flush()
	}
	d.traffic.Dispatches++
}

// bind gives a program its arguments. Callers are held to the numbers that Mesa's software drivers find used.
// Another driver may also list some that are only mentioned, so unless it is strict those are left at zero.
func (p *program) bind(args []Arg, threads []int, strict bool) error {
	for name, in := range p.inputs {
		at := slices.IndexFunc(args, func(a Arg) bool { return a.name == name })
		var err error
		switch {
		case at >= 0:
			err = in.set(args[at])
		case name == "cells":
			err = in.set(Int(name, threads...))
		case strict || in.isStorage():
			err = fmt.Errorf("%s was not given", name)
		}
		if err != nil {
			return err
		}
	}
	for i, a := range args {
		if _, used := p.inputs[a.name]; !used || a.field == nil || a.access == gl.READ_ONLY {
			continue
		}
		for j, other := range args {
			if j != i && other.field == a.field {
				return fmt.Errorf("%s is written, and is the same field as %s", a.name, other.name)
			}
		}
		a.field.markWritten()
	}
	return nil
}

func (in input) set(a Arg) error {
	var floats [4]float32
	var ints [4]int32
	for i, v := range a.numbers {
		floats[i], ints[i] = float32(v), int32(v)
	}
	switch in.kind {
	case gl.IMAGE_2D, gl.IMAGE_3D:
		f := a.field
		if f == nil || f.id == 0 || (a.access != gl.WRITE_ONLY && f.version == 0) {
			return fmt.Errorf("%s is a field that is missing, released or never written", a.name)
		}
		if (in.kind == gl.IMAGE_3D) != (len(f.cells) == 3) {
			return fmt.Errorf("%s has the wrong dimension", a.name)
		}
		stored, _ := f.formats()
		gl.BindImageTexture(uint32(in.place), f.id, 0, len(f.cells) == 3, 0, a.access, stored)
	case gl.IMAGE_BUFFER, gl.INT_IMAGE_BUFFER:
		if a.texels == 0 || (in.kind == gl.INT_IMAGE_BUFFER) != (a.format == gl.RGBA32I) {
			return fmt.Errorf("%s is a buffer that is missing, released or of the wrong type", a.name)
		}
		gl.BindImageTexture(uint32(in.place), a.texels, 0, false, 0, gl.READ_ONLY, a.format)
	case gl.SHADER_STORAGE_BLOCK:
		if a.buffer == 0 {
			return fmt.Errorf("%s is a buffer that is missing or released", a.name)
		}
		gl.BindBufferBase(gl.SHADER_STORAGE_BUFFER, uint32(in.place), a.buffer)
	case gl.FLOAT:
		gl.Uniform1fv(in.place, 1, &floats[0])
	case gl.FLOAT_VEC2:
		gl.Uniform2fv(in.place, 1, &floats[0])
	case gl.FLOAT_VEC3:
		gl.Uniform3fv(in.place, 1, &floats[0])
	case gl.FLOAT_VEC4:
		gl.Uniform4fv(in.place, 1, &floats[0])
	case gl.INT, gl.BOOL:
		gl.Uniform1iv(in.place, 1, &ints[0])
	case gl.INT_VEC2:
		gl.Uniform2iv(in.place, 1, &ints[0])
	case gl.INT_VEC3:
		gl.Uniform3iv(in.place, 1, &ints[0])
	case gl.INT_VEC4:
		gl.Uniform4iv(in.place, 1, &ints[0])
	default:
		return fmt.Errorf("%s has a type that cannot be set", a.name)
	}
	return nil
}
