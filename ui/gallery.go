//go:build !nogui

package ui

import (
	"image"
	"image/draw"

	"github.com/AllenDang/cimgui-go/imgui"

	"backdraft/assets"
	"backdraft/ui/internal/studio"
)

// galleryDialog holds the examples' pictures, and lives as long as the window.
type galleryDialog struct {
	subjects []studio.Subject
	pictures map[string]*texture
}

func (w *window) showGallery() {
	if w.gallery == nil {
		w.gallery = &galleryDialog{studio.Gallery(), map[string]*texture{}}
	}
	w.dialog = w.gallery
}

func (*galleryDialog) heading() (string, float32) { return "Examples, from simple to hard", 96 }

func (g *galleryDialog) draw(w *window) {
	about := "Click an example to open it. Its card then says what to press, and what to look for."
	if imgui.BeginChildStrV("subjects", vec(0, min(em(46), imgui.CurrentIO().DisplaySize().Y-em(10.5))), 0, 0) {
		across := max(int(share(1)/em(8.4)), 1)
		width, used := share(across), across
		for _, subject := range g.subjects {
			// A subject shares a row with the one before it, where it fits with a place between them.
			if used += 1 + len(subject.Examples); used <= across {
				imgui.SameLineV(0, width+2*gap())
			} else {
				used = len(subject.Examples)
			}
			imgui.BeginGroup()
			imgui.AlignTextToFramePadding()
			w.strong(1, func() { label(brightColor, subject.Name) })
			for i, example := range subject.Examples {
				if i%across > 0 {
					imgui.SameLine()
				}
				if g.tile(example, width) {
					w.dialog = nil
					w.OpenExample(example, w.guard)
				}
				if imgui.IsItemHovered() {
					about = example.Name + ": " + example.Description
				}
			}
			imgui.EndGroup()
		}
	}
	imgui.EndChild()
	label(textColor, clipped(about, share(1)))
	if w.answers("Close") == 0 {
		w.dialog = nil
	}
}

func (g *galleryDialog) tile(example assets.Example, width float32) (clicked bool) {
	at, inset := imgui.CursorScreenPos(), em(0.3)
	room := vec(width-2*inset, 0.8*width)
	clicked = imgui.ButtonV("##"+example.Name, vec(width, room.Y+em(2)))
	p, low := penOn(imgui.WindowDrawList()), at.Add(vec(inset, inset))
	p.box(low, low.Add(room), canvasColor, 0)
	if picture := g.picture(example); picture.ref != nil {
		size := vec(float32(picture.size.X), float32(picture.size.Y))
		size = size.Mul(min(room.X/size.X, room.Y/size.Y))
		corner := low.Add(room.Sub(size).Mul(0.5))
		p.list.AddImage(*picture.ref, corner, corner.Add(size))
	}
	p.centered(at.Add(vec(width/2, room.Y+em(1.1))), textColor, clipped(example.Name, width))
	return clicked
}

func (g *galleryDialog) picture(example assets.Example) *texture {
	if g.pictures[example.Name] == nil {
		g.pictures[example.Name] = &texture{}
		if picture, err := example.Picture(); err == nil {
			pixels := image.NewNRGBA(picture.Bounds())
			draw.Draw(pixels, pixels.Rect, picture, pixels.Rect.Min, draw.Src)
			g.pictures[example.Name].hold(pixels, 1)
		}
	}
	return g.pictures[example.Name]
}
