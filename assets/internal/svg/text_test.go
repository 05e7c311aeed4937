package svg

import (
	"encoding/base64"
	"math"
	"testing"

	"golang.org/x/image/font/gofont/gomono"
)

func lettered(body string) string {
	return `<svg xmlns="http://www.w3.org/2000/svg" width="200" height="200" font-family="DejaVu Sans" font-size="40">` + body + `</svg>`
}

func texts() map[string]string {
	return map[string]string{
		"kerned": lettered(`<text x="10" y="60">  AVATo
  fi </text><text x="100" y="120" text-anchor="middle" font-weight="700">Mid</text><text x="190" y="180" text-anchor="end">end</text>`),
		"Inkscape": lettered(`<text xml:space="preserve" style="font-size:36px;line-height:1.25;font-family:'DejaVu Serif';white-space:pre" x="9" y="50"><tspan x="9" y="50">a  b</tspan><tspan x="30" y="120" style="font-weight:bold">Two</tspan></text>`),
		"spans":    lettered(`<text transform="rotate(20)" x="40" y="60">A<tspan dy="30" font-size="150%">B</tspan><tspan dx="12" fill="none" stroke="red" stroke-width="3">C</tspan></text>`),
		"Arabic":   lettered(`<text x="10" y="70">دخان</text><text x="5" y="150">a سلام 12</text>`),
		"Chinese":  lettered(`<text x="10" y="120" font-size="90" font-family="WenQuanYi Micro Hei">烟연</text>`),
		"clipping": lettered(`<clipPath id="c"><text x="10" y="150" font-size="150" font-weight="bold">R</text></clipPath><rect width="200" height="110" clip-path="url(#c)"/>`),
	}
}

// mismatch is the difference in opacity between two pictures, as a share of the second's.
func mismatch(got, want []byte) float64 {
	var difference, ink float64
	for i := 3; i < len(want); i += 4 {
		difference, ink = difference+math.Abs(float64(got[i])-float64(want[i])), ink+float64(want[i])
	}
	return difference / ink
}

// librsvg puts each glyph on a whole pixel. A shift of one pixel, or a wrong letter, would differ by a third or more.
func TestTextAgreesWithLibrsvg(t *testing.T) {
	for name, text := range texts() {
		if share := mismatch(draw(t, []byte(text)).Pix, librsvg(t, text)); !(share < 0.15) {
			t.Errorf("%s differs by %.3f of its ink", name, share)
		}
	}
}

func TestTextThatMeansTheSameLooksTheSame(t *testing.T) {
	mono := `<style>@font-face{font-family:"Own";src:url(data:font/ttf;base64,` + base64.StdEncoding.EncodeToString(gomono.TTF) + `)}</style>`
	for _, pair := range [][2]string{
		{`<text x="20 90" y="50 99">ab</text>`, `<text x="20" y="50">a</text><text x="90" y="99">b</text>`},
		{`<text y="50" style="font: bold 30px/2 'DejaVu Serif'; white-space: pre">a&#10;b</text>`, `<g font-family="DejaVu Serif" font-weight="bold" font-size="30"><text y="50">a</text><text y="110">b</text></g>`},
		{`<path id="p" d="M50 10V190" fill="none"/><text text-anchor="middle"><textPath href="#p" startOffset="50%">Down</textPath></text>`, `<text text-anchor="middle" transform="translate(50 100) rotate(90)">Down</text>`},
		{`<text x="50" y="50" rotate="90">R</text>`, `<text transform="translate(50 50) rotate(90)">R</text>`},
		{`<text y="50" dominant-baseline="central" style="text-transform:uppercase">r</text>`, `<text y="64">R</text>`},
		{mono + `<text y="50" font-family="Own" letter-spacing="6">iii</text>`, mono + `<text x="0 30 60" y="50" font-family="Own">iii</text>`},
		{mono + `<text y="50" font-family="Own" textLength="144">iii</text>`, mono + `<text x="0 48 96" y="50" font-family="Own">iii</text>`},
	} {
		if share := mismatch(draw(t, []byte(lettered(pair[0]))).Pix, draw(t, []byte(lettered(pair[1]))).Pix); !(share < 0.01) {
			t.Errorf("%s differs by %.3f of its ink", pair[0][max(len(pair[0])-100, 0):], share)
		}
	}
}
