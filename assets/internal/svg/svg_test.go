package svg

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"image"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const side = 200

func page(body string) string {
	return `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="200" height="200" viewBox="0 0 10 10">` + "\n" + body + `</svg>`
}

func drawings() map[string]string {
	return map[string]string{
		"shapes": page(`<rect x="1" y="1" width="4" height="3" rx="1" fill="tomato"/><circle cx="7" cy="3" r="20%" fill="#0a8"/>
			<ellipse cx="3" cy="7" rx="2" ry="1" fill="rgb(0%, 50%, 100%)"/><polygon points="6,6 9,6 8,9" fill="hsl(300,80%,40%)" fill-opacity=".5"/>`),
		"curves": page(`<path d="M1 5c0-3 2-4 3-3s1 3 3 1Q8 1 9 4t-1 3H5v2l-2-.5.5-1zm1-4 1e0-.5L1 .2Z"/>`),
		"arcs":   page(`<path d="M1 3a2 1 30 103 0zM6 3A2 1 0 0 1 9 3zM1 8a.1.2 0 013 0zM6 8a1.5 2 -20 1 1 2 0zM6 8.5a2 2 0 0 0 3 0"/>`),
		"rules":  page(`<path fill-rule="evenodd" d="M1 1h3v8H1zM2 2h1v5H2z"/><path d="M6 1h3v8H6zM7 2h1v2H7zM7 6v2h1V6z"/>`),
		"strokes": page(`<g fill="none" stroke="navy" stroke-width=".7"><path d="M1 3 2 1.5 3 3"/><path d="M4 1l1 2 1-2" stroke-linejoin="round" stroke-linecap="round"/>
			<polyline points="7 3 8 1 9 3" stroke-linejoin="bevel" stroke-linecap="square"/><path d="M1 5h3l-3 .5M5 5z" stroke-linecap="round"/>
			<circle cx="7.5" cy="7" r="1.5" stroke-dasharray="1 .5 .2" stroke-dashoffset="-.3"/><rect x="1" y="7" width="3" height="2" fill="gold" paint-order="stroke"/></g>`),
		"transforms": page(`<g transform="translate(5,1) rotate(30) scale(2 1)"><rect width="1" height="3" stroke="red" stroke-width=".4"/></g>
			<g transform="matrix(1 0 .2 -1 0 10)skewX(20)"><line x1="1" y1="1" x2="3" y2="4" stroke="green" transform="rotate(-20 2 2) skewY(9)"/></g>`),
		"styles": page(`<defs><style>/* c */ .a, #b { fill: blue } g > rect.a { fill: red } g circle { fill: currentColor !important }</style></defs>
			<rect class="x a" width="3" height="3" fill="lime"/><g color="teal"><rect class="a" x="4" width="3" height="3"/><rect id="b" style="fill:plum" y="4" width="3" height="3"/>
			<a><circle style="fill:red" cx="6" cy="6" r="2"/></a></g><g style="display:none"><rect width="9" height="9"/></g><rect visibility="hidden" width="9" height="9"/>`),
		"uses": page(`<use xlink:href="#s" x="1" y="1" width="4" height="3" fill="red"/><use href="#r" x="5" y="5" transform="scale(1.1)"/>
			<symbol id="s" viewBox="0 0 2 2"><circle cx="1" cy="1" r="1"/></symbol><defs><rect id="r" width="2" height="3"/></defs>
			<svg y="5" width="4" height="3" viewBox="0 0 1 1" preserveAspectRatio="xMinYMax slice"><circle cx=".5" cy=".5" r=".5"/></svg>`),
		"gradients": page(`<linearGradient id="a" x2=".4" spreadMethod="reflect"><stop stop-color="red"/><stop offset="80%" style="stop-color:blue"/></linearGradient>
			<radialGradient id="b" xlink:href="#a" gradientUnits="userSpaceOnUse" cx="5" cy="7" fx="4" r="3" spreadMethod="pad" gradientTransform="skewX(10)"/>
			<rect x="1" y="1" width="8" height="3" fill="url(#a)"/><rect x="1" y="5" width="8" height="4" fill="url('#b')"/>`),
		"layers": page(`<clipPath id="c"><circle cx="3" cy="3" r="2" fill="none"/></clipPath><mask id="m"><rect x="6" width="2" height="9" fill="#999"/></mask>
			<g clip-path="url(#c)"><rect width="4" height="4"/></g><circle cx="7" cy="3" r="2" mask="url(#m)" fill="red"/>
			<g opacity=".5"><rect x="1" y="6" width="5" height="2"/><rect x="3" y="7" width="5" height="2" fill="blue"/></g>`),
		"an editor's": `<?xml version="1.0" encoding="iso-8859-1"?><!DOCTYPE svg [<!ENTITY ns "http://www.w3.org/2000/svg">]>
			<svg xmlns="&ns;" xmlns:e="urn:editor" width="150pt" height="150pt" viewBox="-.1 -.1 .4 .2"><title>caf` + "\xe9" + `</title><e:image/><text> </text>
			<switch><foreignObject requiredExtensions="urn:editor"/><circle r=".09" e:r="1"/><rect width="1" height="1"/></switch></svg>`,
	}
}

// TestAgreesWithLibrsvg draws with the librsvg that is in ffmpeg.
func TestAgreesWithLibrsvg(t *testing.T) {
	for name, text := range drawings() {
		t.Run(name, func(t *testing.T) {
			file := filepath.Join(t.TempDir(), "a.svg")
			if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
			want, err := exec.Command("ffmpeg", "-v", "error", "-width", "200", "-height", "200", "-i", file, "-f", "rawvideo", "-pix_fmt", "rgba", "-").Output()
			got := draw(t, []byte(text))
			if err != nil || len(want) != len(got.Pix) {
				t.Fatalf("ffmpeg with librsvg gave %d bytes: %v", len(want), err)
			}
			var difference, ink, worst float64
			for i, v := range want {
				d := math.Abs(float64(v) - float64(got.Pix[i]))
				difference, ink, worst = difference+d, ink+float64(v), max(worst, d)
			}
			if !(difference < 0.012*ink) || worst > 255/2 {
				t.Errorf("the pictures differ by %.4f of the ink, and at worst by %v of 255", difference/ink, worst)
			}
		})
	}
}

func draw(t *testing.T, data []byte) *image.RGBA {
	t.Helper()
	img, _, err := Draw(data, side)
	if err != nil {
		t.Fatal(err)
	}
	return img
}

func TestExactAreas(t *testing.T) {
	for body, want := range map[string]float64{
		`<symbol id="s"><circle r="9"/></symbol><use href="#s" width="2" height="3"/>`: 6,
		`<circle cx="5" cy="5" r="3"/>`:                                 9 * math.Pi,
		`<circle cx="5" cy="5" r="3" fill="none" stroke="red"/>`:        6 * math.Pi,
		`<path d="M2 2l4 3" stroke="red" stroke-linecap="round"/>`:      5 + math.Pi/4,
		`<rect x="-1e20" y="5" width="2e20" height="1e20"/>`:            50,
		`<rect width="1in" height="6pt" transform="scale(.1)"/>`:        9.6 * 0.8,
		`<path d="M0 5h10" stroke="red" stroke-dasharray="1.5 1"/>`:     6,
		`<path d="M1 1h4v4H1z M1 1h4v4H1z" fill="rgba(0 0 0 / 40%)"/> `: 6.4,
	} {
		var zipped bytes.Buffer
		w := gzip.NewWriter(&zipped)
		_, _ = w.Write([]byte(page(body)))
		_ = w.Close()
		area := 0.0
		for i, pixels := 3, draw(t, zipped.Bytes()).Pix; i < len(pixels); i += 4 {
			area += float64(pixels[i]) / 255 * 100 / side / side
		}
		if math.Abs(area/want-1) > 0.002 {
			t.Errorf("%s covers %g, want %g", body, area, want)
		}
	}
}

func TestManySmallClippedPartsAreNotTooMuch(t *testing.T) {
	body := `<clipPath id="c"><rect width="9" height="9"/></clipPath>` + strings.Repeat(`<circle cx="9" cy="5" r=".02" clip-path="url(#c)"/>`, 1000)
	img, _, err := Draw([]byte(page(body)), 2000)
	if err != nil || img.RGBAAt(1799, 1000).A != 255 || img.RGBAAt(1800, 1000).A != 0 {
		t.Errorf("the dots are not cut in half: %v", err)
	}
}

func TestWhatCannotBeDrawnIsNamed(t *testing.T) {
	doubling := `<defs><g id="n0"/>`
	for i := range 40 {
		doubling += fmt.Sprintf(`<g id="n%d"><use href="#n%d"/><use href="#n%[2]d"/></g>`, i+1, i)
	}
	for text, want := range map[string]string{
		page(`<text>Hi</text>`):                                            "line 2: the <text> element cannot be drawn",
		page(`<image href="a.png"/>`):                                      "<image>",
		page(`<g filter="url(#f)"/>`):                                      "filter",
		page(`<pattern id="p"/><rect fill="url(#p)"/>`):                    "<pattern>",
		page(`<marker id="m"/><path d="M0 0H1" marker-end="url(#m)"/>`):    "marker-end",
		page(`<use href="other.svg#a"/>`):                                  "not in this file",
		page(`<style>a:first-child{fill:red}</style>`):                     "a:first-child",
		page(`<circle r="1,5"/>`):                                          "decimal comma",
		page(`<path d="M0 0L1"/>`):                                         "lacks a number",
		page(`<rect fill="blurple"/>`):                                     "blurple",
		page(`<g id="a"><use href="#a"/></g>`):                             "uses itself",
		page(`<mask id="m"><g mask="url(#m)"/></mask><g mask="url(#m)"/>`): "more than 16",
		page(`<path d="M0 0H9" stroke="red" stroke-dasharray="1e-9"/>`):    "too much detail",
		page(doubling + `</defs><use href="#n40"/>`):                       "too much detail",
		page(strings.Repeat("<g>", 300)):                                   "nested",
		page(`<g>`):                                                        "damaged",
		`<svg><rect width="1" height="1"/></svg>`:                          "no size",
	} {
		if _, _, err := Draw([]byte(text), 16); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func FuzzDraw(f *testing.F) {
	for _, text := range drawings() {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if img, _, err := Draw(data, 16); err == nil && max(img.Rect.Dx(), img.Rect.Dy()) != 16 {
			t.Fatalf("the size is %v", img.Rect)
		}
	})
}
