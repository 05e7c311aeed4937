package shape

import (
	"errors"

	"backdraft/assets/internal/mesh"
)

// Camera is one of a glTF's cameras, in the file's own coordinates.
type Camera struct {
	Name   string
	Fov    float64 // degrees from the picture's bottom to its top; 0 if it is orthographic
	Height float64 // of an orthographic picture
	Aspect float64 // the picture's width over its height; 0 if the file leaves that open
	Moves  bool
	// Pose returns the rows of the camera-to-world matrix at a time in seconds. The camera looks down its −z, with its y up.
	Pose func(seconds float64) [4][4]float64
}

// ReadCameras returns a glTF's cameras, of which there is at least one. They move by the animation that is named,
// or with none by those that its meshes would play. Errors start with the name.
func ReadCameras(name string, data []byte, animation string) ([]Camera, error) {
	a, err := mesh.ReadAnimation(data, animation)
	if err != nil {
		return nil, inFile(name, err)
	}
	found, err := a.Cameras()
	if err == nil && len(found) == 0 {
		err = errors.New("it has no camera; export it with its cameras")
	}
	var cameras []Camera
	for _, c := range found {
		cameras = append(cameras, Camera{c.Name, c.Fov, c.Height, c.Aspect, c.Moves, c.Pose})
	}
	return cameras, inFile(name, err)
}
