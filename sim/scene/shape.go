package scene

// Shape is a region, or with Color a picture.
type Shape struct {
	Color bool
}
