package gpu

/*
#include <windows.h>
*/
import "C"

// hostMemory is the lesser of the free physical memory and what the process may still commit.
func hostMemory() (free int64, known bool) {
	status := C.MEMORYSTATUSEX{dwLength: C.sizeof_MEMORYSTATUSEX}
	if C.GlobalMemoryStatusEx(&status) == 0 {
		return 0, false
	}
	return int64(min(status.ullAvailPhys, status.ullAvailPageFile)), true
}
