//go:build nogui

package app

// go-gl refers to one function of libGL, which would bring in X11. Nothing calls it, since EGL
// supplies every address. With that function defined here, the linker drops the library.

/*
#cgo LDFLAGS: -Wl,--as-needed
__attribute__((visibility("hidden"))) void *glXGetProcAddress(const unsigned char *name) { return 0; }
*/
import "C"
