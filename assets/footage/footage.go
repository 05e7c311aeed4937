// Package footage reads the frames of a video, a GIF, a TIFF stack or numbered images, with their times.
package footage

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"os"
	"slices"

	"backdraft/assets/array"
	"backdraft/assets/internal/picture"
)

const (
	headBytes = 64 << 10
	maxBytes  = 8 << 30 // of all the frames on the grid
)

// pictures yields frames until the first error. Each is good only until the next.
type pictures = iter.Seq2[*picture.Picture, error]

// Read returns the first frames, and no more than most, of a video, a GIF or the images that Files
// lists. Each is cropped to cover the cells along x and y, and is indexed [y, x, 3] from 0 to 1.
// Files are known by content. Only a video needs the ffmpeg program.
// Every frame counts once, whatever its time: Open tells those.
func Read(ctx context.Context, path string, cells []int, most int) ([]*array.Array, error) {
	clip, err := Open(ctx, path, most, Even)
	if err != nil {
		return nil, err
	}
	return clip.On(ctx, cells, most)
}

// On returns the Colors of the clip's first frames, and no more than most.
func (c *Clip) On(ctx context.Context, cells []int, most int) (frames []*array.Array, err error) {
	if len(cells) != 2 || slices.Min(cells) < 1 || most < 1 {
		return nil, errors.New("footage needs a 2D grid, and room for a frame")
	}
	for frame, err := range c.Frames(ctx, cells) {
		if err != nil {
			return nil, err
		}
		if err := c.fits(len(frames), cells); err != nil {
			return nil, err
		}
		if frames = append(frames, frame.Colors(cells)); len(frames) == most {
			break
		}
	}
	return frames, nil
}

func (c *Clip) fits(frames int, cells []int) error {
	if most := maxBytes / (3 * 4 * cells[0] * cells[1]); frames > most {
		return fmt.Errorf("%s: more than %d frames on this grid are past the limit of %d GB; use fewer steps or cells", c.files[0], most, maxBytes>>30)
	}
	return nil
}

// readHead also refuses an image that is too large, before the rest is read.
func readHead(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	head, err := io.ReadAll(io.LimitReader(file, headBytes))
	if err != nil {
		return nil, err
	}
	if len(head) == 0 {
		return nil, fmt.Errorf("%s is empty", path)
	}
	return head, inFile(path, picture.CheckHeader(head))
}

func inFile(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", path, err)
}

func inOneFile(path string, all pictures) pictures {
	return func(yield func(*picture.Picture, error) bool) {
		for p, err := range all {
			if !yield(p, inFile(path, err)) {
				return
			}
		}
	}
}

// stills yields the images of some files in turn. A TIFF or a PGM may hold several.
func stills(files []string) pictures {
	return func(yield func(*picture.Picture, error) bool) {
		var firstWidth, firstHeight int
		for _, file := range files {
			for p, err := range pages(file) {
				if err != nil {
					yield(nil, err)
					return
				}
				width, height := p.Size()
				firstWidth, firstHeight = cmp.Or(firstWidth, width), cmp.Or(firstHeight, height)
				// Frames of other proportions would be cropped differently, which looks like motion.
				if math.Abs(float64(width*firstHeight)/float64(height*firstWidth)-1) > 0.02 {
					err = fmt.Errorf("%s is %d×%d pixels, but %s is %d×%d; frames must have the same proportions", file, width, height, files[0], firstWidth, firstHeight)
				}
				if !yield(p, err) || err != nil {
					return
				}
			}
		}
	}
}

func pages(path string) pictures {
	return func(yield func(*picture.Picture, error) bool) {
		if err := showPages(path, func(p *picture.Picture) bool { return yield(p, nil) }); err != nil {
			yield(nil, err)
		}
	}
}

func showPages(path string, show func(*picture.Picture) bool) error {
	head, err := readHead(path)
	if err != nil {
		return err
	}
	if picture.Format(head) == "" {
		return fmt.Errorf("%s: %w; narrow the pattern so that it matches only the frames", path, picture.ErrUnknown)
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	for p, err := range picture.All(file, info.Size()) {
		if err != nil || !show(p) {
			return inFile(path, err)
		}
	}
	return nil
}
