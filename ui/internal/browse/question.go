package browse

import (
	"context"
	"path/filepath"
	"slices"
	"strings"
)

// Want is the kind of path that is asked for.
type Want int

// The kinds of path.
const (
	OldFile Want = iota
	NewFile
	Folder
)

// Question is what a file dialog asks.
type Question struct {
	Title      string
	Want       Want
	Dir, Name  string   // where it starts, and the name that it suggests
	Extensions []string // in lower case, with their dots
}

// Dialog returns the path that the user chose, or an empty one if they chose none.
type Dialog func(context.Context, Question) (string, error)

// Complete gives a new file its extension, if it was typed without.
func (q Question) Complete(path string) string {
	if q.Want == NewFile && path != "" && !slices.Contains(q.Extensions, strings.ToLower(filepath.Ext(path))) {
		return path + q.Extensions[0]
	}
	return path
}
