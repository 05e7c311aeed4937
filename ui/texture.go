//go:build !nogui

package ui

import (
	"image"

	"github.com/AllenDang/cimgui-go/imgui"
	"github.com/go-gl/gl/v4.3-core/gl"
)

// texture is a picture that ImGui can draw. It is made once, and lives as long as the window.
type texture struct {
	id     uint32
	ref    *imgui.TextureRef
	size   image.Point
	serial int
}

// hold makes the texture show a picture, unless it has the one with this serial already.
func (t *texture) hold(picture *image.NRGBA, serial int) imgui.TextureRef {
	if t.ref == nil {
		gl.GenTextures(1, &t.id)
		t.ref = imgui.NewTextureRefTextureID(imgui.TextureID(t.id))
	}
	if size := picture.Rect.Size(); serial != t.serial {
		upload(t.id, picture, size == t.size)
		t.size, t.serial = size, serial
	}
	return *t.ref
}

func upload(id uint32, picture *image.NRGBA, sameSize bool) {
	width, height := int32(picture.Rect.Dx()), int32(picture.Rect.Dy())
	gl.BindTexture(gl.TEXTURE_2D, id)
	gl.PixelStorei(gl.UNPACK_ROW_LENGTH, 0)
	if sameSize {
		gl.TexSubImage2D(gl.TEXTURE_2D, 0, 0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, gl.Ptr(picture.Pix))
		return
	}
	for name, value := range map[uint32]int32{
		gl.TEXTURE_MIN_FILTER: gl.LINEAR, gl.TEXTURE_MAG_FILTER: gl.LINEAR, gl.TEXTURE_WRAP_S: gl.CLAMP_TO_EDGE, gl.TEXTURE_WRAP_T: gl.CLAMP_TO_EDGE,
	} {
		gl.TexParameteri(gl.TEXTURE_2D, name, value)
	}
	gl.TexImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, width, height, 0, gl.RGBA, gl.UNSIGNED_BYTE, gl.Ptr(picture.Pix))
}
