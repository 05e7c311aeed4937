package picture

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/draw"
	"image/gif"
	"image/png"
	"io"
	"iter"

	printtiff "github.com/hhrutter/tiff"
	"github.com/jsummers/gobmp"
	"github.com/kovidgoyal/imaging/jpeg"
	"golang.org/x/image/bmp"
	"golang.org/x/image/tiff"
	"golang.org/x/image/webp"
)

const maxPixels = 100_000_000

// ErrUnknown says that the data is in none of the formats that Decode reads.
var ErrUnknown = errors.New("it is not a PNG, JPEG, GIF, TIFF, BMP, WebP, PGM or PPM image")

type decoder struct {
	config func(io.Reader) (image.Config, error)
	decode func(io.Reader) (image.Image, error)
}

// Format names the format of a file that starts with these bytes, or is empty if Decode does not read it.
func Format(head []byte) string {
	name, _ := decoders(head)
	return name
}

// decoders lists those to try, in order. The second ones add CMYK and JPEG to TIFF, and run lengths and 16 bits to BMP.
func decoders(data []byte) (format string, list []decoder) {
	at := func(offset int, magic string) bool {
		return len(data) >= offset && bytes.HasPrefix(data[offset:], []byte(magic))
	}
	switch {
	case at(0, "\x89PNG"):
		return "PNG", []decoder{{png.DecodeConfig, png.Decode}}
	case at(0, "\xff\xd8\xff"):
		return "JPEG", []decoder{{jpeg.DecodeConfig, jpeg.Decode}}
	case at(0, "GIF87a"), at(0, "GIF89a"):
		return "GIF", []decoder{{gif.DecodeConfig, gif.Decode}}
	case at(0, "II*\x00"), at(0, "MM\x00*"), isBigTIFF(data):
		return "TIFF", []decoder{{tiff.DecodeConfig, tiff.Decode}, {printtiff.DecodeConfig, printtiff.Decode}}
	case at(0, "BM") && at(15, "\x00\x00\x00"):
		return "BMP", []decoder{{bmp.DecodeConfig, bmp.Decode}, {gobmp.DecodeConfig, gobmp.Decode}}
	case at(0, "RIFF") && at(8, "WEBP"):
		return "WebP", []decoder{{webp.DecodeConfig, decodeWebP}}
	case netpbmMark.Match(data[:min(len(data), 64)]):
		return "Netpbm", []decoder{{netpbmConfig, decodeNetpbm}}
	}
	return "", nil
}

// CheckSize refuses a picture that is empty or past the limit.
func CheckSize(width, height int) error {
	if width < 1 || height < 1 {
		return fmt.Errorf("it is %d×%d pixels, so there is nothing in it", width, height)
	}
	if float64(width)*float64(height) > maxPixels {
		return fmt.Errorf("it is %d×%d pixels, past the limit of %d megapixels an image; scale it down", width, height, maxPixels/1_000_000)
	}
	return nil
}

// CheckHeader refuses an image whose first bytes show that it is past the limit. It is nil when unsure.
func CheckHeader(head []byte) error {
	if isBigTIFF(head) {
		return nil
	}
	if width, height, ok := declaredSize(head); ok {
		return CheckSize(width, height)
	}
	_, list := decoders(head)
	for _, d := range list {
		if config, err := guarded(d.config, head); err == nil {
			return CheckSize(config.Width, config.Height)
		}
	}
	return nil
}

// Decode reads an image, or the first frame of an animation.
func Decode(data []byte) (*Picture, error) {
	format, list := decoders(data)
	if format == "" {
		return nil, ErrUnknown
	}
	if isBigTIFF(data) {
		for first, err := range tiffPages(bytes.NewReader(data), int64(len(data))) {
			return first, err
		}
		return nil, errDamagedStack
	}
	if err := CheckHeader(data); err != nil {
		return nil, err
	}
	tags := exifOf(format, data)
	if format == "TIFF" && isRareTIFF(tags) {
		list = []decoder{rareTIFF(tags)}
	}
	var err error
	for _, d := range list {
		var img image.Image
		if img, err = d.read(data); err == nil {
			p := New(img)
			p.lossy = isLossy(format, img, tags)
			if orientation := tags.number(tagOrientation); orientation >= 1 && orientation <= 8 {
				p.orientation = orientation
			}
			return p, nil
		}
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, fmt.Errorf("this %s is cut short", format)
	}
	return nil, fmt.Errorf("this %s is damaged, or of a rare kind that is best saved as a PNG: %w", format, err)
}

// HasMore reports whether Decode leaves frames of an animation, or pages of a stack, unread.
func HasMore(data []byte) bool {
	switch Format(data) {
	case "GIF":
		return gifHasMore(data)
	case "PNG":
		start, _, _ := bytes.Cut(data, []byte("IDAT"))
		return bytes.Contains(start, []byte("\x00\x00\x00\x08acTL"))
	case "WebP":
		return len(data) > 20 && string(data[12:16]) == "VP8X" && data[20]&2 != 0 && bytes.Count(data, []byte("ANMF")) > 1
	case "TIFF", "Netpbm":
		count := 0
		for _, err := range All(bytes.NewReader(data), int64(len(data))) {
			count++
			if err != nil || count > 1 {
				return err == nil
			}
		}
	}
	return false
}

// All yields each image of a file: the pages of a TIFF, the images of a Netpbm stream, or else just one.
func All(file io.ReaderAt, size int64) iter.Seq2[*Picture, error] {
	stream := bufio.NewReader(io.NewSectionReader(file, 0, size))
	head, _ := stream.Peek(64) // A short file gives what it has.
	format := Format(head)
	if format == "TIFF" {
		return tiffPages(file, size)
	}
	return func(yield func(*Picture, error) bool) {
		for format == "Netpbm" {
			if p, err := ReadNetpbm(stream); errors.Is(err, io.EOF) || !yield(p, err) || err != nil {
				return
			}
		}
		if data, err := io.ReadAll(stream); err != nil {
			yield(nil, err)
		} else {
			yield(Decode(data))
		}
	}
}

func (d decoder) read(data []byte) (image.Image, error) {
	config, err := guarded(d.config, data)
	if err == nil {
		err = CheckSize(config.Width, config.Height)
	}
	if err != nil {
		return nil, err
	}
	img, err := guarded(d.decode, data)
	if err != nil {
		return nil, err
	}
	if indexed, ok := img.(*image.Paletted); ok {
		for len(indexed.Palette) < 256 { // A damaged file may use entries that it lacks.
			indexed.Palette = append(indexed.Palette, image.Black.C)
		}
	}
	// An animation's first frame may be smaller than its canvas.
	if whole := image.Rect(0, 0, config.Width, config.Height); img.Bounds() != whole {
		canvas := image.NewRGBA(whole)
		draw.Draw(canvas, whole, img, image.Point{}, draw.Src)
		img = canvas
	}
	return img, nil
}

// guarded turns a library's panic on a damaged file into an error.
func guarded[T any](read func(io.Reader) (T, error), data []byte) (result T, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	return read(bytes.NewReader(data))
}

func isLossy(format string, img image.Image, tags exif) bool {
	_, video := img.(videoRange)
	compression := tags.number(tagCompression)
	return format == "JPEG" || video || format == "TIFF" && (compression == 6 || compression == 7)
}
