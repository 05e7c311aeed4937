package footage

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"image/color"
	"image/gif"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"backdraft/assets/internal/picture"
	"backdraft/assets/internal/series"
)

const waveWidth, waveHeight = 37, 22

// wave is a grey level in a picture that drifts. Its first pixels look like white space, which a PGM reader must not skip.
func wave(number, x, y int) float64 {
	if y == 0 && x < 2 {
		return 10.0 / 255
	}
	return math.Round(127.5+127*math.Sin(0.5*float64(x-number)+0.3*float64(y))) / 255
}

// waves moves into a new folder that holds 0.pgm and on, whose levels of 0 to 1 are the counts from low to high of 16 bits.
func waves(t *testing.T, count int, low, high float64) {
	t.Chdir(t.TempDir())
	for number := range count {
		file := fmt.Appendf(nil, "P5\n# a camera\n%d %d\n65535\n", waveWidth, waveHeight)
		for i := range waveWidth * waveHeight {
			file = binary.BigEndian.AppendUint16(file, uint16(low+(high-low)*wave(number, i%waveWidth, i/waveWidth)+0.5))
		}
		write(t, fmt.Sprintf("%d.pgm", number), file)
	}
}

func opened(t *testing.T, path string, timing Timing) *Clip {
	t.Helper()
	clip, err := Open(t.Context(), path, 99, timing)
	if err != nil {
		t.Fatal(err)
	}
	return clip
}

// showsWaves wants the frames at these times to be the waves of the same numbers, with their levels raised by floor.
func showsWaves(t *testing.T, path string, times []float64, floor, tolerance float64) {
	t.Helper()
	var got []float64
	for frame, err := range opened(t, path, Recorded).Frames(t.Context(), nil) {
		if err != nil {
			t.Fatal(err)
		}
		got = append(got, frame.Time)
		for i, v := range frame.Grey().Data {
			want := floor + (1-floor)*wave(int(frame.Time), i%waveWidth, waveHeight-1-i/waveWidth)
			if !(math.Abs(float64(v)-want) <= tolerance) {
				t.Fatalf("%s at time %g: pixel %d is %g, want %g", path, frame.Time, i, v, want)
			}
		}
	}
	if !slices.Equal(got, times) {
		t.Errorf("%s has frames at %v, want %v", path, got, times)
	}
}

// convert runs ImageMagick, which writes TIFF with libtiff.
func convert(t *testing.T, arguments string) {
	t.Helper()
	if out, err := exec.Command("convert", strings.Fields(arguments)...).CombinedOutput(); err != nil {
		t.Fatalf("convert: %v\n%s", err, out)
	}
}

func TestStacksOfEveryDepth(t *testing.T) {
	waves(t, 6, 0, 65535)
	const real, tiles = "-define quantum:format=floating-point ", "-define tiff:tile-geometry=16x16 "
	for _, how := range []string{
		"-depth 8 s.tif", "-depth 10 -compress none s.tif", "-depth 12 -compress none s.tif", "-depth 14 -compress lzw -define tiff:endian=msb s.tif",
		"-depth 16 -compress zip s.tif", tiles + "-depth 16 TIFF64:s.tif", "-depth 12 -compress none -define tiff:endian=msb TIFF64:s.tif",
		real + "-depth 32 -compress zip -define tiff:predictor=3 s.tif", real + tiles + "-depth 64 -compress zip -define tiff:predictor=3 s.tif",
		"-depth 8 -type truecolor -interlace plane s.tif", "-depth 8 s.pgm", "-depth 12 s.pgm", "-compress none s.pgm", "s.ppm", "-alpha on s.pam",
	} {
		t.Run(how, func(t *testing.T) {
			convert(t, "0.pgm 1.pgm 2.pgm 3.pgm 4.pgm 5.pgm "+how)
			showsWaves(t, how[len(how)-len("s.tif"):], series.Counting(6), 0, 2.0/1023) // ImageMagick rounds down, twice.
		})
	}
	convert(t, "0.pgm 1.pgm pair0.tif")
	convert(t, "2.pgm 3.pgm pair1.tif")
	showsWaves(t, "pair*.tif", series.Counting(4), 0, 1e-3)
	whole, _ := os.ReadFile("pair0.tif")
	write(t, "half.tif", whole[:len(whole)*3/4])
	refused(t, "half.tif", "cut short")
}

// imageJStack has one directory for all its images.
func imageJStack(images int) []byte {
	const entries, start = 7, 8 + 2 + 12*7 + 4
	notes := fmt.Sprintf("ImageJ=1.54\nimages=%d\n", images)
	file := binary.BigEndian.AppendUint16([]byte("MM\x00*\x00\x00\x00\x08"), entries)
	for _, e := range [entries][4]int{
		{256, 4, 1, waveWidth}, {257, 4, 1, waveHeight}, {258, 4, 1, 8}, {262, 4, 1, 1},
		{270, 2, len(notes), start}, {273, 4, 1, start + len(notes)}, {279, 4, 1, waveWidth * waveHeight},
	} {
		file, _ = binary.Append(file, binary.BigEndian, []uint32{uint32(e[0]<<16 | e[1]), uint32(e[2]), uint32(e[3])})
	}
	file = append(append(file, 0, 0, 0, 0), notes...)
	for i := range images * waveWidth * waveHeight {
		file = append(file, byte(255*wave(i/waveWidth/waveHeight, i%waveWidth, i/waveWidth%waveHeight)+0.5))
	}
	return file
}

func TestAnImageJStackWithOneDirectory(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "s.tif", imageJStack(3))
	showsWaves(t, "s.tif", series.Counting(3), 0, 1e-6)
}

func TestDimFramesAreStretchedAlike(t *testing.T) {
	waves(t, 3, 100, 500)
	showsWaves(t, ".", series.Counting(3), 0.2, 0.01)
	ffmpeg(t, "-i %d.pgm -c:v ffv1 deep.mkv")
	showsWaves(t, "deep.mkv", series.Counting(3), 0.2, 0.02)
	waves(t, 3, 30000, 30500)
	showsWaves(t, ".", series.Counting(3), 0, 0.01)
}

func TestFramesKeepTheirTimes(t *testing.T) {
	waves(t, 13, 0, 65535)
	uneven := []float64{0, 1, 2, 4, 6, 8, 10, 12}
	const thinned = ` -vf select=lt(n\,3)+not(mod(n\,2)) -vsync passthrough `
	ffmpeg(t, "-r 10 -i %d.pgm"+thinned+"-pix_fmt yuv444p -crf 4 uneven.mp4")
	ffmpeg(t, "-r 240 -i %d.pgm"+thinned+"-c:v ffv1 fast.mkv")
	ffmpeg(t, "-i uneven.mp4 -vf fps=10:round=up -crf 18 repeated.mp4")
	showsWaves(t, "uneven.mp4", uneven, 0, 0.06)
	showsWaves(t, "fast.mkv", uneven, 0, 0.01)
	showsWaves(t, "repeated.mp4", uneven, 0, 0.3)
	if c := opened(t, "repeated.mp4", Recorded); c.Repeats != 5 || !(math.Abs(c.Interval-0.1) < 1e-6) {
		t.Errorf("there are %d repeats, %g s apart", c.Repeats, c.Interval)
	}
	if times := opened(t, "repeated.mp4", Even).Times; !slices.Equal(times, series.Counting(13)) {
		t.Errorf("even frames are at %v", times)
	}
	if err := os.Remove("3.pgm"); err != nil {
		t.Fatal(err)
	}
	showsWaves(t, "*.pgm", slices.Delete(series.Counting(13), 3, 4), 0, 1e-4)
}

func TestAGIFsDelaysAreItsTimes(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range []struct {
		delays []int
		times  []float64
	}{
		{[]int{3, 4, 3, 3, 4, 300}, series.Counting(6)}, {[]int{2, 1, 2, 2, 1, 2}, series.Counting(6)}, {[]int{0, 0, 0}, series.Counting(3)},
		{[]int{5, 10, 5, 15, 5}, []float64{0, 1, 3, 4, 7}},
	} {
		film := gif.GIF{Delay: c.delays}
		for i := range c.delays {
			frame := image.NewPaletted(image.Rect(0, 0, 8, 1), color.Palette{color.Black, color.White})
			frame.Pix[i], film.Image = 1, append(film.Image, frame)
		}
		var file bytes.Buffer
		_ = gif.EncodeAll(&file, &film)
		write(t, "a.gif", file.Bytes())
		if times := opened(t, "a.gif", Recorded).Times; !slices.Equal(times, c.times) {
			t.Errorf("delays of %v give the times %v, want %v", c.delays, times, c.times)
		}
	}
}

func TestAClockThatJittersOrChangesItsRate(t *testing.T) {
	for _, c := range [][2][]float64{
		{{0, 0.031, 0.068, 0.099, 0.135, 0.166}, {0, 1, 2, 3, 4, 5}},
		{{5, 5.031, 5.068, 5.135, 5.166, 5.199}, {0, 1, 2, 4, 5, 6}},
		{{0, 0.04, 0.08, 0.12, 0.18, 0.24, 0.3}, {0, 1, 2, 3, 4.5, 6, 7.5}},
		{{0, 1, 0.5}, {0, 1, 2}},
	} {
		times, _ := series.InIntervals(c[0], 0.001, len(c[0]))
		if !slices.EqualFunc(times, c[1], func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
			t.Errorf("%v gives %v, want %v", c[0], times, c[1])
		}
	}
}

func TestAFlowThatStartsOrRestsHasNoRepeats(t *testing.T) {
	for _, changes := range [][]float64{{0, 0}, {0, 0, 0, 0}, {0, 1, 3, 5, 7, 9, 11}, {0, 4, 3, 2, 1, 0.5, 0.2}, {0, 5, 0, 0, 0, 0, 0, 0, 5}} {
		if got := repeats(changes, series.Counting(len(changes))); slices.Contains(got, true) {
			t.Errorf("changes of %v have the repeats %v", changes, got)
		}
	}
}

func FuzzStacks(f *testing.F) {
	for _, seed := range []string{
		string(imageJStack(2)), "P1 3 1 010", "P2\n2 1\n# c\n9\n0 9\n", "P4 9 1 \xff\x80P5 1 1 4095 \x0f\xff", "P6 1 1 255 abc",
		"P7\nWIDTH 1\nHEIGHT 1\nDEPTH 2\nMAXVAL 255\nENDHDR\nab",
		"II+\x00\x08\x00\x00\x00\x10\x00\x00\x00\x00\x00\x00\x00\x01\x00\x00\x00\x00\x00\x00\x00\x11\x01\x10\x00\x01" + strings.Repeat("\x00", 23),
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for p, err := range picture.All(bytes.NewReader(data), int64(len(data))) {
			if err != nil {
				return
			}
			if width, height := p.Size(); !(p.Grey(width-1, height-1) <= 1) {
				t.Fatal("the last pixel is brighter than white")
			}
		}
	})
}

func TestBeatsBetweenFramesAreBlends(t *testing.T) {
	waves(t, 4, 0, 1)
	files, _ := filepath.Glob("*")
	c := opened(t, "*"+filepath.Ext(files[0]), Recorded)
	c.Times = []float64{0, 0.8, 1.6, 4}
	frames, _ := c.On(t.Context(), []int{8, 8}, 4)
	beats, err := c.OnBeats(t.Context(), []int{8, 8}, 9)
	if err != nil || len(beats) != 5 || beats[4].Data[0] != frames[3].Data[0] || c.Missing(1) || c.Missing(2) || !c.Missing(3) {
		t.Fatalf("got %d beats and %v", len(beats), err)
	}
	for i, v := range beats[1].Data {
		if want := 0.75*frames[1].Data[i] + 0.25*frames[2].Data[i]; !(math.Abs(float64(v-want)) < 1e-6) {
			t.Fatalf("got %g, want %g", v, want)
		}
	}
}
