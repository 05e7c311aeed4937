package render

// View is the rectangle of the world that an image shows. Its pixels count from the top left
// corner, so that the first one's centre is (0.5, 0.5).
type View struct{ Left, Bottom, Right, Top float64 }

// Fit returns the view that centres the whole of the picture's plane in an image, with square pixels.
func (p Picture) Fit(width, height int) View {
	w, h := p.Sides()
	pixel := max(w/float64(width), h/float64(height))
	halfWidth, halfHeight := pixel*float64(width)/2, pixel*float64(height)/2
	return View{w/2 - halfWidth, h/2 - halfHeight, w/2 + halfWidth, h/2 + halfHeight}
}

// World returns the place in the world of a place in an image of this size.
func (v View) World(px, py float64, width, height int) (x, y float64) {
	return lerp(v.Left, v.Right, px/float64(width)), lerp(v.Top, v.Bottom, py/float64(height))
}

// Pixel is the inverse of World.
func (v View) Pixel(x, y float64, width, height int) (px, py float64) {
	return (x - v.Left) / (v.Right - v.Left) * float64(width), (v.Top - y) / (v.Top - v.Bottom) * float64(height)
}

// Zoom magnifies by a factor, and keeps one place in the world where it is in the image.
func (v View) Zoom(factor, x, y float64) View {
	return View{x + (v.Left-x)/factor, y + (v.Bottom-y)/factor, x + (v.Right-x)/factor, y + (v.Top-y)/factor}
}

// Pan moves the rectangle through the world.
func (v View) Pan(dx, dy float64) View {
	return View{v.Left + dx, v.Bottom + dy, v.Right + dx, v.Top + dy}
}
