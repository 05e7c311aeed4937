package export

import (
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

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/render"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

// readGIF returns whole frames, as a viewer shows them.
func readGIF(t *testing.T, dir, name string) (frames []*image.NRGBA, delays []int) {
	t.Helper()
	movie, err := gif.DecodeAll(strings.NewReader(contents(t, dir)[name]))
	must(t, err)
	screen := image.NewNRGBA(image.Rect(0, 0, movie.Config.Width, movie.Config.Height))
	for _, part := range movie.Image {
		draw.Draw(screen, part.Rect, part, part.Rect.Min, draw.Over)
		frames = append(frames, &image.NRGBA{Pix: slices.Clone(screen.Pix), Stride: screen.Stride, Rect: screen.Rect})
	}
	return frames, movie.Delay
}

func readPNG(t *testing.T, dir, name string) *image.NRGBA {
	t.Helper()
	decoded, err := png.Decode(strings.NewReader(contents(t, dir)[name]))
	must(t, err)
	if straight, ok := decoded.(*image.NRGBA); ok {
		return straight
	}
	picture := image.NewNRGBA(decoded.Bounds())
	draw.Draw(picture, picture.Rect, decoded, image.Point{}, draw.Src)
	return picture
}

func TestPNGHasAlphaAndGIFIsItOverTheBackdrop(t *testing.T) {
	s := newScene(3, 13, 9)
	dir := exported(t, patterned, s, Options{Formats: []Format{GIF, PNG}, Width: 101, FPS: 30})
	frames, delays := readGIF(t, dir, "smoke.gif")
	if !slices.Equal(delays, []int{3, 4, 3, 100}) {
		t.Fatalf("the delays are %v", delays)
	}
	for step, frame := range frames {
		picture := readPNG(t, dir, frameName(solve.Smoke, step, PNG))
		if picture.Rect.Max != image.Pt(101, 70) || picture.NRGBAAt(50, 60).A != 0 || picture.NRGBAAt(50, 5).A < 200 {
			t.Fatalf("step %d should be clear below and white above, in %v", step, picture.Rect)
		}
		for i := 0; i < len(frame.Pix); i += 4 {
			if alpha := picture.Pix[i+3]; frame.Pix[i] != alpha || alpha > 0 && picture.Pix[i] != 255 {
				t.Fatalf("step %d has %v in the PNG and %v in the GIF", step, picture.Pix[i:i+4], frame.Pix[i:i+4])
			}
		}
	}
	if picture := readPNG(t, exported(t, patterned, s, Options{Formats: []Format{PNG}, Opaque: true, Width: 40, Height: 90}), "smoke/0000.png"); !picture.Opaque() {
		t.Error("Opaque left some alpha")
	}
}

func gradient(s *scene.Scene, f *solve.Frame) {
	f.Cells = array.OnCells(s.Domain.Cells, 3)
	side := s.Domain.Cells[0]
	for i := range side * side {
		x, y := float32(i%side)/float32(side), float32(i/side)/float32(side)
		copy(f.Cells.Data[3*i:], []float32{x, y, 1 - x*y})
	}
}

func TestGIFOfManyColorsHasNoBands(t *testing.T) {
	s := newScene(1, 160, 160)
	s.Smoke = &scene.Shape{Color: true}
	dir := exported(t, gradient, s, Options{Formats: []Format{GIF, PNG}, Width: 320})
	frames, _ := readGIF(t, dir, "smoke.gif")
	want := readPNG(t, dir, "smoke/0001.png")
	// Bands would show in the means of small blocks. The gamut's very edge is beyond any palette.
	for block := range 36 * 36 * 3 {
		off := 0.0
		for i := range 64 {
			at := want.PixOffset(16+block/3%36*8+i%8, 16+block/3/36*8+i/8) + block%3
			off += (float64(frames[1].Pix[at]) - float64(want.Pix[at])) / 64
		}
		if math.Abs(off) > 2 {
			t.Fatalf("the mean of block %d is %.1f levels out", block/3, off)
		}
	}
}

func TestDitherLeavesNoStrayPixels(t *testing.T) {
	s := newScene(1, 128, 128)
	dir := exported(t, func(s *scene.Scene, f *solve.Frame) {
		gradient(s, f)
		copy(f.Cells.Data, slices.Repeat([]float32{1}, 3*128)) // A white row tempts the dither.
	}, s, Options{Formats: []Format{GIF, PNG}})
	frames, _ := readGIF(t, dir, "smoke.gif")
	// The row blurs into rare colours, which the palette need not have.
	for i, want := range readPNG(t, dir, "smoke/0000.png").Pix[:4*512*500] {
		if got := frames[0].Pix[i]; math.Abs(float64(got)-float64(want)) > 40 {
			t.Fatalf("pixel %d is %d, want %d", i/4, got, want)
		}
	}
}

func TestASeriesHasOneRangeAndPlaysForward(t *testing.T) {
	rising := uniform(func(f solve.Frame) float32 { return float32(f.Step) })
	fields := []solve.Field{solve.Pressure, solve.AdjointSmoke}
	info, _ := render.Describe(solve.Pressure, 2)
	for locked, top := range map[render.Range]float64{{}: 4, {Low: -8, High: 8}: 8} {
		dir := exported(t, rising, newScene(4, 8, 8), Options{Fields: fields, Width: 8, Range: locked})
		for _, field := range fields {
			frames, _ := readGIF(t, dir, string(field)+".gif")
			for step := range 5 {
				got, want := frames[step].NRGBAAt(4, 4), info.Colormap.At(0.5+float64(step)/top/2)
				if math.Abs(float64(got.G)-float64(want.G)) > 2 {
					t.Errorf("%s at step %d is %v, want %v", field, step, got, want)
				}
			}
		}
	}
}

func TestLongSeriesLeaveMemory(t *testing.T) {
	const side = 512
	steps := reelBytes/(4*side*side) + 3
	dir, spilled := t.TempDir(), false
	o := Options{Fields: []solve.Field{solve.Smoke, solve.AdjointSmoke}, Width: 8, Progress: func(stage string, done, _ int) {
		if stage == "drawing adjoint_smoke" && done == 1 {
			names, _ := filepath.Glob(filepath.Join(dir, ".*.tmp"))
			spilled = slices.ContainsFunc(names, func(name string) bool {
				info, err := os.Stat(name)
				return err == nil && info.Size() == 4*4*side*side
			})
		}
	}}
	must(t, uniform(func(f solve.Frame) float32 { return float32(f.Step) / float32(steps) }).export(t.Context(), nil, dir, newScene(steps, side, side), o))
	if !spilled {
		t.Error("the last four steps should have waited on disk")
	}
	wantFiles(t, dir, "smoke.gif", "adjoint_smoke.gif")
	smoke, _ := readGIF(t, dir, "smoke.gif")
	adjoint, _ := readGIF(t, dir, "adjoint_smoke.gif")
	for step := range steps {
		if smoke[step+1].Pix[1] <= smoke[step].Pix[1] || adjoint[step+1].Pix[1] >= adjoint[step].Pix[1] {
			t.Fatalf("step %d does not follow from the one before", step+1)
		}
	}
}

func TestMP4FromOddSizesAndAwkwardNames(t *testing.T) {
	t.Chdir(t.TempDir())
	s := newScene(4, 13, 9)
	s.Look.Smoke = "#e04020"
	const dir = "-y pipe:1 %d 'é'"
	must(t, uniform(func(f solve.Frame) float32 { return float32(f.Step) / 4 }).export(t.Context(), nil, dir, s, Options{Formats: []Format{MP4}, Width: 65, Height: 45}))
	wantFiles(t, dir, "smoke.mp4")
	must(t, os.Rename(filepath.Join(dir, "smoke.mp4"), "smoke.mp4"))
	facts, err := exec.Command("ffprobe", "-v", "error", "-count_frames", "-of", "csv=p=0",
		"-show_entries", "stream=width,height,pix_fmt,color_range,color_space,color_transfer,color_primaries,r_frame_rate,nb_read_frames", "smoke.mp4").Output()
	must(t, err)
	if got := strings.TrimSpace(string(facts)); got != "66,46,yuv420p,tv,bt709,iec61966-2-1,bt709,25/1,5" {
		t.Errorf("ffprobe says %s", got)
	}
	pixels, err := exec.Command("ffmpeg", "-v", "error", "-i", "smoke.mp4", "-f", "rawvideo", "-pix_fmt", "rgb24", "pipe:1").Output()
	must(t, err)
	for step := range 5 {
		corner := pixels[(step+1)*66*46*3-3:]
		for channel, full := range []float64{0xe0, 0x40, 0x20} {
			if math.Abs(float64(corner[channel])-full*float64(step)/4) > 4 {
				t.Errorf("the added corner of step %d is %v", step, corner[:3])
			}
		}
	}
}

func TestComparisonMarksWherePredictionBegins(t *testing.T) {
	s := newScene(8, 8, 8)
	s.Footage = &scene.Footage{Truth: newScene(8, 8, 8), Every: 2, Fit: 3}
	dir := exported(t, uniform(func(f solve.Frame) float32 {
		return map[solve.Field]float32{solve.Smoke: 1, solve.Target: 0.5}[f.Field] * float32(f.Step) / 8
	}), s, Options{Fields: []solve.Field{solve.Pressure}, Width: 100})
	wantFiles(t, dir, "pressure.gif", "comparison.gif")
	frames, _ := readGIF(t, dir, "comparison.gif")
	if len(frames) != 5 {
		t.Fatalf("there are %d frames", len(frames))
	}
	for i, frame := range frames {
		smoke, truth := frame.NRGBAAt(50, 70).G, frame.NRGBAAt(160, 70).G
		if math.Abs(float64(smoke)-255*float64(i)/4) > 2 || math.Abs(float64(truth)-255*float64(i)/8) > 2 {
			t.Errorf("frame %d has smoke %d beside truth %d", i, smoke, truth)
		}
		orange := false
		for at := range 100 * 20 {
			c := frame.NRGBAAt(at%100, at/100)
			orange = orange || int(c.R) > int(c.B)+80
		}
		if orange != (i >= 3) {
			t.Errorf("frame %d is captioned as predicted: %t", i, orange)
		}
	}
}

func TestVolumesSlicesAndTargets(t *testing.T) {
	s := newScene(2, 13, 9, 11)
	s.Keyframes = []scene.Keyframe{{Step: 1, Shape: scene.BallShape([]float64{1, 0.7, 0.85}, 0.5)}}
	dev, empty := gputest.Device(t), uniform(func(solve.Frame) float32 { return 0 })
	for slice, size := range map[*render.Slice]image.Point{nil: {80, 60}, {Axis: 0, At: 0.5}: {73, 60}} {
		dir := t.TempDir()
		must(t, empty.export(t.Context(), dev, dir, s, Options{Formats: []Format{PNG}, Height: 60, Targets: true, Slice: slice}))
		for step, want := range []bool{true, true, false} {
			picture := readPNG(t, dir, frameName(solve.Smoke, step, PNG))
			if shown := slices.Max(picture.Pix) > 0; shown != want || picture.Rect.Max != size || picture.NRGBAAt(0, 0) != (color.NRGBA{}) {
				t.Errorf("step %d is %v, and shows the target: %t", step, picture.Rect, shown)
			}
		}
	}
}

func TestDefaultSizes(t *testing.T) {
	for want, cells := range map[string][]int{"512 512": {256, 256}, "750 270": {250, 90}, "1024 8": {1024, 8}, "640 480": {48, 48, 48}} {
		if got := fmt.Sprint(Options{}.Size(scene.New(cells...).Domain)); got != want {
			t.Errorf("%v gives %s, want %s", cells, got, want)
		}
	}
}

func BenchmarkDefaultGIF(b *testing.B) {
	disc := func(s *scene.Scene, f *solve.Frame) {
		f.Cells = array.OnCells(s.Domain.Cells, 1)
		for i := range f.Cells.Data {
			x, y := float32(i%256-78-f.Step), float32(i/256-128)
			f.Cells.Data[i] = min(max((4900-x*x-y*y)/900, 0), 1)
		}
	}
	for b.Loop() {
		must(b, source(disc).export(b.Context(), nil, b.TempDir(), newScene(100, 256, 256), Options{}))
	}
}
