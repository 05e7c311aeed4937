package gpu

/*
#cgo LDFLAGS: -lEGL
#define EGL_NO_X11
#include <stdlib.h>
#include <EGL/egl.h>
#include <EGL/eglext.h>

// Fills in a display for each device, then Mesa's surfaceless one. Returns their count.
static int listDisplays(EGLDisplay *displays, int most) {
	PFNEGLQUERYDEVICESEXTPROC query = (PFNEGLQUERYDEVICESEXTPROC)eglGetProcAddress("eglQueryDevicesEXT");
	PFNEGLGETPLATFORMDISPLAYEXTPROC get = (PFNEGLGETPLATFORMDISPLAYEXTPROC)eglGetProcAddress("eglGetPlatformDisplayEXT");
	EGLDeviceEXT devices[most];
	EGLint count = 0;
	if (!get) return 0;
	if (!query || !query(most - 1, devices, &count)) count = 0;
	for (int i = 0; i < count; i++) displays[i] = get(EGL_PLATFORM_DEVICE_EXT, devices[i], NULL);
	displays[count] = get(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL);
	return count + 1;
}

// Makes a GL 4.3 context current, or returns null.
static EGLContext enter(EGLDisplay display) {
	const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_NONE};
	const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 3,
		EGL_CONTEXT_OPENGL_PROFILE_MASK, EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT, EGL_NONE};
	EGLConfig config;
	EGLint count = 0;
	if (!eglInitialize(display, NULL, NULL) || !eglBindAPI(EGL_OPENGL_API)) return NULL;
	if (!eglChooseConfig(display, wanted, &config, 1, &count) || count == 0) config = EGL_NO_CONFIG_KHR;
	EGLContext context = eglCreateContext(display, config, EGL_NO_CONTEXT, version);
	if (context && !eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context)) {
		eglDestroyContext(display, context);
		return NULL;
	}
	return context;
}

// The display stays initialised, since other contexts may share it.
static void leave(EGLDisplay display, EGLContext context) {
	eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
	eglDestroyContext(display, context);
	eglReleaseThread();
}

static void *procAddress(const char *name) { return (void *)eglGetProcAddress(name); }
*/
import "C"

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"unsafe"
)

// Headless opens a device with no display, and locks the goroutine to its thread until Close.
// The choice is an index into Devices or a part of a name. An empty one prefers a real GPU.
func Headless(choice string) (*Device, error) {
	displays, names := survey()
	if len(names) == 0 {
		return nil, errors.New("found no OpenGL 4.3 device; install your GPU's driver, or with no GPU the packages libegl-mesa0 and libgl1-mesa-dri")
	}
	at, err := strconv.Atoi(choice)
	switch {
	case choice == "":
		at = max(slices.IndexFunc(names, func(name string) bool { return !isSoftware(name) }), 0)
	case err != nil:
		at = slices.IndexFunc(names, func(name string) bool { return strings.Contains(strings.ToLower(name), strings.ToLower(choice)) })
	}
	if at < 0 || at >= len(names) {
		return nil, fmt.Errorf("%w: %q is none of %q, which count from 0", ErrNoSuchDevice, choice, names)
	}
	return open(displays[at])
}

// Devices names the devices that Headless can open.
func Devices() []string {
	_, names := survey()
	return names
}

// survey tries each display, on a thread of its own so as to leave the caller's context current.
func survey() (usable []C.EGLDisplay, names []string) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		var displays [33]C.EGLDisplay
		count := int(C.listDisplays(&displays[0], C.int(len(displays))))
		for i, display := range displays[:count] {
			if i == count-1 && len(names) > 0 {
				break // The surfaceless display is one of the devices again.
			}
			if d, err := open(display); err == nil {
				usable, names = append(usable, display), append(names, d.renderer)
				d.Close()
			}
		}
	}()
	<-done
	return usable, names
}

func open(display C.EGLDisplay) (*Device, error) {
	runtime.LockOSThread()
	context := C.enter(display)
	if context == nil {
		runtime.UnlockOSThread()
		return nil, errors.New("the driver would not make an OpenGL 4.3 context")
	}
	detach := func() {
		C.leave(display, context)
		runtime.UnlockOSThread()
	}
	d, err := Attach(func(name string) unsafe.Pointer {
		text := C.CString(name)
		defer C.free(unsafe.Pointer(text))
		return C.procAddress(text)
	})
	if err != nil {
		detach()
		return nil, err
	}
	d.detach = detach
	return d, nil
}
