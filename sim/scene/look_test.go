package scene

import (
	"strings"
	"testing"
)

const plainLook = "[domain]\ncells = [16, 16]\n[smoke]\nball = { center = [0.5, 0.5], radius = 0.2 }\n"

func TestTheStyleFollowsTheScene(t *testing.T) {
	const source = "source=[{ball={center=[0.5,0.5],radius=0.1}}]"
	for settings, want := range map[string]Style{
		"": PaintStyle, "look.smoke=#ff0000 look.edges=false": PaintStyle, source + " look.style=paint": PaintStyle,
		source: SmokeStyle, "keyframe=[{text='A',compare='opacity'}]": SmokeStyle, "look.ambient=0": SmokeStyle,
	} {
		if got := loadIn(t, t.TempDir(), plainLook, strings.Fields(settings)...).ShownLook().Style; got != want {
			t.Errorf("with %q the style is %s, want %s", settings, got, want)
		}
	}
}

func TestALookIsSavedAndLeavesTheFingerprintAlone(t *testing.T) {
	dir := t.TempDir()
	s := loadIn(t, dir, plainLook+`[look]
style = "paint"
edges = false
density = 0.5
ramp = ["#000000", "#ff8800"]
light = [0, 0]
brightness = 0
ambient = 0
shading = 0
`)
	roundTrips(t, s)
	if look := s.Look.WithDefaults(); *look.Edges || *look.Light != [2]float64{} || *look.Brightness+*look.Ambient+*look.Shading != 0 {
		t.Error("a zero gave way to a default")
	}
	if s.Fingerprint() != loadIn(t, dir, plainLook).Fingerprint() || !s.Clone().Look.Equal(s.Look) {
		t.Error("the look changes the fingerprint, or its clone differs")
	}
	if warnings := strings.Join(s.Warnings(), " "); !strings.Contains(warnings, "look.style") {
		t.Errorf("settings that paint ignores give the warnings %q", warnings)
	}
}

func TestABadLookIsRefused(t *testing.T) {
	path := put(t, t.TempDir(), "look.toml", plainLook)
	for setting, want := range map[string]string{
		"look.style=smoky": `"smoke"`, "look.density=0": "more than 0", "look.ramp=[]": "a colour or more", "look.ramp=['red']": "#ff8800",
		"look.light=[0,120]": "pitch", "look.light=[1,1,1]": "2 numbers", "look.shading=2": "limit of 1", "look.ambient=nan": "finite",
	} {
		_, err := Load(path, setting)
		refused(t, err, want)
	}
}
