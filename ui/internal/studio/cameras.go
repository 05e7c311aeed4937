package studio

import (
	"context"
	"errors"
	"fmt"
	"image"
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/assets/footage"
	"backdraft/sim/scene"
	"backdraft/ui/internal/viewport"
)

// Camera is the scene's camera that the canvas looks through, or nil.
func (s *Studio) Camera() *scene.Camera {
	camera, _ := s.Scene().Camera(s.View.Eye.Shot)
	return camera
}

func (s *Studio) viewport(rect image.Rectangle) viewport.Viewport {
	on := viewport.Viewport{Rect: rect, Domain: s.Scene().Domain, Eye: s.View.Eye}
	if camera := s.Camera(); camera != nil {
		on.Shot = camera.At(on.Domain, s.Step)
	}
	return on
}

// NextCamera looks through each of the scene's cameras in turn, and after the last through none.
func (s *Studio) NextCamera() {
	cameras, name := s.Scene().Cameras, ""
	if len(cameras) == 0 {
		s.Say("This scene has no camera. In 3D, the Camera tab adds one.")
	}
	if next := slices.IndexFunc(cameras, func(c scene.Camera) bool { return c.Name == s.View.Eye.Shot }) + 1; next < len(cameras) {
		name = cameras[next].Name
	}
	s.View.Eye.LookThrough(name)
}

// AddCamera keeps the orbit's present view as a camera, and looks through it.
func (s *Studio) AddCamera() {
	d, size := s.Scene().Domain, s.ViewportAt(r2.Vec{}).Rect.Size()
	const width, height = 1920, 1080
	// The picture takes in all that the canvas does.
	p := s.View.Eye.Camera.Lens(d, size.X, size.Y).Pinhole()
	spread := p.Spread * max(width/(height*p.Aspect), 1)
	extent := d.Extent()
	_, _, depth := p.Project(r3.Vec{X: extent[0] / 2, Y: extent[1] / 2, Z: extent[2] / 2})
	point := func(v r3.Vec) []float64 {
		round := func(x float64) float64 { return math.Round(x/d.CellSize()*1e3) * d.CellSize() / 1e3 }
		return []float64{round(v.X), round(v.Y), round(v.Z)}
	}
	stance := scene.Stance{Eye: point(p.Eye), At: point(r3.Add(p.Eye, r3.Scale(depth, p.Forward)))}
	stance.FOV = math.Ceil(math.Atan(spread/2) * 360 / math.Pi)
	if math.Abs(p.Forward.Y) > 0.99 {
		stance.Up = []float64{p.Up.X, p.Up.Y, p.Up.Z}
	}
	s.addCamera(scene.Camera{Name: "shot", Stance: stance, Pixels: []int{width, height}})
}

// ImportCameras adds those of a glTF, and looks through the last.
func (s *Studio) ImportCameras(path string) {
	load(s, path, func(context.Context) ([]scene.Camera, error) { return scene.ReadCameras(path) }, func(cameras []scene.Camera) {
		for _, camera := range cameras {
			s.addCamera(camera)
		}
	})
}

// addCamera numbers a name that is taken.
func (s *Studio) addCamera(camera scene.Camera) {
	for n, stem := 2, camera.Name; slices.ContainsFunc(s.Scene().Cameras, func(c scene.Camera) bool { return c.Name == camera.Name }); n++ {
		camera.Name = fmt.Sprint(stem, n)
	}
	added := s.Edit("camera", func(edited *scene.Scene) error {
		edited.Cameras = append(edited.Cameras, camera)
		return nil
	})
	if added {
		s.View.Eye.LookThrough(camera.Name)
	}
}

// EditCamera changes the camera that is looked through. The goals that it sees follow a new name.
func (s *Studio) EditCamera(change func(*scene.Camera)) {
	was, name := s.View.Eye.Shot, ""
	changed := s.Edit("camera", func(edited *scene.Scene) error {
		camera, err := edited.Camera(was)
		if err != nil {
			return err
		}
		change(camera)
		name = camera.Name
		for _, view := range viewsFrom(edited, was) {
			*view = scene.View(name)
		}
		return nil
	})
	if changed {
		s.View.Eye.Shot = name
	}
}

// viewsFrom points to the view of each goal that a camera sees.
func viewsFrom(s *scene.Scene, camera string) (views []*scene.View) {
	for i := range s.Keyframes {
		views = append(views, &s.Keyframes[i].View)
	}
	for i := range s.Follows {
		views = append(views, &s.Follows[i].View)
	}
	return slices.DeleteFunc(views, func(view *scene.View) bool { return string(*view) != camera })
}

// DeleteCamera removes the one that is looked through.
func (s *Studio) DeleteCamera() {
	name := s.View.Eye.Shot
	s.Edit("deletion", func(edited *scene.Scene) error {
		if len(viewsFrom(edited, name)) > 0 {
			return errors.New("a goal is seen from this camera; give it another view first")
		}
		edited.Cameras = slices.DeleteFunc(edited.Cameras, func(c scene.Camera) bool { return c.Name == name })
		return nil
	})
}

// ImportPlate puts a video, an image or the numbered images that it is one of behind the camera that is looked through.
func (s *Studio) ImportPlate(path string) {
	load(s, path, func(ctx context.Context) (string, error) {
		if files, _ := footage.Files(sequenceOf(path)); len(files) > 1 && isStill(ctx, path) {
			path = sequenceOf(path)
		}
		if _, err := footage.Open(ctx, path, 1, footage.Even); err != nil {
			return "", err
		}
		return filepath.Abs(path)
	}, func(plate string) {
		s.EditCamera(func(c *scene.Camera) { c.Plate = plate })
	})
}
