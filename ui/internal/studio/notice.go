package studio

import (
	"errors"
	"slices"
	"strings"
	"time"
	"unicode"

	"backdraft/sim/scene"
)

// Notice is a message for the user. A fault stays until it is dismissed.
type Notice struct {
	Text    string
	Fault   bool
	Warning bool
	until   time.Time
}

const (
	noticeTime  = 5 * time.Second
	warningTime = 15 * time.Second
)

// Say shows a message for a few seconds.
func (s *Studio) Say(text string) { s.Notice = Notice{Text: text, until: time.Now().Add(noticeTime)} }

// warn shows warnings for long enough to read them, unless that would hide a fault.
func (s *Studio) warn(warnings ...string) {
	if len(warnings) > 0 && !s.Notice.Fault {
		s.Notice = Notice{Text: strings.Join(warnings, "\n"), Warning: true, until: time.Now().Add(warningTime)}
	}
}

// Warnings lists what fell short in the last solve, and then what may surprise in the scene.
func (s *Studio) Warnings() []string { return slices.Concat(s.Solver.Shortfalls, s.Sketch.Warnings) }

// Failed shows an error, and reports whether there was one.
func (s *Studio) Failed(err error) bool {
	if err != nil {
		s.Notice = Notice{Text: Plain(err), Fault: true}
	}
	return err != nil
}

// Plain words an error for the window. A scene's key, such as keyframe[0].match_volume, becomes
// "keyframe match volume", except where a file's line has to be found by it.
func Plain(err error) string {
	var input *scene.InputError
	if !errors.As(err, &input) || input.File != "" || input.Key == "" {
		return err.Error()
	}
	words := strings.FieldsFunc(input.Key, func(r rune) bool { return !unicode.IsLetter(r) })
	return strings.Join(words, " ") + ": " + input.Err.Error()
}

// unplaced drops the file and line from a fault in a scene that may have been edited since it was read.
func unplaced(err error) error {
	var input *scene.InputError
	if errors.As(err, &input) {
		return &scene.InputError{Key: input.Key, Err: input.Err}
	}
	return err
}
