package footage

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"slices"

	"backdraft/assets/array"
	"backdraft/assets/internal/picture"
)

// Overlay lays an image over the whole frames, and returns its brightness in the part that is shown.
// That is indexed [y, x] with row 0 at the bottom, and has this many pixels.
func (c *Clip) Overlay(ctx context.Context, data []byte, width, height int) (*array.Array, error) {
	p, err := firstPicture(data)
	if err != nil {
		return nil, err
	}
	return c.lay(ctx, valuesOf(p, p.Grey), width, height)
}

// Mask is Overlay for a mask, and is 1 where that is marked and 0 elsewhere. On a clear layer the paint is marked,
// whatever its colour. Otherwise the bright part is. An array has its top row first, as an image does.
func (c *Clip) Mask(ctx context.Context, data []byte, layout array.Layout, width, height int) (*array.Array, error) {
	marks, err := readMarks(data, layout)
	if err != nil {
		return nil, err
	}
	// An image of zeros and ones, as NumPy's users save them, looks black.
	half := slices.Max(marks.Data) / 2
	for i, mark := range marks.Data {
		marks.Data[i] = 0
		if mark > half {
			marks.Data[i] = 1
		}
	}
	return c.lay(ctx, marks, width, height)
}

// Fits reports whether a mask has a value for each pixel of a whole frame, or of the crop.
func (c *Clip) Fits(ctx context.Context, data []byte, layout array.Layout) bool {
	marks, err := readMarks(data, layout)
	if err != nil {
		return false
	}
	shown, whole, _ := c.Shown(ctx) // Whatever needs the frames reports an error.
	return slices.Equal(marks.Shape, []int{whole.Y, whole.X}) || slices.Equal(marks.Shape, []int{shown.Dy(), shown.Dx()})
}

func firstPicture(data []byte) (*picture.Picture, error) {
	for p, err := range picture.All(bytes.NewReader(data), int64(len(data))) {
		return p, err
	}
	return nil, picture.ErrUnknown
}

func readMarks(data []byte, layout array.Layout) (*array.Array, error) {
	if !array.Holds(data) {
		p, err := firstPicture(data)
		if err != nil {
			return nil, err
		}
		return marksOf(p), nil
	}
	a, _, err := array.ReadLone(data)
	if err != nil {
		return nil, err
	}
	a = a.Squeezed(2)
	if len(a.Shape) != 2 || len(a.Data) == 0 {
		return nil, fmt.Errorf("its size is %v, and a mask has rows and columns", a.Shape)
	}
	if layout.XFirst() {
		a = a.Reversed(2)
	}
	rows := slices.Collect(slices.Chunk(a.Data, a.Shape[1]))
	slices.Reverse(rows)
	return &array.Array{Shape: a.Shape, Data: slices.Concat(rows...)}, nil
}

func marksOf(p *picture.Picture) *array.Array {
	grey := valuesOf(p, p.Grey)
	opacity := valuesOf(p, func(x, y int) float32 { return float32(p.At(x, y).A) / math.MaxUint16 })
	half, bare := slices.Max(opacity.Data)/2, 0
	darkest, brightest := float32(1), float32(0)
	for i, alpha := range opacity.Data {
		if alpha <= half {
			bare++
		} else {
			darkest, brightest = min(darkest, grey.Data[i]/alpha), max(brightest, grey.Data[i]/alpha)
		}
	}
	// White on black with a few clear pixels, as at a turned picture's corners, is no clear layer.
	if 2*bare > len(grey.Data) || bare > 0 && brightest-darkest < 0.5 {
		return opacity
	}
	return grey
}

func valuesOf(p *picture.Picture, value func(x, y int) float32) *array.Array {
	width, height := p.Size()
	values := array.New(height, width)
	for i := range values.Data {
		values.Data[i] = value(i%width, i/width)
	}
	return values
}

// lay samples values that cover a whole frame, or that have just the crop's size, in the part that is shown.
func (c *Clip) lay(ctx context.Context, values *array.Array, width, height int) (*array.Array, error) {
	shown, whole, err := c.Shown(ctx)
	if err != nil {
		return nil, err
	}
	w, h := values.Shape[1], values.Shape[0]
	if w == shown.Dx() && h == shown.Dy() {
		shown, whole = shown.Sub(shown.Min), shown.Size()
	}
	if math.Abs(float64(w*whole.Y)/float64(h*whole.X)-1) > 0.02 {
		return nil, fmt.Errorf("it is %d×%d pixels, and the frames are %d×%d; paint it over a whole frame, before any crop",
			w, h, whole.X, whole.Y)
	}
	laid := array.New(height, width)
	for i := range laid.Data {
		x := float64(shown.Min.X) + (float64(i%width)+0.5)*float64(shown.Dx())/float64(width)
		y := float64(whole.Y-shown.Max.Y) + (float64(i/width)+0.5)*float64(shown.Dy())/float64(height)
		laid.Data[i] = values.Data[int(y*float64(h)/float64(whole.Y))*w+int(x*float64(w)/float64(whole.X))]
	}
	return laid, nil
}
