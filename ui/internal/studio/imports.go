package studio

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"backdraft/assets/footage"
	"backdraft/sim/scene"
)

// VideoExtensions are those that Import takes for footage.
func VideoExtensions() []string {
	return []string{".mp4", ".mov", ".m4v", ".avi", ".mkv", ".webm", ".mpg", ".mpeg", ".ogv", ".wmv"}
}

// FontExtensions are those that Import takes for a font.
func FontExtensions() []string { return []string{".ttf", ".otf", ".ttc", ".woff"} }

// Import adds dropped files by their kind: a font, a velocity, a moving figure, footage, or else a shape at the playhead.
// Like the other imports, it reads them in the background.
func (s *Studio) Import(paths ...string) {
	path := paths[0]
	extension := extensionOf(path)
	info, err := os.Stat(path)
	switch {
	case len(paths) == 1 && s.Camera() != nil && slices.Contains(VideoExtensions(), extension):
		s.ImportPlate(path)
	case len(paths) > 1:
		if pattern, err := patternOf(paths); !s.Failed(err) {
			s.ImportClip(pattern)
		}
	case slices.Contains(FontExtensions(), extension):
		s.ImportFont(path)
	case extension == ".npz", extension == ".csv":
		s.ImportVelocity(path)
	case err == nil && info.IsDir(), slices.Contains(VideoExtensions(), extension):
		s.ImportClip(path)
	case extension == ".glb", extension == ".gltf":
		s.ImportFigure(path)
	case slices.Contains([]string{".gif", ".tif", ".tiff"}, extension):
		load(s, path, func(ctx context.Context) (bool, error) { return moves(ctx, path), nil }, func(moving bool) {
			if moving {
				s.ImportClip(path)
			} else {
				s.ImportShape(path)
			}
		})
	default:
		s.ImportShape(path)
	}
}

func extensionOf(path string) string { return strings.ToLower(filepath.Ext(path)) }

func moves(ctx context.Context, path string) bool {
	frames, _ := footage.Read(ctx, path, []int{8, 8}, 2)
	return len(frames) > 1
}

func isStill(ctx context.Context, path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && !slices.Contains(VideoExtensions(), extensionOf(path)) && !moves(ctx, path)
}

// sequenceOf is the pattern of the files that are named like this one, but for their numbers.
func sequenceOf(path string) string {
	stem := strings.TrimRight(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), "0123456789")
	return filepath.Join(filepath.Dir(path), stem+"*"+filepath.Ext(path))
}

// patternOf finds the pattern that names exactly these files.
func patternOf(paths []string) (string, error) {
	pattern := sequenceOf(paths[0])
	if files, err := footage.Files(pattern); err != nil || !slices.Equal(slices.Sorted(slices.Values(files)), slices.Sorted(slices.Values(paths))) {
		return "", fmt.Errorf("%d files were dropped; drop one shape, or all the numbered images of one clip, or their folder", len(paths))
	}
	return pattern, nil
}

// ImportShape makes an image, a mesh or an .npy file the shape at the playhead, or an obstacle if that is the tool.
func (s *Studio) ImportShape(path string) {
	domain, to := s.Scene().Domain, s.destination()
	load(s, path, func(context.Context) (*scene.Shape, error) {
		shape, err := scene.ReadShape(path, false)
		if err == nil {
			_, _, err = shape.Bounds(domain)
		}
		return shape, err
	}, func(shape *scene.Shape) {
		s.Sketch.announce = true
		s.place("import", shape, to)
	})
}

// ImportFont sets the selected letters in a font.
func (s *Studio) ImportFont(path string) {
	slot := s.Selected
	s.editSlowly("font", path, func(_ context.Context, trial *scene.Scene) (*scene.Scene, error) {
		letters := slot.Shape(trial)
		if letters == nil || letters.Text == "" {
			return nil, errors.New("a font needs letters: type some, or select them, and then choose the font")
		}
		return trial, letters.ReadFont(path)
	}, func() { s.Sketch.announce = true })
}

// ImportVelocity makes a file of arrays the initial velocity, or past step 0 a goal at the playhead.
func (s *Studio) ImportVelocity(path string) {
	step, cells := s.Step, s.Scene().Domain.Cells
	load(s, path, func(context.Context) (*scene.Velocity, error) {
		return scene.ReadVelocity(path, cells)
	}, func(v *scene.Velocity) {
		s.Sketch.announce = true
		s.SetVelocity(step, v)
	})
}

// SetVelocity gives a step a velocity. One with no faces means rest.
func (s *Studio) SetVelocity(step int, v *scene.Velocity) {
	s.Edit("velocity", func(edited *scene.Scene) error {
		if step == 0 {
			edited.Velocity = v
			return nil
		}
		edited.Keyframes = slices.DeleteFunc(edited.Keyframes, func(k scene.Keyframe) bool { return k.Step == step && k.Velocity != nil })
		edited.Keyframes = append(edited.Keyframes, scene.Keyframe{Step: step, Weight: 1, Velocity: v})
		return nil
	})
}
