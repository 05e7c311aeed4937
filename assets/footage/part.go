package footage

import (
	"context"
	"fmt"
	"image"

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
