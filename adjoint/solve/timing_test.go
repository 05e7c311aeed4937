package solve_test

import (
	"bytes"
	"math"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu/gputest"
)

func filmedFlow(x, y float64) (u, v float64) {
	return 0.1 * math.Sin(math.Pi*x) * math.Cos(math.Pi*y), -0.1 * math.Cos(math.Pi*x) * math.Sin(math.Pi*y)
}

// unevenVideo films a plaid in filmedFlow. Its frames are 0.1 s apart, and after the third 0.2 s.
func unevenVideo(t *testing.T) string {
	t.Helper()
	const side, frames, substeps = 96, 13, 10
	pixels := make([]byte, frames*side*side)
	for i := range side * side {
		x, y := (float64(i%side)+0.5)/side, 1-(float64(i/side)+0.5)/side
		for frame := range frames {
			pixels[frame*side*side+i] = byte(128 + 50*math.Sin(17*x+5*y) + 50*math.Sin(19*y-6*x))
			for range substeps {
				u, v := filmedFlow(x, y)
				x, y = x-u*0.1/substeps, y-v*0.1/substeps
			}
		}
	}
	path := filepath.Join(t.TempDir(), "uneven.mp4")
	arguments := `-v error -f rawvideo -pix_fmt gray -s 96x96 -r 10 -i - -vf select=lt(n\,3)+not(mod(n\,2)) -vsync passthrough -pix_fmt yuv420p -crf 10`
	ffmpeg := exec.CommandContext(t.Context(), "ffmpeg", append(strings.Fields(arguments), path)...)
	ffmpeg.Stdin = bytes.NewReader(pixels)
	if out, err := ffmpeg.CombinedOutput(); err != nil {
		t.Fatalf("ffmpeg: %v\n%s", err, out)
	}
	return path
}

func TestUnevenFramesGiveTheTrueSpeed(t *testing.T) {
	s := sceneOf(t, `domain={cells=[24,24],steps=7,dt=0.1}; keyframe=[]; solve.vary=["velocity"]; solve.iterations=15`, "footage.file="+unevenVideo(t))
	if warnings := strings.Join(solve.Warnings(s), "\n"); !strings.Contains(warnings, "unevenly spaced") {
		t.Errorf("the warnings are %q", warnings)
	}
	var along, whole float64
	for i, u := range solved(t, gputest.Device(t), s, solve.Options{}).Scene.Velocity.Faces[0].Data {
		want, _ := filmedFlow(float64(i%25)/24, (float64(i/25)+0.5)/24)
		along, whole = along+want*float64(u), whole+want*want
	}
	atMost(t, "the error in speed", math.Abs(along/whole-1), 0.1)
}
