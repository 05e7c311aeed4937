package svg

import (
	"math"
	"strconv"
	"strings"

	"golang.org/x/image/colornames"
)

// rgba is a colour from 0 to 1, not premultiplied.
type rgba [4]float32

func parseColor(text string) (rgba, bool) {
	text, _, _ = strings.Cut(strings.ToLower(text), "icc-color") // It follows a plain colour.
	text = strings.TrimSpace(text)
	if named, ok := colornames.Map[text]; ok {
		return rgba{float32(named.R) / 255, float32(named.G) / 255, float32(named.B) / 255, 1}, true
	}
	switch text {
	case "transparent", "none":
		return rgba{}, true
	case "rebeccapurple":
		text = "#639"
	}
	if digits, ok := strings.CutPrefix(text, "#"); ok {
		return hexColor(digits)
	}
	name, list, _ := strings.Cut(strings.TrimSuffix(text, ")"), "(")
	args := arguments(list)
	if len(args) != 3 && len(args) != 4 {
		return rgba{}, false
	}
	wholes := [4]float64{255, 255, 255, 1}
	if name = strings.TrimSuffix(name, "a"); name == "hsl" {
		wholes = [4]float64{360, 100, 100, 1}
	}
	c := rgba{3: 1}
	for i, arg := range args {
		value, ok := length(arg, wholes[i], 0)
		if name == "hsl" && i == 0 {
			value, ok = degrees(arg)
			value -= 360 * math.Floor(value/360)
		}
		if !ok {
			return c, false
		}
		c[i] = float32(min(max(value/wholes[i], 0), 1))
	}
	if name == "hsl" {
		c = fromHSL(c)
	}
	return c, name == "rgb" || name == "hsl"
}

func hexColor(digits string) (rgba, bool) {
	c, each := rgba{3: 1}, 1
	switch len(digits) {
	case 3, 4:
	case 6, 8:
		each = 2
	default:
		return c, false
	}
	for i := range len(digits) / each {
		value, err := strconv.ParseUint(strings.Repeat(digits[i*each:][:each], 2/each), 16, 8)
		if err != nil {
			return c, false
		}
		c[i] = float32(value) / 255
	}
	return c, true
}

func fromHSL(c rgba) rgba {
	hue, lightness := float64(c[0]), float64(c[2])
	chroma := float64(c[1]) * min(lightness, 1-lightness)
	for i, phase := range []float64{0, 8, 4} {
		k := math.Mod(phase+12*hue, 12)
		c[i] = float32(lightness - chroma*max(min(k-3, 9-k, 1), -1))
	}
	return c
}
