package studio

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/image/font/gofont/gomono"

	"backdraft/assets/array"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

func (r *rig) file(name string, data []byte) string {
	path := filepath.Join(r.t.TempDir(), name)
	r.must(os.WriteFile(path, data, 0o600))
	return path
}

func TestADroppedVelocityMayBeAtTheCellsCentres(t *testing.T) {
	r := newRig(t, scene.New(16, 8))
	u := array.New(16, 8) // x comes first
	for i := range u.Data {
		u.Data[i] = float32(i % 8)
	}
	var data bytes.Buffer
	bundle := array.NewNPZWriter(&data)
	bundle.Array("u", u)
	bundle.Array("v", array.New(16, 8))
	r.must(bundle.Close())
	r.must(r.drop(r.file("shear.npz", data.Bytes())))
	r.settle()
	if got := r.Scene().Velocity.Faces[0]; got.Data[5*17+8] != 5 {
		t.Errorf("u in row 5 is %g, on faces %v", got.Data[5*17+8], got.Shape)
	}
	if !strings.Contains(r.Notice.Text, "[x, y]") {
		t.Errorf("the guess is announced as %q", r.Notice.Text)
	}
}

func TestADroppedFontSetsTheSelectedLetters(t *testing.T) {
	r := newRig(t, scene.New(64, 64))
	font := r.file("mono.ttf", gomono.TTF)
	if err := r.drop(font); err == nil || !strings.Contains(err.Error(), "letters") {
		t.Errorf("with no letters it says %v", err)
	}
	r.Type("I")
	r.settle()
	bold := r.layer(document.Smoke)
	r.must(r.drop(font))
	r.settle()
	// Go Mono's I has thin strokes, and wide serifs.
	if mono := r.layer(document.Smoke); r.Scene().Smoke.Font != font || !(mono.Volume < 0.9*bold.Volume) {
		t.Errorf("the volume went from %g to %g", bold.Volume, mono.Volume)
	}
}
