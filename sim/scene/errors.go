package scene

import (
	"errors"
	"fmt"
	"strings"
)

// InputError is a fault in what the user gave, as opposed to a failure of the work.
type InputError struct {
	File string // empty where no file is at fault
	Line int    // 0 where unknown
	Key  string // such as "keyframe[0].step"
	Err  error

	overridden bool
}

// Error gives the file, the line, the key and the fault, as far as they are known.
func (e *InputError) Error() string {
	var parts []string
	if e.Line > 0 {
		parts = append(parts, fmt.Sprintf("%s, line %d", e.File, e.Line))
	} else if e.File != "" {
		parts = append(parts, e.File)
	}
	if e.overridden {
		parts = append(parts, "--set "+e.Key)
	} else if e.Key != "" {
		parts = append(parts, e.Key)
	}
	return strings.Join(append(parts, e.Err.Error()), ": ")
}

// Unwrap returns the fault without its place.
func (e *InputError) Unwrap() error { return e.Err }

// Inputf returns an InputError, formatted as by fmt.Errorf.
func Inputf(format string, args ...any) error {
	return &InputError{Err: fmt.Errorf(format, args...)}
}

// IsInput reports whether err is, or wraps, an InputError.
func IsInput(err error) bool {
	var input *InputError
	return errors.As(err, &input)
}

func keyErrorf(key, format string, args ...any) error {
	return &InputError{Key: key, Err: fmt.Errorf(format, args...)}
}

// faults keeps the first of many possible errors, so that reading and checking run straight through.
type faults struct{ first error }

func (f *faults) addf(key, format string, args ...any) {
	if f.first == nil {
		f.first = keyErrorf(key, format, args...)
	}
}

func (f *faults) add(key string, err error) {
	if err != nil {
		f.addf(key, "%w", err)
	}
}

// entry names one of several tables as --set does, counting from 0.
func entry(key string, i int) string { return fmt.Sprintf("%s[%d]", key, i) }

func join(parent, key string) string {
	if parent == "" || key == "" {
		return parent + key
	}
	return parent + "." + key
}

// brief keeps a user's text from flooding a message.
func brief(text string) string {
	if runes := []rune(text); len(runes) > 80 {
		return string(runes[:80]) + "…"
	}
	return text
}
