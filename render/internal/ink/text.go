package ink

import (
	"image"
	"image/color"

	"golang.org/x/image/font"
	"golang.org/x/image/font/basicfont"
	"golang.org/x/image/font/gofont/gomedium"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// Text writes labels at one size. It is for one goroutine at a time.
type Text struct{ face font.Face }

// NewText returns a writer whose em is some pixels high.
func NewText(em int) Text {
	if parsed, err := opentype.Parse(gomedium.TTF); err == nil {
		if face, err := opentype.NewFace(parsed, &opentype.FaceOptions{Size: float64(em), DPI: 72}); err == nil {
			return Text{face}
		}
	}
	return Text{basicfont.Face7x13}
}

// Width measures a label in pixels.
func (t Text) Width(label string) int { return font.MeasureString(t.face, label).Ceil() }

// Draw writes a label whose baseline starts at a point.
func (t Text) Draw(dst *image.NRGBA, label string, at image.Point, c color.NRGBA) {
	drawer := font.Drawer{Dst: dst, Src: image.NewUniform(c), Face: t.face, Dot: fixed.P(at.X, at.Y)}
	drawer.DrawString(label)
}
