package scene

import "testing"

const camera = "[domain]\ncells = [8, 8]\n[footage]\nfile = 'frames'\nparticles = true\nevery = 2\n"

func threeFrames(t *testing.T) string {
	dir := stage(t)
	put(t, dir, "frames/3.png", square(7))
	return dir
}

func TestACameraSetsTheDomain(t *testing.T) {
	dir := threeFrames(t)
	whole := loadIn(t, dir, camera)
	part := loadIn(t, dir, camera+"first = 1\ncrop = [1, 2, 10, 10]\npixel_size = 0.002\ninterval = 0.04\n")
	if whole.Domain.Steps != 4 || part.Domain.Steps != 2 || !part.Varies(VaryVelocity) {
		t.Errorf("got %d and %d steps, varying %v", whole.Domain.Steps, part.Domain.Steps, part.Solve.Vary)
	}
	near(t, "the width", part.Domain.Width, 0.02, 1e-12)
	near(t, "dt", part.Domain.Dt, 0.02, 1e-12)
	for pixels, err := range part.FootagePixels(t.Context()) {
		must(t, err)
		// The second file's square of 5 starts 2 pixels from the top left corner.
		if top := pixels.Data[90:]; len(pixels.Data) != 100 || top[0] == top[1] || top[1] != top[5] || top[5] == top[6] {
			t.Errorf("the crop's top row is %v", top)
		}
		break
	}
}

func TestAMaskLiesOverTheWholeFrame(t *testing.T) {
	dir := threeFrames(t)
	masked, err := loadIn(t, dir, camera+"crop = [2, 2, 8, 8]\nmask = { file = 'R.png', invert = true }\n").MaskedCells(t.Context())
	must(t, err)
	if masked.Sum() != 16 || masked.Data[56] != 1 {
		t.Errorf("a square of 4 at the crop's top left masks %v", masked.Data)
	}
}

func TestABadCameraIsRefused(t *testing.T) {
	dir := threeFrames(t)
	for keys, want := range map[string]string{
		"crop = [0, 0, 8]":     "footage.crop",
		"crop = [0, 0, 99, 8]": "the crop reaches to pixel 99",
		"first = 2\nlast = 1":  "footage.last",
		"last = 7":             "there is no frame 7",
		"pixel_size = -1":      "footage.pixel_size",
		"flow = 'start.npz'":   "not a measured flow",
		"mask = 'nowhere.png'": "nowhere.png",
	} {
		_, err := Load(put(t, dir, "bad.toml", camera+keys))
		refused(t, err, want)
	}
}
