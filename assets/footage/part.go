package footage

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"math"

	"backdraft/assets/array"
	"backdraft/assets/internal/picture"
)

// Part picks some of a clip's frames, and a rectangle in each. The zero value is all of it.
type Part struct {
	First, Last int             // counted from 0 among the frames in the files; a Last of 0 is the end
	Crop        image.Rectangle // in pixels from the top left corner
}

// of yields the part of some pictures.
func (part Part) of(all pictures) pictures {
	return func(yield func(*picture.Picture, error) bool) {
		count := 0
		for p, err := range all {
			if count++; err == nil && count <= part.First {
				continue
			}
			if err == nil && !part.Crop.Empty() {
				p, err = p.Cropped(part.Crop)
			}
			if !yield(p, err) || err != nil || part.Last > 0 && count > part.Last {
				return
			}
		}
		if count > 0 && count <= max(part.First, part.Last) {
			yield(nil, fmt.Errorf("there is no frame %d: they count from 0, and the last is %d", max(part.First, part.Last), count-1))
		}
	}
}

// Shown returns the rectangle of the first frame that the clip shows, and the whole frame's size, in pixels.
func (c *Clip) Shown(ctx context.Context) (shown image.Rectangle, whole image.Point, err error) {
	for p, failed := range c.wholePictures(ctx, nil) {
		if err = failed; err == nil {
			whole.X, whole.Y = p.Size()
		}
		break
	}
	if shown = c.part.Crop; shown.Empty() {
		shown.Max = whole
	}
	return shown, whole, err
}

// Overlay lays an image over the whole frames, and returns its brightness in the part that is shown.
// That is indexed [y, x] with row 0 at the bottom, and has this many pixels.
func (c *Clip) Overlay(ctx context.Context, data []byte, width, height int) (*array.Array, error) {
	shown, whole, err := c.Shown(ctx)
	if err != nil {
		return nil, err
	}
	for p, err := range picture.All(bytes.NewReader(data), int64(len(data))) {
		if err != nil {
			return nil, err
		}
		w, h := p.Size()
		if math.Abs(float64(w*whole.Y)/float64(h*whole.X)-1) > 0.02 {
			return nil, fmt.Errorf("it is %d×%d pixels, and the frames are %d×%d; paint it over a whole frame, before any crop", w, h, whole.X, whole.Y)
		}
		grey := array.New(height, width)
		for i := range grey.Data {
			x := float64(shown.Min.X) + (float64(i%width)+0.5)*float64(shown.Dx())/float64(width)
			y := float64(whole.Y-shown.Max.Y) + (float64(i/width)+0.5)*float64(shown.Dy())/float64(height)
			grey.Data[i] = p.Grey(int(x*float64(w)/float64(whole.X)), int(y*float64(h)/float64(whole.Y)))
		}
		return grey, nil
	}
	return nil, picture.ErrUnknown
}
