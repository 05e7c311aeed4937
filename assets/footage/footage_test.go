package footage

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"image/png"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"backdraft/assets/array"
	"backdraft/assets/internal/picture"
)

func write(t *testing.T, path string, data []byte) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, data, 0o600)); err != nil {
		t.Fatal(err)
	}
}

// frame is blue, with an orange square in its top half that moves right.
func frame(number, width int) []byte {
	img := image.NewRGBA(image.Rect(0, 0, width, 32))
	draw.Draw(img, img.Rect, image.NewUniform(color.RGBA{20, 60, 160, 255}), image.Point{}, draw.Src)
	draw.Draw(img, image.Rect(16+2*number, 0, 24+2*number, 16), image.NewUniform(color.RGBA{240, 140, 30, 255}), image.Point{}, draw.Src)
	var file bytes.Buffer
	_ = png.Encode(&file, img)
	return file.Bytes()
}

// filmed moves into a new folder that holds f1.png to f12.png.
func filmed(t *testing.T) {
	t.Chdir(t.TempDir())
	for i := range 12 {
		write(t, fmt.Sprintf("f%d.png", i+1), frame(i, 64))
	}
}

func ffmpeg(t *testing.T, arguments string) {
	t.Helper()
	if out, err := exec.Command("ffmpeg", append([]string{"-v", "error"}, strings.Fields(arguments)...)...).CombinedOutput(); err != nil {
		t.Fatalf("ffmpeg: %v\n%s", err, out)
	}
}

func read(t *testing.T, path string, most int) []*array.Array {
	t.Helper()
	frames, err := Read(t.Context(), path, []int{16, 16}, most)
	if err != nil {
		t.Fatal(err)
	}
	return frames
}

// checkFrames wants the middle of each picture, upright, at two pixels a cell.
func checkFrames(t *testing.T, frames []*array.Array, count int, tolerance float64) {
	t.Helper()
	if len(frames) != count {
		t.Fatalf("there are %d frames, want %d", len(frames), count)
	}
	for number, f := range frames {
		total := 0.0
		for i, v := range f.Data {
			want := []float64{20, 60, 160}
			if x, y := i/3%16, i/3/16; y >= 8 && x >= number && x < number+4 {
				want = []float64{240, 140, 30}
			}
			total += math.Abs(255*float64(v) - want[i%3])
		}
		if mean := total / (16 * 16 * 3); mean > tolerance || !slices.Equal(f.Shape, []int{16, 16, 3}) {
			t.Fatalf("frame %d of size %v is off by %.2f of 255", number, f.Shape, mean)
		}
	}
}

func TestNumberedImages(t *testing.T) {
	filmed(t)
	write(t, "._f1.png", []byte("a file manager's"))
	for i := range 12 {
		write(t, fmt.Sprintf("take [1]/e\u0301 [2] %d.frame", i), frame(i, 64))
	}
	for _, pattern := range []string{"*.png", "f%d.png", "f[0-9]*", ".", "take [1]/é [2] *"} {
		checkFrames(t, read(t, pattern, 99), 12, 1e-3)
	}
	checkFrames(t, read(t, "f*.png", 3), 3, 1e-3)
}

func TestVideos(t *testing.T) {
	filmed(t)
	ffmpeg(t, "-i f%d.png -c:v png exact.mkv -crf 5 -pix_fmt yuv420p plain.mp4"+
		" -vf transpose=clock -crf 5 sideways.mp4 -vf scale=128:32,setsar=1/2 -crf 5 squeezed.mp4"+
		" -vf setpts=N*N/25/TB -vsync passthrough -c:v png uneven.mkv -vf scale=2048:1024:flags=neighbor -frames:v 2 -c:v png large.mov")
	ffmpeg(t, "-i sideways.mp4 -c copy -metadata:s:v rotate=90 turned.mp4")
	for _, name := range []string{"plain.mp4", "turned.mp4", "squeezed.mp4"} {
		t.Run(name, func(t *testing.T) { checkFrames(t, read(t, name, 99), 12, 3) })
	}
	checkFrames(t, read(t, "uneven.mkv", 99), 12, 1e-3)
	checkFrames(t, read(t, "large.mov", 99), 2, 1)
	name := "exact.mkv"
	for _, odd := range []string{"-i.mkv", "pipe:0", "it's 100%d [é].mkv", "video.png"} {
		if err := os.Rename(name, odd); err != nil {
			t.Fatal(err)
		}
		name = odd
		checkFrames(t, read(t, name, 5), 5, 1e-3)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Read(ctx, name, []int{8, 8}, 5); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled read gave %v", err)
	}
}

func refused(t *testing.T, path, want string) {
	t.Helper()
	if _, err := Read(t.Context(), path, []int{8, 8}, 99); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%s gave %v, want an error with %q", path, err, want)
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	filmed(t)
	ffmpeg(t, "-i f%d.png -c:v png clip.mkv")
	ffmpeg(t, "-f lavfi -i sine=d=0.1 -c:a pcm_s16le sound.mkv")
	clip, _ := os.ReadFile("clip.mkv")
	write(t, "half.mkv", clip[:len(clip)*2/3])
	write(t, "list.mp4", []byte("ffconcat version 1.0\nfile clip.mkv\n"))
	write(t, "empty.mp4", nil)
	write(t, "f13.png", frame(0, 32))
	for path, want := range map[string]string{
		"half.mkv": "cut short", "list.mp4": "playlist", "sound.mkv": "no picture", "empty.mp4": "empty", "gone.mp4": "no file gone.mp4",
		"g*.png": "no file matches", "f*.png": "f13.png is 32×32", "*.mkv": "narrow the pattern", "file:///clip.mkv": "never a URL",
		"concat:clip.mkv|clip.mkv": "no file",
	} {
		refused(t, path, want)
	}
	t.Setenv("PATH", "")
	refused(t, "clip.mkv", "needs the ffmpeg program")
}

// strip is a GIF of 4×1 pixels whose frames use every kind of disposal.
func strip() []byte {
	palette := color.Palette{color.Transparent, color.RGBA{255, 0, 0, 255}, color.RGBA{0, 255, 0, 255}}
	part := func(x int, pixels ...uint8) *image.Paletted {
		return &image.Paletted{Pix: pixels, Stride: len(pixels), Rect: image.Rect(x, 0, x+len(pixels), 1), Palette: palette}
	}
	var file bytes.Buffer
	_ = gif.EncodeAll(&file, &gif.GIF{
		Image:    []*image.Paletted{part(0, 1, 1, 1, 1), part(0, 2, 0), part(1, 2), part(2, 2), part(3, 2)},
		Delay:    make([]int, 5),
		Disposal: []byte{gif.DisposalNone, gif.DisposalPrevious, gif.DisposalBackground, gif.DisposalNone, 0},
	})
	return file.Bytes()
}

func TestGIFDisposalWithoutFFmpeg(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("PATH", "")
	write(t, "strip.dat", strip())
	frames, err := Read(t.Context(), "strip.dat", []int{4, 1}, 99)
	got := ""
	for _, f := range frames {
		for x := range 4 {
			got += string(".rg"[int(f.Data[3*x]+2*f.Data[3*x+1])])
		}
		got += " "
	}
	if want := "rrrr grrr rgrr r.gr r.gg "; got != want || err != nil {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
	write(t, "half.gif", strip()[:len(strip())-4])
	refused(t, "half.gif", "frame 5")
}

func FuzzGIF(f *testing.F) {
	f.Add(strip())
	f.Fuzz(func(t *testing.T, data []byte) {
		if config, _ := gif.DecodeConfig(bytes.NewReader(data)); config.Width*config.Height > 1<<16 {
			return // only slow
		}
		count := 0
		err := picture.PlayGIF(data, func(*picture.Picture, int) bool { count++; return true })
		if all, failed := gif.DecodeAll(bytes.NewReader(data)); failed == nil && (err != nil || count != len(all.Image)) {
			t.Fatalf("read %d frames of %d: %v", count, len(all.Image), err)
		}
	})
}
