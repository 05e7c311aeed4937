package svg

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"fmt"
	"image"
	"image/png"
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
		"markers": page(`<marker id="m" viewBox="0 0 10 10" refX="5" refY="5" markerWidth="4" markerHeight="4" orient="auto-start-reverse"><path d="M0 0 10 5 0 10z" fill="context-stroke"/></marker>
			<marker id="d" markerUnits="userSpaceOnUse" orient="30" overflow="visible"><rect width="1" height=".5" fill="red"/></marker>
			<path d="M2 2 8 3Q9 6 5 7" fill="none" stroke="teal" stroke-width=".4" style="marker:url(#m)"/><polyline points="1 5 2 8 4 9" fill="none" marker-mid="url(#d)"/>`),
		"patterns": page(`<pattern id="p" patternUnits="userSpaceOnUse" x="1" width="2" height="2" viewBox="0 0 4 4"><rect width="2" height="3" fill="red"/></pattern>
			<pattern id="q" xlink:href="#p" patternTransform="scale(2 1)"/><rect x="1" y="1" width="8" height="4" fill="url(#p)"/><rect y="6" width="9" height="3" fill="url(#q)"/>`),
		"Figma's image": page(`<rect x="1" y="2" width="8" height="6" fill="url(#p)"/><defs><pattern id="p" patternContentUnits="objectBoundingBox" width="1" height="1">
			<use xlink:href="#i" transform="scale(0.00625 0.008333333)"/></pattern><image id="i" width="160" height="120" preserveAspectRatio="none" xlink:href="` + flag() + `"/></defs>`),
		"images": page(`<image x="1" width="8" height="8" xlink:href="` + flag() + `"/>`),
		"filters": page(`<filter id="b" x="-1" y="-1" width="3" height="3" color-interpolation-filters="sRGB"><feGaussianBlur stdDeviation=".325"/></filter><circle cx="3" cy="3" r="2" filter="url(#b)"/>
			<filter id="c"><feColorMatrix values="0 0 0 0 1 0 0 0 0 1 0 0 0 0 1 0 0 0 1 0"/></filter><mask id="m"><g filter="url(#c)"><rect x="5" y="6" width="4" height="3"/></g></mask>
			<g mask="url(#m)"><circle cx="7" cy="7" r="2.5" fill="blue"/></g>`),
		"a group's box": page(`<clipPath id="c" clipPathUnits="objectBoundingBox"><circle cx=".5" cy=".5" r=".5"/></clipPath>
			<g clip-path="url(#c)"><rect x="1" y="1" width="4" height="4"/><rect width="4" height="4" transform="translate(5 3)" fill="red"/></g>`),
		"an editor's": `<?xml version="1.0" encoding="iso-8859-1"?><!DOCTYPE svg [<!ENTITY ns "http://www.w3.org/2000/svg">]>
			<svg xmlns="&ns;" xmlns:e="urn:editor" width="150pt" height="150pt" viewBox="-.1 -.1 .4 .2"><title>caf` + "\xe9" + `</title><e:image/><text> </text>
			<switch><foreignObject requiredExtensions="urn:editor"/><circle r=".09" e:r="1"/><rect width="1" height="1"/></switch></svg>`,
	}
}

// flag is a link that holds a PNG of four colours, one of them clear.
func flag() string {
	img := image.NewNRGBA(image.Rect(0, 0, 160, 120))
	for i := range 160 * 120 {
		copy(img.Pix[4*i:], [][]uint8{{255, 0, 0, 255}, {0, 0, 255, 255}, {0, 0, 0, 0}, {0, 200, 0, 128}}[i%160/80+i/160/60*2])
	}
	var file bytes.Buffer
	_ = png.Encode(&file, img)
	return "data:image/png;base64," + base64.StdEncoding.EncodeToString(file.Bytes())
}

// librsvg draws with the copy of that library which is in ffmpeg.
func librsvg(t *testing.T, text string) []byte {
	t.Helper()
	file := filepath.Join(t.TempDir(), "a.svg")
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	pixels, err := exec.Command("ffmpeg", "-v", "error", "-width", "200", "-height", "200", "-i", file, "-f", "rawvideo", "-pix_fmt", "rgba", "-").Output()
	if err != nil || len(pixels) != 4*side*side {
		t.Fatalf("ffmpeg with librsvg gave %d bytes: %v", len(pixels), err)
	}
	return pixels
}

func TestAgreesWithLibrsvg(t *testing.T) {
	for name, text := range drawings() {
		t.Run(name, func(t *testing.T) {
			got, want := draw(t, []byte(text)), librsvg(t, text)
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
		`<circle cx="5" cy="5" r="3"/>`:                                                                                                 9 * math.Pi,
		`<circle cx="5" cy="5" r="3" fill="none" stroke="red"/>`:                                                                        6 * math.Pi,
		`<path d="M2 2l4 3" stroke="red" stroke-linecap="round"/>`:                                                                      5 + math.Pi/4,
		`<rect x="-1e20" y="5" width="2e20" height="1e20"/>`:                                                                            50,
		`<rect width="1in" height="6pt" transform="scale(.1)"/>`:                                                                        9.6 * 0.8,
		`<path d="M0 5h10" stroke="red" stroke-dasharray="30 70" pathLength="100"/>`:                                                    3,
		`<path d="M0 1h5" stroke="red" stroke-width="20" transform="scale(2 5)" vector-effect="non-scaling-stroke"/>`:                   10,
		`<rect x="8" y="1" width="2" height="6" style="transform-box:fill-box;transform-origin:50% 50%;transform:rotate(.25turn)"/>`:    8,
		`<switch><foreignObject><p>HTML</p></foreignObject><rect width="2" height="3"/></switch><foreignObject/>`:                       6,
		`<image width="4" height="4" href="data:image/svg+xml,%3Csvg viewBox='0 0 2 2'%3E%3Crect width='1' height='2'/%3E%3C/svg%3E"/>`: 8,
		`<path d="M0 5h10" stroke="red" stroke-dasharray="1.5 1"/>`:                                                                     6,
		`<path d="M1 1h4v4H1z M1 1h4v4H1z" fill="rgba(0 0 0 / 40%)"/> `:                                                                 6.4,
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
		page(`<image href="a.png"/>`):                          "<image>",
		page(`<flowRoot>Hi</flowRoot>`):                        "line 2: the <flowRoot> element cannot be drawn",
		page(`<foreignObject>Hi</foreignObject>`):              "<foreignObject>",
		page(`<text writing-mode="tb">Hi</text>`):              "vertical text",
		page("<text>\U0010fffd</text>"):                        "U+10FFFD",
		page(`<text><textPath href="#p">Hi</textPath></text>`): "follows a path",
		page(`<pattern id="p" width="1" height="1"><rect width="9" height="9" fill="url(#p)"/></pattern><rect width="9" height="9" fill="url(#p)"/>`): "within itself",
		page(`<marker id="m"><path d="M0 0H1" marker-end="url(#m)"/></marker><path d="M0 0H1" marker-end="url(#m)"/>`):                                "more than 16",
		page(`<use href="other.svg#a"/>`):                                  "not in this file",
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
	for _, set := range []map[string]string{drawings(), texts()} {
		for _, text := range set {
			f.Add([]byte(text))
		}
	}
	f.Add([]byte(page(`<style>g{--a:red;font:bold 2px/1 serif}</style><g fill="light-dark(var(--a,oklch(.5 .1 9)),color(srgb 1 1 1))"><text y="5">a</text></g>`)))
	f.Fuzz(func(t *testing.T, data []byte) {
		if img, _, err := Draw(data, 16); err == nil && max(img.Rect.Dx(), img.Rect.Dy()) != 16 {
			t.Fatalf("the size is %v", img.Rect)
		}
	})
}

func TestTodaysColours(t *testing.T) {
	for style, want := range map[string][4]uint8{
		"fill:#00f;fill:color(display-p3 0.9175 0.2003 0.1386)": {255, 0, 0, 255},
		"fill:color(srgb 0 50% 0 / 1)":                          {0, 128, 0, 255},
		"fill:oklch(0.452 0.313 264.05)":                        {0, 0, 255, 255},
		"fill:light-dark(rgb(1, 2, 3), var(--dark, #121212))":   {1, 2, 3, 255},
		"fill:var(--Unset, var(--Brand))":                       {0, 255, 255, 255},
		"fill:color-mix(in lab, red, blue)":                     {128, 0, 128, 255}, // the attribute's
	} {
		img := draw(t, []byte(page(`<style>:root{--Brand:cyan}</style><rect width="9" height="9" fill="purple" style="`+style+`"/>`)))
		for c, v := range img.Pix[:4] {
			if math.Abs(float64(v)-float64(want[c])) > 2 {
				t.Errorf("%s gives %v, want %v", style, img.Pix[:4], want)
			}
		}
	}
}

func TestWhatIsLeftOutHasAWarning(t *testing.T) {
	for body, want := range map[string]string{
		`<filter id="f"><feOffset dy="1"/><feGaussianBlur stdDeviation="1"/></filter><rect width="5" height="5" filter="url(#f)"/>`: "drop shadow",
		`<rect width="5" height="5" style="mix-blend-mode:multiply"/>`:                                                              "blend modes",
		`<rect width="5" height="5"/><style>a:first-child{fill:red}</style>`:                                                        "a:first-child",
		`<rect width="5" height="5"/><text font-family="'No Such Font', serif">a</text>`:                                            `"No Such Font" is not installed`,
	} {
		img, warnings, err := Draw([]byte(page(body)), 16)
		if err != nil || len(warnings) != 1 || !strings.Contains(warnings[0], want) || img.RGBAAt(7, 7).A != 255 {
			t.Errorf("%s: got %q and %v, want the square and a warning with %q", body, warnings, err, want)
		}
	}
}
