package gpu

import (
	"fmt"
	"strings"

	"github.com/go-gl/gl/v4.3-core/gl"

	"backdraft/shaders"
)

// What OpenGL 4.3 guarantees to a compute shader.
const (
	maxImages = 8
	maxBlocks = 8
	maxGroups = 65535
)

// softwareStack is the cells that each thread of a light kernel takes on a processor: see shaders/light.glsl.
const softwareStack = 4

// program is one variant of a kernel, compiled.
type program struct {
	id     uint32
	group  [3]int32 // the cells that a work group covers
	inputs map[string]input
}

// input is a uniform, an image or a storage block that a program uses.
type input struct {
	kind  uint32 // a GL type, or SHADER_STORAGE_BLOCK
	place int32  // a location, an image unit or a binding point
}

func (in input) isImage() bool {
	return in.kind == gl.IMAGE_2D || in.kind == gl.IMAGE_3D || in.kind == gl.IMAGE_BUFFER || in.kind == gl.INT_IMAGE_BUFFER
}

func (in input) isStorage() bool { return in.isImage() || in.kind == gl.SHADER_STORAGE_BLOCK }

func (d *Device) program(name string, defines shaders.Defines) (*program, error) {
	kernel := d.sources[name]
	if kernel == nil {
		var err error
		if kernel, err = shaders.Load(name); err != nil {
			return nil, err
		}
		if d.sources[name] = kernel; d.Software() {
			kernel.Prefer("STACK", softwareStack)
		}
	}
	variant := kernel.Variant(defines)
	if p := d.programs[variant]; p != nil {
		return p, nil
	}
	source, err := kernel.Source(defines)
	if err != nil {
		return nil, err
	}
	p, err := compile(source)
	if err != nil {
		return nil, fmt.Errorf("kernel %s: %w", variant, err)
	}
	if kernel.Value("DIM", defines) == 2 {
		p.group[1] *= int32(max(kernel.Value("STACK", defines), 1))
	}
	d.programs[variant] = p
	return p, nil
}

func compile(source string) (*program, error) {
	text, free := gl.Strs(source + "\x00")
	defer free()
	// Unlike CreateShaderProgramv, these steps let a driver use its cache of compiled shaders.
	shader := gl.CreateShader(gl.COMPUTE_SHADER)
	defer gl.DeleteShader(shader)
	gl.ShaderSource(shader, 1, text, nil)
	gl.CompileShader(shader)
	p := &program{id: gl.CreateProgram(), inputs: map[string]input{}}
	gl.AttachShader(p.id, shader)
	gl.LinkProgram(p.id)
	var linked int32
	if gl.GetProgramiv(p.id, gl.LINK_STATUS, &linked); linked == gl.FALSE {
		var compiling, linking [4096]byte
		gl.GetShaderInfoLog(shader, int32(len(compiling)), nil, &compiling[0])
		gl.GetProgramInfoLog(p.id, int32(len(linking)), nil, &linking[0])
		gl.DeleteProgram(p.id)
		return nil, fmt.Errorf("%s", strings.TrimSpace(gl.GoStr(&compiling[0])+gl.GoStr(&linking[0])))
	}
	gl.GetProgramiv(p.id, gl.COMPUTE_WORK_GROUP_SIZE, &p.group[0])
	return p, p.findInputs()
}

// findInputs lists what the program uses, and gives each image and block a place of its own.
func (p *program) findInputs() error {
	var name [128]byte
	var count, images int32
	gl.GetProgramiv(p.id, gl.ACTIVE_UNIFORMS, &count)
	for i := range uint32(count) {
		var in input
		var length int32
		gl.GetActiveUniform(p.id, i, int32(len(name)), nil, &length, &in.kind, &name[0])
		if in.place = gl.GetUniformLocation(p.id, &name[0]); in.place < 0 {
			continue
		}
		if in.isImage() {
			gl.ProgramUniform1i(p.id, in.place, images)
			in.place = images
			images++
		}
		p.inputs[gl.GoStr(&name[0])] = in
	}
	gl.GetProgramInterfaceiv(p.id, gl.SHADER_STORAGE_BLOCK, gl.ACTIVE_RESOURCES, &count)
	for i := range uint32(count) {
		gl.GetProgramResourceName(p.id, gl.SHADER_STORAGE_BLOCK, i, int32(len(name)), nil, &name[0])
		gl.ShaderStorageBlockBinding(p.id, i, i)
		p.inputs[gl.GoStr(&name[0])] = input{gl.SHADER_STORAGE_BLOCK, int32(i)}
	}
	if images > maxImages || count > maxBlocks {
		return fmt.Errorf("%d images and %d blocks are more than every driver allows", images, count)
	}
	return nil
}
