package gpu

import (
	"math"
	"os"
	"strconv"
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

// Capacity estimates the bytes of storage that the device can hold. Core GL cannot tell, so a
// driver without a memory extension is taken to share the host's.
func (d *Device) Capacity() int64 {
	const availableNVX, textureFreeATI = 0x9049, 0x87FC
	if !isSoftware(d.renderer) {
		for i := range integer(gl.NUM_EXTENSIONS) {
			var kilobytes [4]int32
			switch gl.GoStr(gl.GetStringi(gl.EXTENSIONS, uint32(i))) {
			case "GL_NVX_gpu_memory_info":
				gl.GetIntegerv(availableNVX, &kilobytes[0])
			case "GL_ATI_meminfo":
				gl.GetIntegerv(textureFreeATI, &kilobytes[0])
			}
			if kilobytes[0] > 0 {
				return int64(kilobytes[0])<<10 + d.bytes
			}
		}
	}
	if free, known := HostMemory(); known {
		return free + d.bytes
	}
	return math.MaxInt64
}

func isSoftware(renderer string) bool {
	return strings.Contains(renderer, "llvmpipe") || strings.Contains(renderer, "softpipe")
}

// HostMemory returns the bytes of host memory that this process could still take. It is known only on Linux.
func HostMemory() (free int64, known bool) {
	kilobytes, known := numberIn("/proc/meminfo", "MemAvailable:")
	if !known {
		return 0, false
	}
	free = kilobytes << 10
	// A container or a cluster's job may be held to less than the machine has.
	groups, _ := os.ReadFile("/proc/self/cgroup")
	_, group, _ := strings.Cut(string(groups), "0::")
	for dir := "/sys/fs/cgroup" + strings.TrimSpace(group); len(dir) >= len("/sys/fs/cgroup"); dir = dir[:strings.LastIndex(dir, "/")] {
		if limit, limited := numberIn(dir+"/memory.max", ""); limited {
			used, _ := numberIn(dir+"/memory.stat", "anon ")
			free = min(free, limit-used)
		}
	}
	return free, true
}

// numberIn reads the number that follows a label in a file.
func numberIn(path, label string) (int64, bool) {
	text, _ := os.ReadFile(path)
	_, rest, _ := strings.Cut(string(text), label)
	for word := range strings.FieldsSeq(rest) {
		n, err := strconv.ParseInt(word, 10, 64)
		return n, err == nil
	}
	return 0, false
}
