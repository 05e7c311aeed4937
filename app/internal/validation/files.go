package validation

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"backdraft/assets/safefile"
	"backdraft/sim/scene"
)

const (
	pageName = "validation.md"
	// marker is near the start of the page and of each plot. Only a file that has it is replaced.
	marker = "<!-- Written by backdraft validate, which replaces this file. -->"
)

// figure names one of the plots.
type figure string

const (
	vortexFigure   figure = "one-vortex"
	leapfrogFigure figure = "leapfrog"
	ringsFigure    figure = "rings"
	morphFigure    figure = "morphs"
	controlFigure  figure = "control"
	videoFigure    figure = "video"
)

func (f figure) path() string { return "images/validation-" + string(f) + ".svg" }

type file struct {
	name string
	data []byte
}

// prepare makes the folders, and refuses if any file that would be replaced is somebody else's.
func prepare(dir string) error {
	names := []string{pageName}
	for _, f := range []figure{vortexFigure, leapfrogFigure, ringsFigure, morphFigure, controlFigure, videoFigure} {
		names = append(names, f.path())
	}
	for _, name := range names {
		if err := checkReplaceable(filepath.Join(dir, name)); err != nil {
			return &scene.InputError{Err: err}
		}
	}
	images := filepath.Join(dir, "images")
	if err := os.MkdirAll(images, 0o777); err != nil {
		return &scene.InputError{Err: err}
	}
	// A folder that cannot be written is better found now than after the work.
	for _, folder := range []string{dir, images} {
		probe, err := os.CreateTemp(folder, ".backdraft-*.tmp")
		if err != nil {
			return scene.Inputf("cannot write in %s: %v", folder, errors.Unwrap(err))
		}
		if err := errors.Join(probe.Close(), os.Remove(probe.Name())); err != nil {
			return err
		}
	}
	return nil
}

func checkReplaceable(path string) error {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	if info.Mode().IsRegular() {
		old, err := os.Open(path)
		if err != nil {
			return err
		}
		head, err := io.ReadAll(io.LimitReader(old, 512))
		if err := errors.Join(err, old.Close()); err != nil || bytes.Contains(head, []byte(marker)) {
			return err
		}
	}
	return errors.New(path + " was not written by backdraft validate, and is left alone; move it, or choose another --out")
}

func publish(dir string, files []file) error {
	if err := prepare(dir); err != nil {
		return err
	}
	for _, f := range files {
		err := safefile.Write(filepath.Join(dir, f.name), func(w io.Writer) error {
			_, err := w.Write(f.data)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}
