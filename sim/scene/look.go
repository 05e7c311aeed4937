package scene

import (
	"cmp"
	"reflect"
	"slices"
)

// Look is how the smoke is drawn. It has no effect on the flow. Colours are "#rrggbb".
// A nil setting takes its default, which [Look.WithDefaults] fills in. To change one, replace the pointer.
type Look struct {
	Smoke    string `key:"smoke,always" default:"#f2ede4" check:"color"`
	Backdrop string `key:"backdrop,always" default:"#101218" check:"color"`
	Style    Style  `key:"style" of:"paint smoke" json:",omitzero"`
	Edges    *bool  `key:"edges" json:",omitzero"` // draw a 3D box's edges

	// The rest is for SmokeStyle.
	Density    *float64    `key:"density" check:"positive" most:"10000" json:",omitzero"` // multiplies the smoke
	Ramp       *[]string   `key:"ramp" check:"color" json:",omitzero"`                    // from thin smoke to thick, in place of Smoke
	Light      *[2]float64 `key:"light" json:",omitzero"`                                 // the lamp's yaw and pitch, in degrees
	Brightness *float64    `key:"brightness" least:"0" most:"100" json:",omitzero"`       // of the lamp
	Ambient    *float64    `key:"ambient" least:"0" most:"100" json:",omitzero"`          // the brightness of the sky
	Shading    *float64    `key:"shading" least:"0" most:"1" json:",omitzero"`            // 0 gives flat colour
}

// Style is a way to draw smoke. The empty one leaves the choice to [Scene.ShownLook].
type Style string

// The styles.
const (
	PaintStyle Style = "paint" // colour in proportion to the amount, and a nearly solid body in 3D
	SmokeStyle Style = "smoke" // a translucent medium that absorbs and scatters light
)

func (l *Look) check(c *checker, path string) {
	if l.Ramp != nil && len(*l.Ramp) == 0 {
		c.addf(join(path, "ramp"), `needs a colour or more, from thin smoke to thick, as in ["#400000", "#ffcc66"]`)
	}
	if l.Light != nil && (l.Light[1] < -90 || l.Light[1] > 90) {
		c.addf(join(path, "light"), "is a yaw and a pitch in degrees, and the pitch must be from -90 to 90, not %g", l.Light[1])
	}
}

// Equal compares the settings' values, where == would compare their pointers.
func (l Look) Equal(other Look) bool { return reflect.DeepEqual(l, other) }

// WithDefaults fills in the settings that are nil, but for Ramp.
func (l Look) WithDefaults() Look {
	l.Edges = cmp.Or(l.Edges, new(true))
	l.Density = cmp.Or(l.Density, new(1.0))
	l.Light = cmp.Or(l.Light, &[2]float64{-55, 40})
	l.Brightness = cmp.Or(l.Brightness, new(1.0))
	l.Ambient = cmp.Or(l.Ambient, new(0.25))
	l.Shading = cmp.Or(l.Shading, new(1.0))
	return l
}

// ShownLook is the look with its style chosen. Unless the scene names one, that is SmokeStyle
// if it has a source, a keyframe that compares opacity, or a setting of that style.
func (s *Scene) ShownLook() Look {
	look, fitting := s.Look, PaintStyle
	byOpacity := slices.ContainsFunc(s.Keyframes, func(k Keyframe) bool { return k.Compare == Opacity })
	if len(s.Sources) > 0 || byOpacity || look.hasSmokeSettings() {
		fitting = SmokeStyle
	}
	look.Style = cmp.Or(look.Style, fitting)
	return look
}

func (l Look) hasSmokeSettings() bool {
	return l != Look{Smoke: l.Smoke, Backdrop: l.Backdrop, Style: l.Style, Edges: l.Edges}
}

func warnOfUnusedLook(s *Scene) []string {
	if s.Look.Style == PaintStyle && s.Look.hasSmokeSettings() {
		return []string{`look.style: "paint" takes no notice of density, ramp, light, brightness, ambient or shading; use "smoke" to see them`}
	}
	return nil
}
