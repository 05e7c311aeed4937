package scene

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/assets/shape"
)

// ReadCameras returns the perspective cameras of a glTF, under the file's names for them.
func ReadCameras(path string) (cameras []Camera, err error) {
	data, err := folder{}.readShape(path)
	if err != nil {
		return nil, &InputError{Err: err}
	}
	file := newContent(path, data)
	all, err := file.camerasOf("")
	if err != nil {
		return nil, &InputError{Err: err}
	}
	for _, c := range all {
		if c.Fov > 0 {
			cameras = append(cameras, Camera{Name: cmp.Or(c.Name, "shot"), Node: c.Name, File: path, file: file})
		}
	}
	if cameras == nil {
		return nil, Inputf("%s has only orthographic cameras; export it with a perspective one", path)
	}
	return cameras, nil
}

func (c *content) camerasOf(animation string) ([]shape.Camera, error) {
	return c.cameras.get(shape.Reading{Animation: animation}, func() ([]shape.Camera, error) {
		return shape.ReadCameras(c.name, c.data, animation)
	})
}

// inFile returns the file's camera that this one means. It is zero for one that is typed in.
func (c *Camera) inFile() (shape.Camera, error) {
	if c.File == "" {
		return shape.Camera{}, nil
	}
	if c.file == nil {
		return shape.Camera{}, errors.New(c.File + " was never read; make the camera with ReadCameras")
	}
	all, err := c.file.camerasOf(c.Animation)
	if err != nil {
		return shape.Camera{}, err
	}
	var names []string
	for _, each := range all {
		names = append(names, each.Name)
	}
	index := slices.Index(names, cmp.Or(c.Node, c.Name))
	switch {
	case index < 0 && (c.Node != "" || len(all) > 1):
		return shape.Camera{}, fmt.Errorf("%s has no camera called %q; set node to one of %s",
			c.File, brief(cmp.Or(c.Node, c.Name)), brief(`"`+strings.Join(names, `", "`)+`"`))
	case all[max(index, 0)].Fov == 0:
		return shape.Camera{}, fmt.Errorf("the camera in %s is orthographic; export a perspective one", c.File)
	}
	return all[max(index, 0)], nil
}

// filmedAt keeps the width of the file's own picture, whatever the camera's proportions are.
func (c *Camera) filmedAt(filmed shape.Camera, time, aspect float64) Pinhole {
	p := posed(filmed.Pose(time - c.Start))
	p.Eye, p.Spread = r3.Scale(cmp.Or(c.Scale, 1), p.Eye), spreadOf(filmed.Fov)*cmp.Or(filmed.Aspect, aspect)
	if c.Stance.FOV != 0 {
		p.Spread = spreadOf(c.Stance.FOV)
	}
	if c.Stance.Shift != nil {
		p.Shift = *c.Stance.Shift
	}
	return p
}

func (c *Camera) checkFile(to *checker, path string) {
	if s := c.Stance; s.Eye != nil || s.At != nil || s.Up != nil || s.Pose != nil || c.Track != nil {
		to.addf(path+".file", "already says where the camera is and looks; leave out eye, at, up, pose and track, or the file")
	}
	_, err := c.inFile()
	to.add(path+".file", err)
}

// warnOfUnusedCameras names a set whose camera the scene has left behind.
func warnOfUnusedCameras(s *Scene) []string {
	for i, o := range s.Obstacles {
		if len(s.Cameras) > 0 || s.Domain.Dim() == 2 || o.file == nil || !isGLTF(o.File) {
			continue
		}
		if cameras, err := o.file.camerasOf(""); err == nil {
			return []string{fmt.Sprintf(`%s.file: %s also has the camera %q; to draw through it, add a [[camera]] with this file, `+
				`and keep the set in its own coordinates with place = "file"`, entry("obstacle", i), o.File, brief(cameras[0].Name))}
		}
	}
	return nil
}

func isGLTF(name string) bool {
	return slices.Contains([]string{".gltf", ".glb"}, strings.ToLower(filepath.Ext(name)))
}
