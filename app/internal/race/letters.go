package race

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"os"
	"path/filepath"

	"backdraft/assets/array"
	"backdraft/sim/scene"
)

const (
	sceneName  = "scene.toml"
	startName  = "start.png"
	targetName = "target.png"
)

// prepare writes the two pictures that both programs read, and Backdraft's scene, which lasts a second.
func (r Race) prepare(dir, from, to string) error {
	pictures, err := r.pictures(from, to)
	if err != nil {
		return err
	}
	text := fmt.Sprintf("domain = {cells = [%d, %[1]d], steps = %d, dt = %e}\nsmoke.file = %q\nkeyframe = [{file = %q}]\nsolve.residual = %e\n",
		r.Cells, r.Steps, 1/float64(r.Steps), startName, targetName, r.Residual)
	for name, data := range map[string][]byte{sceneName: []byte(text), startName: pictures[0], targetName: pictures[1]} {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o666); err != nil {
			return err
		}
	}
	_, err = scene.Load(filepath.Join(dir, sceneName))
	return err
}

// pictures returns two letters as PNG files, black on white. The built-in font's are given the same area.
func (r Race) pictures(from, to string) (pictures [2][]byte, err error) {
	if r.Letters != "" {
		for i, letter := range []string{from, to} {
			if pictures[i], err = os.ReadFile(filepath.Join(r.Letters, letter+".png")); err != nil {
				return pictures, scene.Inputf("--letters: %w", err)
			}
		}
		return pictures, nil
	}
	s, err := scene.Open("morph", fmt.Sprintf("domain.cells=[%d,%[1]d]", r.Cells), fmt.Sprintf("smoke.text=%q", from), fmt.Sprintf("keyframe.text=%q", to))
	if err != nil {
		return pictures, err
	}
	if pictures[0], err = picture(s.SmokeOn(s.Domain.Cells)); err == nil {
		pictures[1], err = picture(s.TargetOn(0, s.Domain.Cells))
	}
	return pictures, err
}

func picture(cover *array.Array, err error) ([]byte, error) {
	if err != nil {
		return nil, err
	}
	side := cover.Shape[0]
	grey := image.NewGray(image.Rect(0, 0, side, side))
	for cell, v := range cover.Data {
		grey.Pix[grey.PixOffset(cell%side, side-1-cell/side)] = uint8(255.5 - 255*min(v, 1))
	}
	var file bytes.Buffer
	err = png.Encode(&file, grey)
	return file.Bytes(), err
}
