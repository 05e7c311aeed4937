package scene

import (
	"cmp"
	"strings"
)

// origin says where each value of a loaded scene came from, for the sake of errors.
type origin struct {
	file       string
	lines      map[string]int // by key, such as "keyframe[0].step"
	overridden map[string]bool
}

// Errorf returns an InputError about a key such as "keyframe[0].step". Where the scene was loaded,
// the error also names its file, and the key's line or the override that set it.
func (s *Scene) Errorf(key, format string, args ...any) error {
	return s.origin.locate(keyErrorf(key, format, args...))
}

// at is Errorf for an error that may be nil.
func (s *Scene) at(key string, err error) error {
	if err == nil {
		return nil
	}
	return s.Errorf(key, "%w", err)
}

func (o *origin) locate(err error) error {
	if o == nil {
		return err
	}
	input := inFile(o.file, err)
	input.overridden = o.fromOverride(input.Key)
	for key := input.Key; key != "" && input.Line == 0 && !input.overridden; key = parentOf(key) {
		input.Line = cmp.Or(o.lines[key], o.lines[strings.Replace(key, "[0]", "", 1)]) // A lone [keyframe] has no index.
	}
	return input
}

func (o *origin) fromOverride(key string) bool {
	for ; key != ""; key = parentOf(key) {
		if o.overridden[key] {
			return true
		}
	}
	return false
}

func parentOf(key string) string { return key[:max(strings.LastIndexAny(key, ".["), 0)] }

// gives reports whether the scene's file or an override has a key.
func (o *origin) gives(key string) bool { return o != nil && (o.lines[key] > 0 || o.overridden[key]) }
