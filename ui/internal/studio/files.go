package studio

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/assets/footage"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

// Blank returns an empty document of 2 or 3 dimensions.
func Blank(dim int) *document.Document {
	s := scene.New(256, 256)
	if dim == 3 {
		s = scene.New(48, 48, 48)
		s.Domain.Steps, s.Domain.Dt = 25, 0.04
	}
	return document.New(s, "untitled", "")
}

// Read opens a scene file, a folder with a scene.toml, or an example.
func Read(name string, overrides ...string) (*document.Document, error) {
	s, err := scene.Open(name, overrides...)
	if err != nil {
		return nil, err
	}
	for _, path := range []string{name, filepath.Join(name, "scene.toml")} {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && (path == name || !isExample(name)) {
			if path, err = filepath.Abs(path); err != nil {
				return nil, err
			}
			return document.New(s, filepath.Base(path), path), nil
		}
	}
	return document.New(s, name, ""), nil
}

// Open shows a scene in place of the present one, which stays if that fails.
func (s *Studio) Open(name string) error {
	doc, err := Read(name)
	if err == nil {
		s.Show(doc)
	}
	return err
}

// Save writes the scene to a file.
func (s *Studio) Save(path string) error {
	s.Release()
	if err := s.Doc.Save(path); err != nil {
		return err
	}
	s.remember(path)
	s.drafts.due = s.now
	s.Say("Saved " + path)
	return nil
}

func (s *Studio) remember(path string) {
	s.Prefs.Used(path)
	s.SavePrefs()
}

// SavePrefs writes the preferences. A read-only home is no reason to trouble the user.
func (s *Studio) SavePrefs() { _ = s.Prefs.Write(s.folder) }

// IsScene reports whether a dropped path is something to open, not to add.
func IsScene(path string) bool {
	_, err := os.Stat(filepath.Join(path, "scene.toml"))
	return err == nil || strings.EqualFold(filepath.Ext(path), ".toml")
}

// VideoExtensions are those that Import takes for footage.
func VideoExtensions() []string {
	return []string{".mp4", ".mov", ".m4v", ".avi", ".mkv", ".webm", ".mpg", ".mpeg", ".ogv", ".wmv"}
}

// Import adds dropped files by their kind: a velocity, footage, or else a shape at the playhead.
func (s *Studio) Import(paths ...string) error {
	path := paths[0]
	extension := strings.ToLower(filepath.Ext(path))
	info, err := os.Stat(path)
	switch {
	case len(paths) > 1:
		pattern, err := patternOf(paths)
		if err != nil {
			return err
		}
		return s.ImportFootage(pattern)
	case extension == ".npz":
		return s.ImportVelocity(path)
	case err == nil && info.IsDir(), slices.Contains(VideoExtensions(), extension), extension == ".gif" && moves(path):
		return s.ImportFootage(path)
	}
	return s.ImportShape(path)
}

func moves(path string) bool {
	frames, _ := footage.Read(context.Background(), path, []int{8, 8}, 2)
	return len(frames) > 1
}

// patternOf finds the pattern that names exactly these files.
func patternOf(paths []string) (string, error) {
	stem := strings.TrimRight(strings.TrimSuffix(filepath.Base(paths[0]), filepath.Ext(paths[0])), "0123456789")
	pattern := filepath.Join(filepath.Dir(paths[0]), stem+"*"+filepath.Ext(paths[0]))
	if files, err := footage.Files(pattern); err != nil || !slices.Equal(slices.Sorted(slices.Values(files)), slices.Sorted(slices.Values(paths))) {
		return "", fmt.Errorf("%d files were dropped; drop one shape, or all the numbered images of one clip, or their folder", len(paths))
	}
	return pattern, nil
}

// ImportShape makes an image, a mesh or an .npy file the shape at the playhead, or an obstacle if that is the tool.
func (s *Studio) ImportShape(path string) error {
	shape, err := scene.ReadShape(path, false)
	if err != nil {
		return err
	}
	if _, _, err := shape.Bounds(s.Scene().Domain); err != nil {
		return err
	}
	s.place("import", shape)
	return nil
}

// ImportVelocity makes an .npz file the initial velocity, or past step 0 a goal at the playhead.
func (s *Studio) ImportVelocity(path string) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	faces, err := array.ReadFaces(data)
	if err != nil {
		return fmt.Errorf("%s: %w", filepath.Base(path), err)
	}
	s.SetVelocity(&scene.Velocity{File: path, Faces: faces})
	return nil
}

// SetVelocity gives the playhead's step a velocity. One with no faces means rest.
func (s *Studio) SetVelocity(v *scene.Velocity) {
	s.Edit("velocity", func(edited *scene.Scene) error {
		if s.Step == 0 {
			edited.Velocity = v
			return nil
		}
		edited.Keyframes = slices.DeleteFunc(edited.Keyframes, func(k scene.Keyframe) bool { return k.Step == s.Step && k.Velocity != nil })
		edited.Keyframes = append(edited.Keyframes, scene.Keyframe{Step: s.Step, Weight: 1, Velocity: v})
		return nil
	})
}

// ImportFootage makes a video, a GIF, a folder or a pattern the goal, and shows it beside the smoke.
func (s *Studio) ImportFootage(path string) error {
	clip, err := scene.NewFootage(path, min(3, s.Scene().Domain.Steps))
	if err != nil {
		return err
	}
	err = s.Doc.Edit("footage", func(edited *scene.Scene) error {
		edited.Footage = clip
		if len(edited.Keyframes) == 0 && slices.Equal(edited.Solve.Vary, []scene.Unknown{scene.VaryWind}) {
			edited.Solve.Vary = []scene.Unknown{scene.VaryVelocity}
		}
		if err := edited.Check(); err != nil {
			return err
		}
		_, err := edited.SmokeOn(edited.Domain.Cells)
		return err
	})
	if err == nil {
		s.edited(nil)
		s.View.Field, s.View.Beside, s.View.Second = solve.Smoke, OtherField, solve.Target
	}
	return err
}
