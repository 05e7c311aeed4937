package assets

import (
	"bytes"
	"fmt"
	"image"
	"image/jpeg"
	"io/fs"
	"slices"

	"github.com/pelletier/go-toml/v2"
)

// The files that describe an example, and are no part of its scene.
const (
	CardFile    = "card.toml"
	PictureFile = "card.jpg"
)

// Card introduces an example to someone with no teacher at hand.
type Card struct {
	Subject string `toml:"subject"` // one of Subjects
	Rank    int    `toml:"rank"`    // within its subject, the simplest lowest
	Shows   string `toml:"shows"`
	Press   string `toml:"press"`
	Look    string `toml:"look"`
	Try     string `toml:"try"`
}

// Subjects lists what the examples are about, from simple to hard.
func Subjects() []string {
	return []string{"Smoke that rises", "Shapes in 2D", "Shapes in 3D", "Flow and obstacles", "Vortices", "Exact answers", "Shape design", "Footage"}
}

// Card reads the example's card.
func (e Example) Card() (Card, error) {
	var card Card
	data, err := fs.ReadFile(e.Files, CardFile)
	if err == nil {
		err = toml.NewDecoder(bytes.NewReader(data)).DisallowUnknownFields().Decode(&card)
	}
	if err == nil && !slices.Contains(Subjects(), card.Subject) {
		err = fmt.Errorf("the subject %q is not one of %q", card.Subject, Subjects())
	}
	if err != nil {
		return Card{}, fmt.Errorf("the card of %s: %w", e.Name, err)
	}
	return card, nil
}

// Picture reads one telling frame of the example's result.
func (e Example) Picture() (image.Image, error) {
	data, err := fs.ReadFile(e.Files, PictureFile)
	if err != nil {
		return nil, fmt.Errorf("the picture of %s: %w", e.Name, err)
	}
	return jpeg.Decode(bytes.NewReader(data))
}
