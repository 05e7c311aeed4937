package scene

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"strconv"
	"strings"

	"backdraft/assets/shape"
)

// defaultFPS is for a sequence whose files have no rate of their own.
const defaultFPS = 24

// playing matches the keys of the shapes that play their sequences. Any other shows its first frame.
var playing = regexp.MustCompile(`^(source|obstacle|follow)\[\d+\]$`)

// ReadSequence is ReadShape for a shape that may move: a folder or a pattern of files, a video, a GIF or an animated glTF.
// A file that does not move gives a still shape.
func ReadSequence(path string) (*Shape, error) {
	s := &Shape{File: path, covers: &memo{}}
	var err error
	s.clip, s.file, err = folder{}.findFrames(path)
	if err == nil {
		s.sequenced = s.clip != nil || shape.Moves(s.file.data)
		_, err = s.Source()
	}
	if err != nil {
		return nil, &InputError{Err: err}
	}
	return s, nil
}

// findFrames returns a clip for several files or a video, which stay on the disk, and otherwise the one file that a name means.
func (f folder) findFrames(name string) (*clip, *content, error) {
	path, size, err := f.find(name, math.MaxInt64)
	switch {
	case f.fsys != nil:
	case err == nil:
		head, _ := f.readStart(path, min(size, headerBytes)) // readShape reports an error.
		if shape.IsVideo(head) {
			c, err := findFiles(f, name, shape.Files)
			return c, nil, err
		}
	case isPattern(name) || f.holds(name):
		c, err := findFiles(f, name, shape.Files)
		if err != nil || len(c.files) > 1 {
			return c, nil, err
		}
		return folder{}.findFrames(c.files[0])
	}
	data, err := f.readShape(name)
	if err != nil {
		return nil, nil, err
	}
	return nil, newContent(name, data), nil
}

var isPattern = regexp.MustCompile(`[*?]|\[\d-\d\]|%\d*d`).MatchString

// decodeFile reads the shape's file, or finds its frames.
func (s *Shape) decodeFile(d *decoder, t table) {
	if number, ok := t.values["animation"].(int64); ok {
		s.Animation = strconv.FormatInt(number, 10)
	} else {
		t.get("animation", reflect.ValueOf(&s.Animation).Elem())
	}
	s.File = t.text("file")
	if !t.has("file") || d.first != nil {
		return
	}
	home := d.folderOf(t.key("file"), s.File)
	id := fmt.Sprintln(home.fsys != nil, home.dir, s.File)
	if d.files[id] == nil && d.clips[id] == nil {
		c, file, err := home.findFrames(s.File)
		if err != nil {
			d.add(t.key("file"), err)
			return
		}
		d.clips[id], d.files[id] = c, file
	}
	s.clip, s.file = d.clips[id], d.files[id]
	stepped := strings.HasPrefix(t.path, "obstacle") && s.Body.Surface == Stepped
	plays := playing.MatchString(t.path) && !s.Still && (!stepped || s.FPS != 0 || s.Loop)
	s.sequenced = s.clip != nil || s.Animation != "" || plays && shape.Moves(s.file.data)
}

func (s *Shape) sequence() (*shape.Sequence, error) {
	r := s.reading()
	if s.clip == nil {
		return s.file.sequences.get(r, func() (*shape.Sequence, error) { return shape.ReadSequence(s.file.name, s.file.data, r) })
	}
	return s.clip.sequences.get(r, func() (*shape.Sequence, error) {
		q, err := shape.OpenSequence(context.Background(), s.clip.path, r, folder{}.readShape)
		return q, named(s.clip.name, err)
	})
}

// frame is Source for a sequence.
func (s *Shape) frame() (shape.Source, error) {
	q, err := s.sequence()
	if err != nil {
		return nil, err
	}
	source, err := q.At(s.moment)
	return source, named(s.File, err)
}

// Moves reports whether the shape is a sequence that plays. As it stands, it shows its first frame.
func (s *Shape) Moves() bool { return s != nil && s.sequenced && s.File != "" && !s.Still }

// FrameRate is in frames for each simulated second.
func (s *Shape) FrameRate() float64 {
	own := 0.0
	if s.Moves() {
		if q, err := s.sequence(); err == nil { // Whatever needs a frame reports an error.
			own = q.FPS
		}
	}
	return cmp.Or(s.FPS, own, defaultFPS)
}

// Animations names those that the shape's glTF has, if it moves.
func (s *Shape) Animations() []string {
	if s.Moves() {
		if q, err := s.sequence(); err == nil {
			return q.Animations
		}
	}
	return nil
}

// Frame returns a copy that shows one frame, counted from 0, and is placed as the whole sequence is.
// Past the end that is the last, unless it loops. A shape that does not move returns itself.
func (s *Shape) Frame(number int) *Shape {
	if !s.Moves() {
		return s
	}
	shown := *s
	if q, err := s.sequence(); err == nil {
		shown.moment = q.Moment(number, s.FrameRate(), s.Loop)
	}
	return &shown
}

// At is the Frame that is nearest to so many seconds after the sequence's start.
func (s *Shape) At(seconds float64) *Shape {
	return s.Frame(int(min(math.Round(seconds*s.FrameRate()), math.MaxInt32)))
}

// Moment tells the frames of a sequence apart. Those that show the same have the same one.
func (s *Shape) Moment() float64 { return s.moment }

// Roams reports whether an obstacle has a path, or Moves.
func (s *Shape) Roams() bool { return len(s.Body.Path) > 0 || s.Moves() }

// FrameName is what a message calls the frame that the shape shows.
func (s *Shape) FrameName() string {
	if s.Moves() {
		if q, err := s.sequence(); err == nil {
			return q.Name(s.moment)
		}
	}
	return "the shape"
}

func (s *Shape) checkSequence(c *checker, key string) {
	switch {
	case s.Moves() && strings.HasPrefix(key, "obstacle") && playing.MatchString(key) && s.Body.Surface == Stepped:
		c.addf(key+".file", `a stepped obstacle cannot move; add surface = "slip", or "no-slip" if there is viscosity, or set still = true`)
	case s.Moves() && strings.HasPrefix(key, "obstacle") && playing.MatchString(key) && c.Measured():
		c.addf(key+".file", "an obstacle in measured footage keeps its shape; give it a path, or set still = true")
	case s.Moves() && s.Color:
		c.addf(key+".color", "a sequence has no colours; name one of its images")
	case s.Moves():
	case s.Loop:
		c.addf(key+".loop", "only a sequence repeats, and this shape has one frame; leave it out")
	case s.FPS != 0 && !strings.HasPrefix(key, "follow"):
		c.addf(key+".fps", "only a sequence has a rate, and this shape has one frame; leave it out")
	}
}
