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
	if name == "color" && len(args) > 0 {
		name, args = args[0], args[1:]
	}
	if len(args) != 3 && len(args) != 4 {
		return rgba{}, false
	}
	if space, ok := colorSpaces[name]; ok {
		return space.parse(args)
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

// colorSpace is one of those that CSS Color 4 adds.
type colorSpace struct {
	wholes   [4]float64 // what 100% of each number is; 0 for a hue
	toLinear func(a, b, c float64) [3]float64
}

var colorSpaces = map[string]colorSpace{
	"srgb":        {[4]float64{1, 1, 1, 1}, func(r, g, b float64) [3]float64 { return [3]float64{linear(r), linear(g), linear(b)} }},
	"srgb-linear": {[4]float64{1, 1, 1, 1}, func(r, g, b float64) [3]float64 { return [3]float64{r, g, b} }},
	"display-p3": {[4]float64{1, 1, 1, 1}, func(r, g, b float64) [3]float64 {
		r, g, b = linear(r), linear(g), linear(b)
		return [3]float64{1.22494*r - 0.22494*g, 1.04206*g - 0.04206*r, 1.09827*b - 0.01964*r - 0.07863*g}
	}},
	"oklab": {[4]float64{1, 0.4, 0.4, 1}, fromOklab},
	"oklch": {[4]float64{1, 0.4, 0, 1}, func(lightness, chroma, hue float64) [3]float64 {
		sin, cos := math.Sincos(hue * math.Pi / 180)
		return fromOklab(lightness, chroma*cos, chroma*sin)
	}},
}

func linear(v float64) float64 {
	if v <= 0.04045 {
		return v / 12.92
	}
	return math.Pow((v+0.055)/1.055, 2.4)
}

func fromOklab(lightness, a, b float64) [3]float64 {
	l, m, s := lightness+0.39634*a+0.21580*b, lightness-0.10556*a-0.06385*b, lightness-0.08948*a-1.29149*b
	l, m, s = l*l*l, m*m*m, s*s*s
	return [3]float64{4.07674*l - 3.30771*m + 0.23097*s, -1.26844*l + 2.60976*m - 0.34132*s, -0.00420*l - 0.70342*m + 1.70762*s}
}

// parse clips a colour to what sRGB can show.
func (space colorSpace) parse(args []string) (c rgba, ok bool) {
	values := [4]float64{3: 1}
	for i, arg := range args {
		if values[i], ok = length(arg, space.wholes[i], 0); space.wholes[i] == 0 {
			values[i], ok = degrees(arg)
		}
		if !ok && arg != "none" {
			return c, false
		}
	}
	for i, v := range space.toLinear(values[0], values[1], values[2]) {
		if v = min(max(v, 0), 1); v <= 0.0031308 {
			c[i] = float32(12.92 * v)
		} else {
			c[i] = float32(1.055*math.Pow(v, 1/2.4) - 0.055)
		}
	}
	c[3] = float32(min(max(values[3], 0), 1))
	return c, true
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
