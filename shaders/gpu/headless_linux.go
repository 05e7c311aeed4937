package gpu

/*
#cgo LDFLAGS: -lEGL
#define EGL_NO_X11
#include <stdlib.h>
#include <string.h>
#include <EGL/egl.h>
#include <EGL/eglext.h>

typedef struct {
	EGLDisplay display;
	EGLAttrib cuda; // CUDA's number for the device, or -1
	unsigned char uuid[16];
} Found;

static void identify(EGLDeviceEXT device, Found *found) {
	typedef EGLBoolean (*QueryBinary)(EGLDeviceEXT, EGLint, EGLint, void *, EGLint *);
	const EGLint deviceUUID = 0x335C; // EGL_EXT_device_persistent_id, which older headers lack
	PFNEGLQUERYDEVICEATTRIBEXTPROC attribute = (PFNEGLQUERYDEVICEATTRIBEXTPROC)eglGetProcAddress("eglQueryDeviceAttribEXT");
	PFNEGLQUERYDEVICESTRINGEXTPROC text = (PFNEGLQUERYDEVICESTRINGEXTPROC)eglGetProcAddress("eglQueryDeviceStringEXT");
	QueryBinary binary = (QueryBinary)eglGetProcAddress("eglQueryDeviceBinaryEXT");
	const char *extensions = text ? text(device, EGL_EXTENSIONS) : NULL;
	EGLint size;
	if (!extensions || !attribute || !strstr(extensions, "EGL_NV_device_cuda") || !attribute(device, EGL_CUDA_DEVICE_NV, &found->cuda)) found->cuda = -1;
	if (extensions && binary && strstr(extensions, "EGL_EXT_device_persistent_id")) binary(device, deviceUUID, sizeof found->uuid, found->uuid, &size);
}

// Fills in a display for each device, then Mesa's surfaceless one. Returns their count.
static int listDisplays(Found *found, int most) {
	PFNEGLQUERYDEVICESEXTPROC query = (PFNEGLQUERYDEVICESEXTPROC)eglGetProcAddress("eglQueryDevicesEXT");
	PFNEGLGETPLATFORMDISPLAYEXTPROC get = (PFNEGLGETPLATFORMDISPLAYEXTPROC)eglGetProcAddress("eglGetPlatformDisplayEXT");
	EGLDeviceEXT devices[most];
	EGLint count = 0;
	if (!get) return 0;
	if (!query || !query(most - 1, devices, &count)) count = 0;
	for (int i = 0; i < count; i++) {
		found[i].display = get(EGL_PLATFORM_DEVICE_EXT, devices[i], NULL);
		identify(devices[i], &found[i]);
	}
	found[count] = (Found){get(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL), -1};
	return count + 1;
}

#define VERSION EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 3, \
	EGL_CONTEXT_OPENGL_PROFILE_MASK, EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT

// Makes a GL 4.3 context current, or returns null. If the driver can, it makes a robust one, which is told of a reset.
static EGLContext enter(EGLDisplay display) {
	const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_NONE};
	const EGLint robust[] = {VERSION, EGL_CONTEXT_OPENGL_ROBUST_ACCESS, EGL_TRUE,
		EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, EGL_LOSE_CONTEXT_ON_RESET, EGL_NONE};
	const EGLint ordinary[] = {VERSION, EGL_NONE};
	EGLConfig config;
	EGLint count = 0;
	if (!eglInitialize(display, NULL, NULL) || !eglBindAPI(EGL_OPENGL_API)) return NULL;
	if (!eglChooseConfig(display, wanted, &config, 1, &count) || count == 0) config = EGL_NO_CONFIG_KHR;
	EGLContext context = eglCreateContext(display, config, EGL_NO_CONTEXT, robust);
	if (!context) context = eglCreateContext(display, config, EGL_NO_CONTEXT, ordinary);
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
	"os"
	"runtime"
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"
)

// Headless opens a device with no display, and locks the goroutine to its thread until Close.
// The choice is an index into Devices or a part of a name. An empty one prefers a real GPU, and
// among those the first in CUDA_VISIBLE_DEVICES or ROCR_VISIBLE_DEVICES.
func Headless(choice string) (*Device, error) {
	displays, offers := survey()
	if len(offers) == 0 {
		return nil, errors.New("found no OpenGL 4.3 device; install your GPU's driver, or with no GPU the packages libegl-mesa0 and libgl1-mesa-dri")
	}
	at, err := choose(offers, choice, os.LookupEnv)
	if err != nil {
		return nil, err
	}
	d, err := open(displays[at])
	if err == nil {
		d.number = at
	}
	return d, err
}

// Devices names the devices that Headless can open.
func Devices() []string {
	_, offers := survey()
	return namesOf(offers)
}

// survey tries each display, on a thread of its own so as to leave the caller's context current.
func survey() (usable []C.EGLDisplay, offers []offer) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		var all [33]C.Found
		count := int(C.listDisplays(&all[0], C.int(len(all))))
		for i, found := range all[:count] {
			if i == count-1 && len(offers) > 0 {
				break // The surfaceless display is one of the devices again.
			}
			if d, err := open(found.display); err == nil {
				usable = append(usable, found.display)
				offers = append(offers, offer{d.renderer, gl.GoStr(gl.GetString(gl.VENDOR)), int(found.cuda), fmt.Sprintf("%x", found.uuid)})
				d.Close()
			}
		}
	}()
	<-done
	return usable, offers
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
