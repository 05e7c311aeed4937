package svg

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"backdraft/assets/internal/textfile"
	"backdraft/assets/internal/typeset"
)

// fontSizes has CSS's named sizes, in user units or relative to the parent's.
var fontSizes = map[string]string{
	"xx-small": "9", "x-small": "10", "small": "13", "medium": "16", "large": "18", "x-large": "24", "xx-large": "32", "larger": "120%", "smaller": "83%",
}

var (
	fontShorthand = regexp.MustCompile(`^((?:[a-z-]+\s+|\d00\s+)*)([\d.]+[a-z%]+|(?:x+-)?(?:small|large)|medium)(?:\s*/\s*(\S+))?\s+(.+)$`)
	embeddedFont  = regexp.MustCompile(`url\(\s*["']?(data:[^"')]+)`)
	fontFamily    = regexp.MustCompile(`font-family\s*:\s*["']?([^"';]+)`)
)

// expandFont sets the properties that the font shorthand stands for.
func expandFont(attributes map[string]string, shorthand string) {
	parts := fontShorthand.FindStringSubmatch(shorthand)
	if parts == nil {
		return
	}
	attributes["font-size"], attributes["line-height"], attributes["font-family"] = parts[2], cmp.Or(parts[3], "normal"), parts[4]
	attributes["font-style"], attributes["font-weight"] = "normal", "normal"
	for word := range strings.FieldsSeq(parts[1]) {
		if word == "italic" || word == "oblique" {
			attributes["font-style"] = word
		} else if strings.HasPrefix(word, "bold") || strings.HasSuffix(word, "00") {
			attributes["font-weight"] = word
		}
	}
}

// embedFont takes the font of a @font-face rule, if that holds one which can be read.
func (d *drawing) embedFont(declarations string) {
	family := fontFamily.FindStringSubmatch(declarations)
	for _, source := range embeddedFont.FindAllStringSubmatch(declarations, 4) {
		data, _ := textfile.DataURI(source[1])
		if font, err := typeset.ReadFont(data); err == nil && family != nil {
			name := strings.ToLower(strings.TrimSpace(family[1]))
			d.fonts[name] = cmp.Or(d.fonts[name], font)
		}
	}
}

// font returns the style of an element's letters, and warns if its own font is not to be had.
func (d *drawing) font(s state) typeset.Style {
	if mode := s.inherited["writing-mode"]; strings.HasPrefix(mode, "tb") || strings.HasPrefix(mode, "vertical") {
		s.fail(s.node.cannotDraw("vertical text"))
	}
	style := typeset.Style{Weight: typeset.Regular, Italic: s.inherited["font-style"] != "normal"}
	if weight, err := strconv.Atoi(s.inherited["font-weight"]); err == nil {
		style.Weight = min(max(weight, 1), 1000)
	} else if strings.HasPrefix(s.inherited["font-weight"], "bold") {
		style.Weight = typeset.Bold
	}
	for _, family := range strings.SplitN(s.inherited["font-family"], ",", 32) {
		family = strings.Trim(family, " \t\n\"'")
		style.Families, style.Font = append(style.Families, family), cmp.Or(style.Font, d.fonts[strings.ToLower(family)])
	}
	// Illustrator gives a font's PostScript name, such as Arial-BoldMT, and then its family.
	name, _, _ := strings.Cut(style.Families[0], "-")
	isMeant := func(family string) bool {
		return (family == style.Families[0] || strings.HasPrefix(name, strings.ReplaceAll(family, " ", ""))) && typeset.Installed(family)
	}
	if style.Font == nil && !slices.ContainsFunc(style.Families, isMeant) {
		d.warn("its font %.40q is not installed, so another stands in; install it, or convert the text to paths", style.Families[0])
	}
	return style
}

func (s state) keepsSpaces() bool {
	mode := s.inherited["white-space"]
	return s.inherited["space"] == "preserve" || mode == "pre" || mode == "pre-wrap"
}

func (s state) spacing(key string) float64 {
	value, _ := length(s.inherited[key], s.fontSize, s.fontSize) // "normal" is none.
	return value
}

func (s state) lineHeight() float64 {
	text := s.inherited["line-height"]
	if factor, err := strconv.ParseFloat(text, 64); err == nil {
		return factor * s.fontSize
	}
	return cmp.Or(s.spacing("line-height"), 1.2*s.fontSize)
}

// anchor is the share of a chunk that lies left of its place.
func (s state) anchor() float64 {
	share := map[string]float64{"middle": 0.5, "end": 1}[s.inherited["text-anchor"]]
	if s.inherited["direction"] == "rtl" {
		return 1 - share
	}
	return share
}

func (s state) textLength() float64 {
	if s.node.name != "text" && !s.has("textLength") && len(s.node.parent.children) == 1 {
		s.node = s.node.parent
	}
	return s.across("textLength")
}

// baselineDrop is how far below a text's y its letters stand, with the proportions of a typical font.
func (s state) baselineDrop() float64 {
	drops := map[string]float64{
		"middle": 0.26, "central": 0.35, "mathematical": 0.4, "hanging": 0.73, "text-before-edge": 0.92, "text-top": 0.92, "before-edge": 0.92,
		"ideographic": -0.22, "text-after-edge": -0.22, "text-bottom": -0.22, "after-edge": -0.22,
	}
	return s.fontSize * cmp.Or(drops[s.node.attributes["alignment-baseline"]], drops[s.inherited["dominant-baseline"]])
}

func (s state) baselineShift(parentSize float64) float64 {
	text := s.node.attributes["baseline-shift"]
	rise, _ := length(cmp.Or(map[string]string{"super": "40%", "sub": "-20%"}[text], text), parentSize, s.fontSize) // "baseline" is none.
	return rise
}
