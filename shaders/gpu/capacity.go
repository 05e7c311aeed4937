package gpu

import (
	"math"
	"strings"

	"github.com/go-gl/gl/v4.3-core/gl"
)

// MaxSide is the most cells that a field of this dimension may have along an axis.
func (d *Device) MaxSide(dim int) int {
	if dim == 3 {
		return integer(gl.MAX_3D_TEXTURE_SIZE)
	}
	return integer(gl.MAX_TEXTURE_SIZE)
}

// Capacity is the most bytes of storage that the device could hold: its video memory, and the
// host's memory, which a driver may use when that is full.
func (d *Device) Capacity() int64 {
	host, known := HostMemory()
	if !known {
		return math.MaxInt64
	}
	video, _ := d.VideoMemory()
	return host + max(video, d.bytes)
}

// VideoMemory returns the bytes that the driver says the device could have of its own memory.
// That is no limit: an integrated GPU reports only the small part of the host's that is set aside for it.
func (d *Device) VideoMemory() (bytes int64, known bool) {
	const availableNVX, textureFreeATI = 0x9049, 0x87FC
	if isSoftware(d.renderer) {
		return 0, false
	}
	var kilobytes [4]int32
	if hasExtension("GL_NVX_gpu_memory_info") {
		gl.GetIntegerv(availableNVX, &kilobytes[0])
	}
	if kilobytes[0] <= 0 && hasExtension("GL_ATI_meminfo") {
		gl.GetIntegerv(textureFreeATI, &kilobytes[0])
	}
	if kilobytes[0] <= 0 {
		return 0, false
	}
	return int64(kilobytes[0])<<10 + d.bytes, true
}

func hasExtension(name string) bool {
	for i := range integer(gl.NUM_EXTENSIONS) {
		if gl.GoStr(gl.GetStringi(gl.EXTENSIONS, uint32(i))) == name {
			return true
		}
	}
	return false
}

// Software reports whether the device is the host's own processor.
func (d *Device) Software() bool { return isSoftware(d.renderer) }

func isSoftware(renderer string) bool {
	return strings.Contains(renderer, "llvmpipe") || strings.Contains(renderer, "softpipe")
}

// HostMemory returns the bytes of host memory that this process could still take. It is known on Linux and Windows.
func HostMemory() (free int64, known bool) { return hostMemory() }
