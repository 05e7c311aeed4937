package scene

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/assets/array"
	"backdraft/assets/shape"
)

// Screen is the part of a camera's picture that the box fills, in pixels that are as large as a grid's cells at the box's middle.
// A silhouette from that camera is drawn and compared on it. Row 0 is at the bottom.
type Screen struct {
	Pixels [2]int

	camera   Pinhole
	cells    []int
	cellSize float64
	corner   r2.Vec  // the lower left, as a place in the picture
	pitch    float64 // a pixel's side there
	depth    float64 // at which lengths are measured
}

// Screen returns that of a keyframe on a grid, or nil unless its view is a camera's.
func (s *Scene) Screen(k Keyframe, cells []int) *Screen {
	camera, _ := s.Camera(string(k.View))
	if camera == nil {
		return nil
	}
	d := s.Domain
	p, extent := camera.At(d, k.Step), asVector(d.Extent())
	_, _, depth := p.Project(r3.Scale(0.5, extent))
	screen := &Screen{camera: p, cells: cells, cellSize: d.Width / float64(cells[0]), depth: max(depth, r3.Norm(extent)/4)}
	part := p.partFilledBy(d)
	size := part.Size()
	// A wide lens inside the box would otherwise have pixels without end.
	screen.pitch = max(screen.cellSize/(screen.depth*p.Spread), max(size.X, size.Y)/float64(2*slices.Max(cells)))
	screen.Pixels = [2]int{max(int(math.Round(size.X/screen.pitch)), minCells), max(int(math.Round(size.Y/screen.pitch)), minCells)}
	screen.corner = r2.Sub(part.Center(), r2.Scale(screen.pitch/2, r2.Vec{X: float64(screen.Pixels[0]), Y: float64(screen.Pixels[1])}))
	return screen
}

// partFilledBy bounds the places in the picture that show a domain.
func (p Pinhole) partFilledBy(d Domain) r2.Box {
	half := r2.Vec{X: 0.5, Y: 0.5 / p.Aspect}
	part := r2.Box{Min: half, Max: r2.Scale(-1, half)}
	for _, corner := range d.corners() {
		x, y, depth := p.Project(corner)
		if !(depth > 0) {
			return r2.Box{Min: r2.Scale(-1, half), Max: half}
		}
		x, y = min(max(x, -half.X), half.X), min(max(y, -half.Y), half.Y)
		part = r2.Box{Min: r2.Vec{X: min(part.Min.X, x), Y: min(part.Min.Y, y)}, Max: r2.Vec{X: max(part.Max.X, x), Y: max(part.Max.Y, y)}}
	}
	return part
}

// PixelSize is a pixel's side in world units, at the box's middle.
func (s *Screen) PixelSize() float64 { return s.pitch * s.depth * s.camera.Spread }

// place is in pixels from the lower left corner.
func (s *Screen) place(point r3.Vec) (x, y, depth float64) {
	x, y, depth = s.camera.Project(point)
	return (x - s.corner.X) / s.pitch, (y - s.corner.Y) / s.pitch, depth
}

func (s *Screen) center(cell int) r3.Vec {
	x, y, z := cell%s.cells[0], cell/s.cells[0]%s.cells[1], cell/(s.cells[0]*s.cells[1])
	return r3.Scale(s.cellSize, r3.Vec{X: float64(x) + 0.5, Y: float64(y) + 0.5, Z: float64(z) + 0.5})
}

// Depth is how far along the line of sight a cell's centre lies.
func (s *Screen) Depth(cell int) float64 {
	_, _, depth := s.camera.Project(s.center(cell))
	return depth
}

// Sample is a place on a ray: the cells around it, and their shares in the value there.
type Sample struct {
	Cells  [8]int
	Shares [8]float32
	Length float32 // of the ray that it stands for, in cells
}

// Value interpolates some values on the cells.
func (s *Sample) Value(values []float32) (sum float32) {
	for i, cell := range s.Cells {
		sum += s.Shares[i] * values[cell]
	}
	return sum
}

// Trace visits places about a cell apart, along each pixel's ray through the box.
func (s *Screen) Trace(visit func(pixel int, sample *Sample)) {
	eye := [3]float64{s.camera.Eye.X / s.cellSize, s.camera.Eye.Y / s.cellSize, s.camera.Eye.Z / s.cellSize}
	var sample Sample
	for pixel := range s.Pixels[0] * s.Pixels[1] {
		x, y := float64(pixel%s.Pixels[0])+0.5, float64(pixel/s.Pixels[0])+0.5
		way := r3.Unit(s.camera.Through(s.corner.X+x*s.pitch, s.corner.Y+y*s.pitch))
		heading, enter, leave := [3]float64{way.X, way.Y, way.Z}, 0.0, math.Inf(1)
		for axis, n := range s.cells {
			a, b := -eye[axis]/heading[axis], (float64(n)-eye[axis])/heading[axis]
			enter, leave = max(enter, min(a, b)), min(leave, max(a, b))
		}
		count := math.Ceil(leave - enter)
		for i := 0.5; i < count; i++ {
			along := enter + i*(leave-enter)/count
			sample.Cells[0], sample.Shares[0], sample.Length = 0, 1, float32((leave-enter)/count)
			stride := 1
			for axis, n := range s.cells {
				at := min(max(eye[axis]+along*heading[axis]-0.5, 0), float64(n-1))
				low := min(int(at), n-2)
				for c := range 1 << axis {
					upper := c + 1<<axis
					sample.Cells[upper], sample.Shares[upper] = sample.Cells[c]+(low+1)*stride, sample.Shares[c]*float32(at-float64(low))
					sample.Cells[c], sample.Shares[c] = sample.Cells[c]+low*stride, sample.Shares[c]-sample.Shares[upper]
				}
				stride *= n
			}
			visit(pixel, &sample)
		}
	}
}

// picture is View.picture for a camera. An image or text faces it, upright, at the place and of the size that it has in the box.
func (s *Screen) picture(target *Shape, d Domain, g shape.Grid) (*Shape, shape.Grid, error) {
	plane := shape.Grid{Cells: s.Pixels[:], CellSize: s.PixelSize()}
	if !target.flat(d) {
		cover, err := target.on(g)
		if err != nil {
			return nil, plane, err
		}
		outline, values := array.OnCells(plane.Cells, 1), cover.Data
		s.Trace(func(pixel int, sample *Sample) { outline.Data[pixel] = max(outline.Data[pixel], sample.Value(values)) })
		return Painted(outline), plane, nil
	}
	flat := *target
	if err := flat.Scale(d, 1); err != nil { // which spells out its centre and its size
		return nil, plane, err
	}
	x, y, depth := s.place(asVector(flat.Center))
	if !(depth > 0) {
		return nil, plane, Inputf("its center is behind the camera; move it in front")
	}
	flat.Center, flat.Size, flat.Depth = []float64{x * plane.CellSize, y * plane.CellSize}, flat.Size*s.depth/depth, 0
	if len(flat.Rotate) == 3 {
		flat.Rotate = flat.Rotate[2:]
	}
	return &flat, plane, nil
}

// drawOut gives each cell the value of the picture where it is seen.
func (s *Screen) drawOut(picture *array.Array) *array.Array {
	width, height := s.Pixels[0], s.Pixels[1]
	channels := len(picture.Data) / (width * height)
	cone := array.OnCells(s.cells, channels)
	for cell := range len(cone.Data) / channels {
		x, y, depth := s.place(s.center(cell))
		left, bottom := math.Floor(x-0.5), math.Floor(y-0.5)
		for corner := 0; corner < 4 && depth > 0; corner++ {
			column, row := left+float64(corner%2), bottom+float64(corner/2)
			if column < 0 || row < 0 || column >= float64(width) || row >= float64(height) {
				continue
			}
			share := float32((1 - math.Abs(x-0.5-column)) * (1 - math.Abs(y-0.5-row)))
			for channel, v := range picture.Data[(int(row)*width+int(column))*channels:][:channels] {
				cone.Data[cell*channels+channel] += share * v
			}
		}
	}
	return cone
}

// keepSlab cuts a silhouette's cone down to a slab that faces the camera, about a point.
func (s *Screen) keepSlab(cone *array.Array, middle r3.Vec, thickness float64) {
	_, _, depth := s.camera.Project(middle)
	for cell, v := range cone.Data {
		inside := (thickness/2-math.Abs(s.Depth(cell)-depth))/s.cellSize + 0.5
		cone.Data[cell] = min(v, float32(max(inside, 0)))
	}
}

// checkView is for a goal that is seen at some steps.
func (c *checker) checkView(key string, view View, steps ...int) {
	if view == "" || view.Axis() >= 0 {
		return
	}
	views := []View{Front, SideView, Top}
	for _, camera := range c.Cameras {
		views = append(views, View(camera.Name))
	}
	oneOf(c, key, view, views)
	if camera, _ := c.Camera(string(view)); camera != nil {
		if blind := camera.Blind(c.Domain, steps); len(blind) > 0 {
			c.addf(key, "%s", camera.Miss(c.Domain, blind[0]))
		}
	}
}
