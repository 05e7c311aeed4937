// Package footage reads the frames of a video, a GIF or numbered images onto a grid.
package footage

import (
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
func Read(ctx context.Context, path string, cells []int, most int) ([]*array.Array, error) {
	if len(cells) != 2 || slices.Min(cells) < 1 || most < 1 {
		return nil, errors.New("footage needs a 2D grid, and room for a frame")
	}
	source, err := open(ctx, path, cells)
	if err != nil {
		return nil, err
	}
	var frames []*array.Array
	for p, err := range source {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			return nil, err
		}
		if len(frames)*3*4*cells[0]*cells[1] > maxBytes {
			return nil, fmt.Errorf("%s: more than %d frames on this grid are past the limit of %d GB; use fewer steps or cells", path, len(frames), maxBytes>>30)
		}
		if frames = append(frames, p.Colors(p.Covering(cells))); len(frames) == most {
			break
		}
	}
	if len(frames) == 0 {
		return nil, fmt.Errorf("%s has no frames", path)
	}
	return frames, nil
}

func open(ctx context.Context, path string, cells []int) (pictures, error) {
	files, err := Files(path)
	if err != nil {
		return nil, err
	}
	if len(files) > 1 {
		return stills(files), nil
	}
	head, err := readHead(files[0])
	if err != nil {
		return nil, err
	}
	switch picture.Format(head) {
	case "":
		return video(ctx, files[0], cells), nil
	case "GIF":
		return animation(files[0]), nil
	}
	return stills(files), nil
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

func stills(files []string) pictures {
	return func(yield func(*picture.Picture, error) bool) {
		var firstWidth, firstHeight int
		for i, file := range files {
			p, err := readStill(file)
			if err == nil {
				width, height := p.Size()
				if i == 0 {
					firstWidth, firstHeight = width, height
				}
				// Frames of other proportions would be cropped differently, which looks like motion.
				if math.Abs(float64(width*firstHeight)/float64(height*firstWidth)-1) > 0.02 {
					err = fmt.Errorf("%s is %d×%d pixels, but %s is %d×%d; frames must have the same proportions", file, width, height, files[0], firstWidth, firstHeight)
				}
			}
			if !yield(p, err) || err != nil {
				return
			}
		}
	}
}

func readStill(path string) (*picture.Picture, error) {
	head, err := readHead(path)
	if err != nil {
		return nil, err
	}
	if picture.Format(head) == "" {
		return nil, fmt.Errorf("%s: %w; narrow the pattern so that it matches only the frames", path, picture.ErrUnknown)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	p, err := picture.Decode(data)
	return p, inFile(path, err)
}
