package picture

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/draw"
	"image/gif"
	"image/png"
	"io"

	"github.com/kovidgoyal/imaging/jpeg"
	"golang.org/x/image/bmp"
	"golang.org/x/image/tiff"
	"golang.org/x/image/webp"
)

// MaxPixels is the most that an image or a frame may have.
const MaxPixels = 100_000_000

// ErrUnknown says that the data is in none of the formats that Decode reads.
var ErrUnknown = errors.New("it is not a PNG, JPEG, GIF, TIFF, BMP or WebP image")

type format struct {
	name   string
	config func(io.Reader) (image.Config, error)
	decode func(io.Reader) (image.Image, error)
}

func formatOf(data []byte) (format, bool) {
	at := func(offset int, magic string) bool {
		return len(data) >= offset && bytes.HasPrefix(data[offset:], []byte(magic))
	}
	switch {
	case at(0, "\x89PNG"):
		return format{"PNG", png.DecodeConfig, png.Decode}, true
	case at(0, "\xff\xd8\xff"):
		return format{"JPEG", jpeg.DecodeConfig, jpeg.Decode}, true
	case at(0, "GIF87a"), at(0, "GIF89a"):
		return format{"GIF", gif.DecodeConfig, gif.Decode}, true
	case at(0, "II*\x00"), at(0, "MM\x00*"):
		return format{"TIFF", tiff.DecodeConfig, tiff.Decode}, true
	case at(0, "BM") && at(15, "\x00\x00\x00"):
		return format{"BMP", bmp.DecodeConfig, bmp.Decode}, true
	case at(0, "RIFF") && at(8, "WEBP"):
		return format{"WebP", webp.DecodeConfig, webp.Decode}, true
	}
	return format{}, false
}

// CheckSize refuses a picture that is empty or past the limit.
func CheckSize(width, height int) error {
	if width < 1 || height < 1 {
		return fmt.Errorf("it is %d×%d pixels, so there is nothing in it", width, height)
	}
	if float64(width)*float64(height) > MaxPixels {
		return fmt.Errorf("it is %d×%d pixels, past the limit of %d megapixels an image; scale it down", width, height, MaxPixels/1_000_000)
	}
	return nil
}

// Decode reads an image, or the first frame of an animation.
func Decode(data []byte) (*Picture, error) {
	f, ok := formatOf(data)
	if !ok {
		return nil, ErrUnknown
	}
	config, err := f.config(bytes.NewReader(data))
	if err != nil {
		return nil, fmt.Errorf("this %s cannot be read: %w", f.name, err)
	}
	if err := CheckSize(config.Width, config.Height); err != nil {
		return nil, err
	}
	img, err := f.decode(bytes.NewReader(data))
	if err != nil {
		return nil, fmt.Errorf("this %s cannot be read: %w", f.name, err)
	}
	if whole := image.Rect(0, 0, config.Width, config.Height); img.Bounds() != whole {
		canvas := image.NewRGBA(whole)
		draw.Draw(canvas, whole, img, image.Point{}, draw.Src)
		img = canvas
	}
	p := New(img)
	p.lossy = f.name == "JPEG"
	return p, nil
}
