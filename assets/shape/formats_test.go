package shape

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/color"
	"image/jpeg"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"backdraft/assets/array"
)

// The files in testdata, written by Pillow and ImageMagick, all show this F: blue on cream, or white on clear.
const effWidth, effHeight = 48, 32

func inEff(x, y int) bool {
	p := image.Pt(x, y)
	return p.In(image.Rect(8, 4, 16, 28)) || p.In(image.Rect(16, 4, 40, 12)) || p.In(image.Rect(16, 16, 28, 20))
}

func eff() *array.Array {
	a := array.New(effHeight, effWidth)
	for i := range a.Data {
		if inEff(i%effWidth, effHeight-1-i/effWidth) {
			a.Data[i] = 1
		}
	}
	return a
}

func samples(t testing.TB) map[string][]byte {
	names, _ := filepath.Glob("testdata/*.*")
	files := map[string][]byte{}
	for _, name := range names {
		data, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		files[filepath.Base(name)] = data
	}
	if len(files) == 0 {
		t.Fatal("testdata is empty")
	}
	return files
}

func TestEveryFormatGivesTheSameShapeAndColours(t *testing.T) {
	colorless := []string{"grey.jpg", "grey4.tif", "fax.tif", "float.tif", "grey-alpha.tif", "clear.webp", "clear.gif", "tiled16.tif", "dithered.gif"}
	for name, data := range samples(t) {
		t.Run(name, func(t *testing.T) {
			g := unit(effWidth, effHeight)
			alike(t, cover(t, decoded(t, data), g, Placement{}), eff(), 0.03)
			if slices.Contains(colorless, name) {
				return
			}
			s, err := DecodeColor(name, data)
			if err != nil {
				t.Fatal(err)
			}
			colors := cover(t, s, g, Placement{}).Data
			for c, want := range []float64{250, 240, 200} {
				near(t, "the cream", 255*float64(colors[3*(2*effWidth+44)+c]), want, 8)
			}
			for c, want := range []float64{20, 60, 160} {
				near(t, "the blue", 255*float64(colors[3*(24*effWidth+12)+c]), want, 8)
			}
		})
	}
}

func chunk(name string, data []byte) []byte {
	body := append([]byte(name), data...)
	return binary.BigEndian.AppendUint32(append(binary.BigEndian.AppendUint32(nil, uint32(len(data))), body...), crc32.ChecksumIEEE(body))
}

func pngHeader(width, height uint32, depth, colorType int) []byte {
	size := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, width), height)
	return append([]byte("\x89PNG\r\n\x1a\n"), chunk("IHDR", append(size, byte(depth), byte(colorType), 0, 0, 0))...)
}

// effPNG packs the F by hand. Every sample is all ones in the letter and zero around it, but for an alpha that is opaque.
func effPNG(depth, colorType, channels int, opaque bool, extra []byte) []byte {
	var packed bytes.Buffer
	w := zlib.NewWriter(&packed)
	for y := range effHeight {
		row := make([]byte, 1+effWidth*channels*depth/8)
		for bit := range effWidth * channels * depth {
			if inEff(bit/depth/channels, y) || opaque && bit/depth%channels == channels-1 {
				row[1+bit/8] |= 0x80 >> (bit % 8)
			}
		}
		_, _ = w.Write(row)
	}
	_ = w.Close()
	return slices.Concat(pngHeader(effWidth, effHeight, depth, colorType), extra, chunk("IDAT", packed.Bytes()), chunk("IEND", nil))
}

func TestEveryPNGColourTypeAndDepth(t *testing.T) {
	files := map[string][]byte{}
	for _, depth := range []int{1, 2, 4, 8, 16} {
		files[fmt.Sprint("grey ", depth)] = effPNG(depth, 0, 1, false, nil)
		files[fmt.Sprint("keyed grey ", depth)] = effPNG(depth, 0, 1, false, chunk("tRNS", []byte{0, 0}))
		if depth <= 8 {
			white := bytes.Repeat([]byte{255}, 3<<depth)
			files[fmt.Sprint("white on clear ", depth)] = effPNG(depth, 3, 1, false, append(chunk("PLTE", white), chunk("tRNS", []byte{0})...))
			files[fmt.Sprint("palette ", depth)] = effPNG(depth, 3, 1, false, chunk("PLTE", append(white[3:], 200, 0, 0)))
		}
		for colorType, channels := range map[int]int{2: 3, 4: 2, 6: 4} {
			if depth >= 8 {
				files[fmt.Sprint("type ", colorType, depth)] = effPNG(depth, colorType, channels, false, nil)
				files[fmt.Sprint("opaque type ", colorType, depth)] = effPNG(depth, colorType, channels, true, nil)
			}
		}
	}
	for name, data := range files {
		t.Run(name, func(t *testing.T) {
			alike(t, cover(t, decoded(t, data), unit(effWidth, effHeight), Placement{}), eff(), 0)
		})
	}
}

func TestEXIFOrientations(t *testing.T) {
	// EXIF says which sides of the scene the stored first row and first column are.
	sides := []string{"top left", "top right", "bottom right", "bottom left", "left top", "right top", "right bottom", "left bottom"}
	for i, name := range sides {
		t.Run(name, func(t *testing.T) {
			var row, column string
			_, _ = fmt.Sscan(name, &row, &column)
			stored := image.NewGray(image.Rect(0, 0, effWidth, effHeight))
			if i >= 4 {
				stored = image.NewGray(image.Rect(0, 0, effHeight, effWidth))
			}
			for j := range effWidth * effHeight {
				x, y := j%effWidth, j/effWidth
				if from := map[string]int{"left": x, "right": effWidth - 1 - x, "top": y, "bottom": effHeight - 1 - y}; inEff(x, y) {
					stored.SetGray(from[column], from[row], color.Gray{255})
				}
			}
			var file bytes.Buffer
			_ = jpeg.Encode(&file, stored, nil)
			exif := fmt.Sprintf("\xff\xe1\x00\x22Exif\x00\x00MM\x00*\x00\x00\x00\x08\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00%c\x00\x00\x00\x00\x00\x00", i+1)
			data := slices.Insert(file.Bytes(), 2, []byte(exif)...)
			alike(t, cover(t, decoded(t, data), unit(effWidth, effHeight), Placement{}), eff(), 0.01)
		})
	}
}

func TestLimitsComeFromTheHeader(t *testing.T) {
	bmp := slices.Clone(samples(t)["565.bmp"][:200])
	binary.LittleEndian.PutUint64(bmp[18:], 20_000<<32|20_000)
	stl := binary.LittleEndian.AppendUint32(make([]byte, 80), 20_000_001)
	for name, head := range map[string][]byte{
		"a.png": pngHeader(10_001, 10_000, 8, 0), "b.png": pngHeader(1<<31-1, 1<<31-1, 16, 6), "a.bmp": bmp,
		"a.gif":  []byte("GIF89a\xff\xff\xff\xff\x00\x00\x00"),
		"a.jpg":  []byte("\xff\xd8\xff\xc0\x00\x0b\x08\xff\xff\xff\xff\x01\x01\x11\x00\xff\xda\x00\x08"),
		"a.tif":  []byte("II*\x00\x08\x00\x00\x00\x02\x00\x00\x01\x03\x00\x01\x00\x00\x00\xff\xff\x00\x00\x01\x01\x03\x00\x01\x00\x00\x00\xff\xff\x00\x00"),
		"a.webp": []byte("RIFF\x16\x00\x00\x00WEBPVP8X\x0a\x00\x00\x00\x00\x00\x00\x00\xff\xff\x00\xff\xff\x00"),
		"a.stl":  stl, "a.ply": []byte("ply\nformat ascii 1.0\nelement face 20000001\nend_header\n"),
	} {
		want := "100 megapixels"
		if name == "a.stl" || name == "a.ply" {
			want = "20 million triangles"
		}
		_, err := Decode(name, head)
		says(t, err, name, want)
		says(t, CheckHeader(name, head, 84+50*20_000_001), name, want)
	}
	if err := CheckHeader("a.png", pngHeader(10_000, 10_000, 8, 0), 1<<20); err != nil {
		t.Error(err)
	}
}

// fuzzDecode checks that whatever is read covers each cell by a fraction.
func fuzzDecode(t *testing.T, name string, data []byte, cells ...int) {
	s, err := Decode(name, data)
	if err != nil || bytes.HasPrefix(data, []byte("\x93NUMPY")) {
		return
	}
	if a, err := s.Cover(unit(cells...), Placement{}); err == nil && slices.ContainsFunc(a.Data, func(v float32) bool { return !(v >= 0 && v <= 1.0001) }) {
		t.Fatalf("the cover is %v", a.Data)
	}
}

func FuzzImage(f *testing.F) {
	for _, data := range samples(f) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) { fuzzDecode(t, "a.png", data, 8, 8) })
}
