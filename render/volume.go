package render

import (
	"errors"
	"image"
	"image/color"
	"slices"

	"golang.org/x/image/draw"
	"golang.org/x/image/math/f64"
	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/render/internal/ink"
	"backdraft/shaders/gpu"
)

// tileSide bounds the length of a dispatch, and lets the same two fields serve an image of any size.
const tileSide = 256

// Volume draws 3D pictures by marching rays on a device. It belongs to that device's goroutine.
type Volume struct {
	dev    *gpu.Device
	cells  []int
	pixels []float32
}

// NewVolume returns a renderer. Between pictures it holds only idle fields of the device's pool.
func NewVolume(dev *gpu.Device) *Volume { return &Volume{dev: dev} }

// Close frees the pool's idle fields.
func (v *Volume) Close() { v.dev.Trim() }

// Draw paints a 3D picture over the whole of dst, and returns the range that it used. Smoke is a
// cloud that shadows itself. Another field is a cloud in its colour map, as dense as it is strong.
// The box's edges are drawn unless the picture is Transparent, or its look leaves them out.
func (v *Volume) Draw(dst *image.NRGBA, p Picture, camera Camera) (Range, error) {
	if p.Domain.Dim() != 3 {
		return Range{}, errFlat
	}
	return v.DrawThrough(dst, p, camera.Lens(p.Domain, dst.Rect.Dx(), dst.Rect.Dy()))
}

var errFlat = errors.New("only a 3D domain can be drawn as a volume")

// DrawThrough is Draw for a lens of dst's size.
func (v *Volume) DrawThrough(dst *image.NRGBA, p Picture, lens Lens) (Range, error) {
	if p.Domain.Dim() != 3 {
		return Range{}, errFlat
	}
	if dst.Rect.Empty() {
		return p.Range, nil
	}
	s := v.newStage(p, lens)
	defer s.release()
	s.addAll()

	_, backdrop := Colors(p.Look)
	if p.Transparent {
		backdrop = color.NRGBA{}
	}
	ink.Fill(dst, backdrop)
	if p.Plate != nil {
		lens.drawPlate(dst, p.Plate)
	}
	edges := !p.Transparent && *p.Look.WithDefaults().Edges
	if edges {
		lens.drawEdges(dst, backdrop, false)
	}
	v.trace(s, s.passes, func(x, y int, c []float32) {
		straight := color.NRGBA{R: level(c[0] / c[3]), G: level(c[1] / c[3]), B: level(c[2] / c[3]), A: 255}
		ink.Paint(dst.Pix[dst.PixOffset(dst.Rect.Min.X+x, dst.Rect.Min.Y+y):], straight, level(c[3]))
	})
	if edges {
		lens.drawEdges(dst, backdrop, true)
	}
	if p.Legend {
		drawLegend(dst, p, s.used)
	}
	return s.used, v.dev.Err()
}

// trace runs some passes over each tile, and gives the premultiplied colour of each pixel that is not clear.
func (v *Volume) trace(s *stage, passes []pass, visit func(x, y int, color []float32)) {
	picture, depth := s.field([]int{tileSide, tileSide}, 4).Clear(), s.field([]int{tileSide, tileSide}, 1).Clear()
	box := s.lens.boxOnScreen().Intersect(image.Rect(0, 0, int(s.lens.width), int(s.lens.height)))
	for top := box.Min.Y; top < box.Max.Y; top += tileSide {
		for left := box.Min.X; left < box.Max.X; left += tileSide {
			tile := image.Rect(left, top, left+tileSide, top+tileSide).Intersect(box)
			rays := append(s.lens.rays(tile.Min), gpu.InOut("picture", picture), gpu.InOut("depth", depth))
			for _, pass := range passes {
				v.dev.Run(pass.kernel, pass.defines, []int{tile.Dx(), tile.Dy()}, slices.Concat(rays, pass.args)...)
			}
			v.pixels = picture.DownloadTo(v.pixels)
			for y := range tile.Dy() {
				for x := range tile.Dx() {
					if c := v.pixels[4*(y*tileSide+x):][:4]; c[3] > 0 {
						visit(left+x, top+y, c)
					}
				}
			}
		}
	}
}

// drawPlate stretches an image over the camera's frame.
func (l Lens) drawPlate(dst, plate *image.NRGBA) {
	scale := l.frame.Size()
	scale.X, scale.Y = scale.X/float64(plate.Rect.Dx()), scale.Y/float64(plate.Rect.Dy())
	place := f64.Aff3{scale.X, 0, l.frame.Min.X + float64(dst.Rect.Min.X), 0, scale.Y, l.frame.Min.Y + float64(dst.Rect.Min.Y)}
	// Both are opaque, and so the same as RGBA, for which there is a fast path.
	draw.ApproxBiLinear.Transform((*image.RGBA)(dst), place, (*image.RGBA)(plate), plate.Rect, draw.Src, nil)
}

// rays describes the rays of the tile that starts at a pixel.
func (l Lens) rays(corner image.Point) []gpu.Arg {
	return []gpu.Arg{
		vector("eye", l.eye), vector("extent", l.extent),
		vector("firstRay", l.through(float64(corner.X)+0.5, float64(corner.Y)+0.5)),
		vector("rayRight", l.right), vector("rayDown", r3.Scale(-1, l.up)),
	}
}

func vector(name string, v r3.Vec) gpu.Arg { return gpu.Float(name, v.X, v.Y, v.Z) }

// corner projects one of the box's corners, whose bits say which end of each axis it is at.
func (l Lens) corner(bits int) (at ink.Point, visible bool) {
	point := list(l.extent)
	for axis := range point {
		point[axis] *= float64(bits >> axis & 1)
	}
	x, y, scale := l.Project(point)
	return ink.Point{X: x, Y: y}, scale > 0
}

func (l Lens) boxOnScreen() image.Rectangle {
	var r image.Rectangle
	for bits := range 8 {
		at, visible := l.corner(bits)
		if !visible {
			return image.Rect(0, 0, int(l.width), int(l.height))
		}
		x, y := int(min(max(at.X, 0), l.width)), int(min(max(at.Y, 0), l.height))
		r = r.Union(image.Rect(x, y, x+1, y+1))
	}
	return r
}

// drawEdges draws the edges of the box's faces that are turned to the eye, or else the others.
func (l Lens) drawEdges(dst *image.NRGBA, backdrop color.NRGBA, near bool) {
	pen := ink.NewPen(dst, max(1, min(l.width, l.height)/600))
	eye, extent := list(l.eye), list(l.extent)
	for bits := range 8 {
		for axis := range 3 {
			faces := func(side int) bool {
				if bits>>side&1 == 1 {
					return eye[side] > extent[side]
				}
				return eye[side] < 0
			}
			from, seen := l.corner(bits)
			to, alsoSeen := l.corner(bits | 1<<axis)
			if bits>>axis&1 == 0 && seen && alsoSeen && near == (faces((axis+1)%3) || faces((axis+2)%3)) {
				pen.Line(from, to, 1)
			}
		}
	}
	line := contrast(backdrop)
	if line.A = 36; near {
		line.A = 64
	}
	pen.Paint(line)
}
