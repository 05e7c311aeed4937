// Package footage reads the frames of a video, a GIF or numbered images onto a grid.
package footage

import (
	"context"
	"errors"
	"fmt"
	"os"

	"backdraft/assets/array"
	"backdraft/assets/internal/picture"
)

// Read returns the first frames of a video, a GIF or the files that Files lists, and no more than
// most. Each is cropped to cover the cells along x and y, and is indexed [y, x, 3] from 0 to 1.
func Read(ctx context.Context, path string, cells []int, most int) ([]*array.Array, error) {
	if len(cells) != 2 {
		return nil, errors.New("footage needs a 2D domain")
	}
	files, err := Files(path)
	if err != nil {
		return nil, err
	}
	var frames []*array.Array
	for _, file := range files[:min(most, len(files))] {
		data, err := os.ReadFile(file)
		if err != nil {
			return nil, err
		}
		p, err := picture.Decode(data)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
		frames = append(frames, p.Colors(p.Covering(cells)))
	}
	return frames, ctx.Err()
}
