package studio

import (
	"embed"
	"strings"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

//go:embed presets/*.toml
var presetFiles embed.FS

// Preset is a scene to start from, which plays as soon as it is shown.
type Preset struct{ Name, About string }

// Presets lists them in the order of a menu.
func Presets() []Preset {
	return []Preset{
		{"Candle", "A thin thread that rises, wavers and curls."},
		{"Chimney", "Thick smoke that a breeze bends over."},
		{"Ink in water", "A drop of colour that sinks and spreads."},
		{"Puff", "One short burst, which rolls up into a mushroom."},
		{"Plume in 3D", "A column of smoke in a volume, with a light to move."},
		{"Wind tunnel", "A stream from the left. Paint an obstacle, and press Enter to streamline it."},
	}
}

// Document returns a new document of the preset.
func (p Preset) Document() (*document.Document, error) {
	name := strings.ReplaceAll(strings.ToLower(p.Name), " ", "-")
	s, err := scene.LoadFS(presetFiles, "presets/"+name+".toml")
	if err != nil {
		return nil, err
	}
	return document.New(s, "my-"+name, ""), nil
}

// Blank returns an empty document of 2 or 3 dimensions.
func Blank(dim int) *document.Document {
	s := scene.New(256, 256)
	if dim == 3 {
		s = scene.New(48, 48, 48)
		s.Domain.Steps, s.Domain.Dt = 25, 0.04
	}
	return document.New(s, "untitled", "")
}
