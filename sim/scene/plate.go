package scene

import (
	"path/filepath"
	"slices"
)

// decodePlate finds a plate's path. A plate is only looked at, and may be large, so it is neither read here nor copied by Save.
func (c *Camera) decodePlate(d *decoder, t table) {
	name := t.text("plate")
	if name == "" {
		return
	}
	paths := folder{dir: d.folderOf(t.key("plate"), name).dir}.spellings(name)
	found := slices.IndexFunc(paths, folder{}.holds)
	path, err := filepath.Abs(paths[max(found, 0)])
	d.add(t.key("plate"), err)
	c.Plate = path
}

// withPlatesFrom returns the scene with the plates that are under a folder named from there, so that the folder can be moved.
func (s *Scene) withPlatesFrom(dir string) *Scene {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return s
	}
	near := *s
	near.Cameras = slices.Clone(s.Cameras)
	for i, c := range near.Cameras {
		if path, err := filepath.Rel(dir, c.Plate); err == nil && filepath.IsLocal(path) {
			near.Cameras[i].Plate = filepath.ToSlash(path)
		}
	}
	return &near
}
