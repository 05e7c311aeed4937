package export

import (
	"encoding/json"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"slices"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/sim/scene"
)

// maxSheetSide is the largest texture that game engines take as they come. It also bounds the memory, at 12 bytes a pixel.
const maxSheetSide = 8192

func sheetName(field solve.Field) string  { return string(field) + ".sheet.png" }
func motionName(field solve.Field) string { return string(field) + ".motion.png" }
func layoutName(field solve.Field) string { return string(field) + ".sheet.json" }

// layout is what FIELD.sheet.json holds.
type layout struct {
	Frames      int     `json:"frames"`
	Columns     int     `json:"columns"`
	Rows        int     `json:"rows"`
	FrameWidth  int     `json:"frame_width"`
	FrameHeight int     `json:"frame_height"`
	Width       int     `json:"width"`
	Height      int     `json:"height"`
	FPS         float64 `json:"fps"`
	Loop        bool    `json:"loop"`
	Steps       []int   `json:"steps"`
	// MotionScale is the pixels that a frame moves where the motion sheet is 1.
	MotionScale float64 `json:"motion_scale"`
}

// arrange has as many columns as rows, or one more, unless only another arrangement fits.
func arrange(frames, width, height int) layout {
	columns := int(math.Ceil(math.Sqrt(float64(frames))))
	mostColumns, mostRows := max(maxSheetSide/width, 1), max(maxSheetSide/height, 1)
	if mostColumns*mostRows >= frames {
		columns = min(max(columns, (frames+mostRows-1)/mostRows), mostColumns)
	}
	rows := (frames + columns - 1) / columns
	return layout{
		Frames: frames, Columns: columns, Rows: rows, FrameWidth: width, FrameHeight: height, Width: columns * width, Height: rows * height,
	}
}

func (l layout) fits() bool { return l.Width <= maxSheetSide && l.Height <= maxSheetSide }

func (p plan) checkSheet() error {
	if !slices.Contains(p.Formats, Flipbook) {
		return nil
	}
	width, height := p.SizeFor(p.scene)
	sheet := arrange(len(p.picked), width, height)
	if sheet.fits() {
		return nil
	}
	smaller := func(side int) int { return max(side*maxSheetSide/max(sheet.Width, sheet.Height), 1) }
	return scene.Inputf("%d frames of %d by %d make a sheet of %d by %d pixels, past the limit of %d a side; "+
		"use a size of %dx%d or less, or write fewer steps",
		sheet.Frames, width, height, sheet.Width, sheet.Height, maxSheetSide, smaller(width), smaller(height))
}

// flipbook gathers a field's frames on a sheet, in rows from the top left.
type flipbook struct {
	job    *job
	field  solve.Field
	layout layout
	sheet  *image.NRGBA
	motion motionSheet
}

func (b *flipbook) show(step int, picture *render.Layers) error {
	if b.sheet == nil {
		unwritten := func(step int) bool { return !b.job.writes(b.field, step) }
		b.layout = arrange(len(slices.DeleteFunc(slices.Clone(b.job.picked), unwritten)), picture.Width, picture.Height)
		b.sheet = image.NewNRGBA(image.Rect(0, 0, b.layout.Width, b.layout.Height))
		b.motion = motionSheet{Rectangle: b.sheet.Rect, moves: make([][2]float32, b.layout.Width*b.layout.Height)}
	}
	index := len(b.layout.Steps)
	b.layout.Steps = append(b.layout.Steps, step)
	corner := image.Pt(index%b.layout.Columns*picture.Width, index/b.layout.Columns*picture.Height)
	picture.Straight(b.sheet.SubImage(image.Rect(0, 0, picture.Width, picture.Height).Add(corner)).(*image.NRGBA))
	right, up := picture.Channels[render.MotionX], picture.Channels[render.MotionY]
	for pixel := range right {
		b.motion.moves[(corner.Y+pixel/picture.Width)*b.layout.Width+corner.X+pixel%picture.Width] = [2]float32{right[pixel], up[pixel]}
		b.motion.scale = max(b.motion.scale, math.Abs(float64(right[pixel])), math.Abs(float64(up[pixel])))
	}
	return nil
}

func (b *flipbook) finish() error {
	defer b.close()
	b.motion.scale = max(math.Ceil(b.motion.scale), 1)
	b.layout.Frames, b.layout.FPS, b.layout.Loop, b.layout.MotionScale = len(b.layout.Steps), b.job.FPS, b.job.Loop, b.motion.scale
	for name, sheet := range map[string]image.Image{sheetName(b.field): b.sheet, motionName(b.field): b.motion} {
		encoder := png.Encoder{CompressionLevel: png.BestSpeed}
		if err := b.job.folder.frame(name, func(w io.Writer) error { return encoder.Encode(w, sheet) }); err != nil {
			return err
		}
	}
	return b.job.folder.frame(layoutName(b.field), func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(b.layout)
	})
}

func (b *flipbook) close() { b.sheet, b.motion.moves = nil, nil }

// motionSheet is an image of 16 bits, whose red is the move to the right and whose green is the move up. A half is no move.
type motionSheet struct {
	image.Rectangle
	moves [][2]float32 // in pixels
	scale float64
}

func (motionSheet) ColorModel() color.Model { return color.RGBA64Model }
func (motionSheet) Opaque() bool            { return true }

func (m motionSheet) At(x, y int) color.Color {
	level := func(move float32) uint16 { return uint16(math.Round((float64(move)/m.scale + 1) / 2 * math.MaxUint16)) }
	move := m.moves[y*m.Dx()+x]
	return color.RGBA64{R: level(move[0]), G: level(move[1]), A: math.MaxUint16}
}
