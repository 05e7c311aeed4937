package export

import (
	"image"
	"image/color"
	"slices"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/render/internal/ink"
)

// comparison is a movie of the smoke beside its footage, over a bar that shows where fitting
// ends and prediction begins.
type comparison struct {
	*job
	smoke, truth *reel
	colors       render.Range
	screens      screens[*image.NRGBA]
}

func (j *job) newComparison() *comparison {
	return &comparison{job: j, smoke: newReel(j.folder.dir), truth: newReel(j.folder.dir)}
}

func (c *comparison) take(f solve.Frame) error {
	switch f.Field {
	case solve.Smoke:
		return c.smoke.put(f.Step, f.Cells)
	case solve.Target:
		c.colors = c.colors.Union(render.RangeFor(c.scene.ShownLook(), c.scene.Domain, f))
		return c.truth.put(f.Step, f.Cells)
	}
	return nil
}

func (c *comparison) finish() error {
	steps := slices.DeleteFunc(c.truth.steps(), func(step int) bool { return !c.smoke.has(step) })
	if len(steps) == 0 {
		return nil
	}
	footage, last := c.scene.Footage, steps[len(steps)-1]
	fitted := last
	if footage.Fit > 0 {
		fitted = min((footage.Fit-1)*footage.Every, last)
	}
	// Both panels and their captions stay within the limits of one picture.
	width, height := c.Size(c.scene.Domain)
	if width*height > maxPixels/4 || max(width, height) > maxSide/3 {
		c.painter.Width, c.painter.Height = max(width/3, 1), max(height/3, 1)
	}
	sheet := newSheet(c.painter.Size(c.scene.Domain))
	c.screens = c.newScreens(comparisonName, c.comparisons(), c.FPS)
	progress := func(done, total int) { c.Progress("drawing the comparison", done, total) }
	err := project(c.ctx, c.screens, steps, progress, func(step int) (*image.NRGBA, error) {
		page := sheet.page(step, fitted, last)
		for i, from := range []*reel{c.smoke, c.truth} {
			cells, err := from.get(step)
			if err != nil {
				return nil, err
			}
			panel, err := c.painter.paint(solve.Frame{Field: solve.Smoke, Step: step, Cells: cells}, c.colors, false)
			if err != nil {
				return nil, err
			}
			sheet.place(page, i, panel)
		}
		return page, nil
	})
	if err != nil {
		return err
	}
	return c.screens.finish()
}

func (c *comparison) close() {
	c.smoke.empty()
	c.truth.empty()
	c.screens.close()
}

// sheet lays out two panels, with captions above and a time bar below.
type sheet struct {
	panel image.Point
	em    int
	text  ink.Text
}

func newSheet(width, height int) sheet {
	em := max(10, width/32)
	return sheet{image.Pt(width, height), em, ink.NewText(em)}
}

func (s sheet) corner(panel int) image.Point {
	return image.Pt(s.em/2+panel*(s.panel.X+s.em/2), 2*s.em)
}

func (s sheet) place(page *image.NRGBA, index int, panel *image.NRGBA) {
	corner := s.corner(index)
	for y := range s.panel.Y {
		copy(page.Pix[page.PixOffset(corner.X, corner.Y+y):], panel.Pix[y*panel.Stride:][:4*s.panel.X])
	}
}

func fittedColor() color.NRGBA    { return color.NRGBA{R: 110, G: 180, B: 255, A: 255} }
func predictedColor() color.NRGBA { return color.NRGBA{R: 255, G: 169, B: 64, A: 255} }

func (s sheet) page(step, fitted, last int) *image.NRGBA {
	page := image.NewNRGBA(image.Rect(0, 0, s.corner(2).X, s.panel.Y+4*s.em))
	ink.Fill(page, color.NRGBA{R: 16, G: 18, B: 24, A: 255})
	caption, tint, white := "Fitted", fittedColor(), color.NRGBA{R: 240, G: 240, B: 240, A: 255}
	if step > fitted {
		caption, tint = "Predicted", predictedColor()
	}
	s.text.Draw(page, caption, s.corner(0).Sub(image.Pt(0, s.em*6/10)), tint)
	s.text.Draw(page, "Footage", s.corner(1).Sub(image.Pt(0, s.em*6/10)), white)

	top, thickness := s.panel.Y+s.em*11/4, s.em/2
	at := func(step int) int { return s.em/2 + (page.Rect.Dx()-2*(s.em/2))*step/max(last, 1) }
	span := func(from, to int, c color.NRGBA) {
		ink.Shade(page, image.Rect(at(from), top, at(min(max(step, from), to)), top+thickness), c)
		c.A = 70
		ink.Shade(page, image.Rect(at(from), top, at(to), top+thickness), c)
	}
	span(0, fitted, fittedColor())
	if fitted < last {
		span(fitted, last, predictedColor())
		ink.Shade(page, image.Rect(at(fitted)-1, top-thickness/2, at(fitted)+1, top+thickness+thickness/2), white)
	}
	return page
}
