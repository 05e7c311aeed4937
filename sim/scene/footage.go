package scene

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"sync"

	"backdraft/assets/array"
	"backdraft/assets/footage"
	"backdraft/assets/shape"
)

// clip is footage, or the frames of a shape, on disk. It may be large, so it stays there and is known by its digest.
type clip struct {
	name      string // as the user wrote it
	path      string // absolute; a file or a pattern
	files     []string
	endings   []string // of the names of their copies
	digest    string
	frames    memo
	sequences readings[*shape.Sequence]

	lock     sync.Mutex
	surveyed map[survey]*footage.Clip
}

// survey is how far a clip was looked through, and in which way.
type survey struct {
	frames int
	timing footage.Timing
	part   footage.Part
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
	return findFiles(home, name, footage.Copies)
}

func findFiles(home folder, name string, list func(path string) (files, endings []string, err error)) (*clip, error) {
	c := &clip{name: name}
	var err error
	for _, c.path = range home.spellings(name) {
		if c.files, c.endings, err = list(c.path); err == nil {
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
// unless the footage is from a file. Frame i belongs to step i × Every: where the camera took none at
// that time, it is a blend of its neighbours. They are shared: do not change them.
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

// Clip returns the footage's file with the times of its frames, as far as the scene's steps reach and
// perhaps a little further. It is nil unless the footage is from a file.
func (s *Scene) Clip(ctx context.Context) (*footage.Clip, error) {
	if s.Footage == nil || s.Footage.Truth != nil {
		return nil, nil
	}
	c, err := s.Footage.open()
	if err != nil {
		return nil, s.at("footage.file", err)
	}
	surveyed, err := c.survey(ctx, survey{s.Domain.Steps/s.Footage.Every + 1, s.Footage.Timing, s.Footage.part()})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return surveyed, s.at("footage.file", err)
}

func (c *clip) survey(ctx context.Context, how survey) (*footage.Clip, error) {
	c.lock.Lock()
	defer c.lock.Unlock()
	if c.surveyed[how] == nil {
		surveyed, err := how.part.Open(ctx, c.path, how.frames, how.timing)
		if err != nil {
			return nil, err
		}
		if len(c.surveyed) == 0 || len(c.surveyed) >= memoEntries {
			c.surveyed = map[survey]*footage.Clip{}
		}
		c.surveyed[how] = surveyed
	}
	return c.surveyed[how], nil
}

func (f *Footage) frames(ctx context.Context, cells []int, most int) ([]*array.Array, error) {
	c, err := f.open()
	if err != nil {
		return nil, err
	}
	return c.frames.get(memoKey{settings: fmt.Sprint(cells, most, f.Timing, f.part())}, func() ([]*array.Array, error) {
		surveyed, err := c.survey(ctx, survey{most, f.Timing, f.part()})
		if err != nil {
			return nil, err
		}
		return surveyed.OnBeats(ctx, cells, most)
	})
}

func warnOfFootage(s *Scene) (warnings []string) {
	c, err := s.Clip(context.Background())
	if c == nil || err != nil { // Whatever needs the frames reports an error.
		return nil
	}
	for _, doubt := range c.Doubts {
		warnings = append(warnings, "footage.file: "+doubt)
	}
	if c.Paired && !s.Measured() {
		warnings = append(warnings, "footage.file: its frames are named as pairs, and are taken as evenly spaced; "+
			`to measure each pair by itself, set particles = true or make the sides "unseen"`)
	}
	if s.origin.gives("footage.pixel_size") && !s.origin.gives("footage.interval") && !s.origin.gives("domain.dt") && c.Interval == 0 {
		warnings = append(warnings, fmt.Sprintf("footage.interval: the files do not say how far apart the frames were taken, "+
			"so speeds assume %g s; give the interval in seconds", s.Domain.Dt*float64(s.Footage.Every)))
	}
	if c.Repeats > 0 {
		warnings = append(warnings, fmt.Sprintf(`footage.file: %d of its frames only repeat the one before, and are left out of the fit; timing = "even" keeps them`, c.Repeats))
	} else if c.Uneven() {
		usual := "interval"
		if c.Interval > 0 {
			usual = fmt.Sprintf("interval of %.4g s", c.Interval)
		}
		warnings = append(warnings, fmt.Sprintf(`footage.file: its frames are unevenly spaced, so each is placed by its own time, and footage.every is the steps in the usual %s; `+
			`the first %d frames span %.0f steps. timing = "even" ignores their times`, usual, len(c.Times), math.Ceil(c.Times[len(c.Times)-1]*float64(s.Footage.Every))))
	}
	ratio := c.Aspect * float64(s.Domain.Cells[1]) / float64(s.Domain.Cells[0])
	if cropped := 1 - min(ratio, 1/ratio); cropped > mostCropped {
		warnings = append(warnings, fmt.Sprintf("footage.file: %.0f%% of each frame lies past the domain's sides and is cropped; domain.cells = [%d, %.0f] has its proportions",
			100*cropped, s.Domain.Cells[0], float64(s.Domain.Cells[0])/c.Aspect))
	}
	return warnings
}
