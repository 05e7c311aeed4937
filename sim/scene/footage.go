package scene

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"backdraft/assets/array"
	"backdraft/assets/footage"
)

// clip is footage on disk. It may be large, so it stays there and is known by its digest.
type clip struct {
	name   string // as the user wrote it
	path   string // absolute; a file or a pattern
	files  []string
	digest string
	frames memo
}

// NewFootage opens a video, a GIF or a pattern such as "frames/*.png", with a frame every so many steps.
func NewFootage(path string, every int) (*Footage, error) {
	c, err := findClip(folder{}, path)
	if err != nil {
		return nil, &InputError{Err: err}
	}
	return &Footage{File: path, Every: every, clip: c}, nil
}

func findClip(home folder, name string) (*clip, error) {
	if home.fsys != nil {
		return nil, errors.New("a built-in scene cannot read a video; copy the scene out first")
	}
	if name == "" {
		return nil, errFootageSource
	}
	c := &clip{name: name}
	var err error
	for _, c.path = range home.spellings(name) {
		if c.files, err = footage.Files(c.path); err == nil {
			break
		}
	}
	if err != nil {
		return nil, err
	}
	if c.path, err = filepath.Abs(c.path); err != nil {
		return nil, err
	}
	for i, file := range c.files {
		if c.files[i], err = filepath.Abs(file); err != nil {
			return nil, err
		}
	}
	if c.digest, err = digestOf(c.files); err != nil {
		return nil, err
	}
	return c, nil
}

// digestOf sums up the content of files, in order. For one file it is that file's own SHA-256.
func digestOf(files []string) (string, error) {
	sum := sha256.New()
	for _, file := range files {
		if err := copyFile(sum, file); err != nil {
			return "", err
		}
	}
	return hex.EncodeToString(sum.Sum(nil)), nil
}

func copyFile(w io.Writer, path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return cannotRead(path, err)
	}
	if !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not an ordinary file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return cannotRead(path, err)
	}
	defer func() { _ = file.Close() }()
	_, err = io.Copy(w, io.LimitReader(file, info.Size()))
	return err
}

// open finds the files anew if File was set by hand.
func (f *Footage) open() (*clip, error) {
	if f.clip != nil && f.clip.name == f.File {
		return f.clip, nil
	}
	return findClip(folder{}, f.File)
}

// FramesOn returns the footage's frames that fall within the scene's steps, each [y, x, 3], or nil
// unless the footage is from a file. Frame i belongs to step i × Every. They are shared: do not change them.
func (s *Scene) FramesOn(ctx context.Context, cells []int) ([]*array.Array, error) {
	if s.Footage == nil || s.Footage.Truth != nil {
		return nil, nil
	}
	frames, err := s.Footage.frames(ctx, cells, s.Domain.Steps/s.Footage.Every+1)
	switch {
	case err != nil && ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil:
		return nil, s.at("footage.file", err)
	case len(frames) < 2:
		return nil, s.Errorf("footage.file", "%s has only one frame, and footage needs two or more; for a still picture use [smoke] with color = true", s.Footage.File)
	}
	return frames, nil
}

func (f *Footage) frames(ctx context.Context, cells []int, most int) ([]*array.Array, error) {
	c, err := f.open()
	if err != nil {
		return nil, err
	}
	return c.frames.get(memoKey{settings: fmt.Sprint(cells, most)}, func() ([]*array.Array, error) {
		frames, err := footage.Read(ctx, c.path, cells, most)
		if err == nil && len(frames) == 0 {
			err = fmt.Errorf("%s has no frames", f.File)
		}
		return frames, err
	})
}
