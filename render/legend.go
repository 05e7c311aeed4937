package render

import (
	"image"
	"image/color"
	"strconv"

	"backdraft/render/internal/ink"
)

// drawLegend puts a colour bar with the field's name and range in the lower left corner.
func drawLegend(dst *image.NRGBA, p Picture, r Range) {
	info, known := Describe(p.Frame.Field, p.Domain.Dim())
	if !known || info.Colormap == nil {
		return
	}
	title := info.Label
	if info.Kind == Position {
		title = "Distance moved"
	}
	if info.Unit != "" {
		title += " (" + info.Unit + ")"
	}
	em := max(11, min(dst.Rect.Dx(), dst.Rect.Dy())/40)
	panel := image.Rect(em, -6*em, 14*em, -em).Add(image.Pt(dst.Rect.Min.X, dst.Rect.Max.Y))
	ink.Shade(dst, panel, color.NRGBA{R: 16, G: 18, B: 24, A: 215})
	bar := image.Rect(panel.Min.X+em*3/4, panel.Min.Y+2*em, panel.Max.X-em*3/4, panel.Min.Y+3*em)
	for x := bar.Min.X; x < bar.Max.X; x++ {
		ink.Shade(dst, image.Rect(x, bar.Min.Y, x+1, bar.Max.Y), info.Colormap.At(float64(x-bar.Min.X)/float64(bar.Dx()-1)))
	}
	text, white := ink.NewText(em), rgb(0xf0f0f0)
	low, high := strconv.FormatFloat(r.Low, 'g', 3, 64), strconv.FormatFloat(r.High, 'g', 3, 64)
	text.Draw(dst, title, image.Pt(bar.Min.X, bar.Min.Y-em/2), white)
	text.Draw(dst, low, image.Pt(bar.Min.X, bar.Max.Y+em*5/4), white)
	text.Draw(dst, high, image.Pt(bar.Max.X-text.Width(high), bar.Max.Y+em*5/4), white)
}
