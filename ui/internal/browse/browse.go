// Package browse asks for paths through the system's file dialog, and lists folders for the window's own.
package browse

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"
)

// Entry is a file or a folder.
type Entry struct {
	Name   string
	Folder bool
}

// List returns a folder's visible folders, and then its files that have one of the extensions,
// each in natural order. With no extensions it lists every file.
func List(dir string, extensions []string) ([]Entry, error) {
	found, err := os.ReadDir(dir)
	var entries []Entry
	for _, f := range found {
		e := Entry{f.Name(), f.IsDir() || f.Type()&os.ModeSymlink != 0 && IsFolder(filepath.Join(dir, f.Name()))}
		wanted := e.Folder || len(extensions) == 0 || slices.Contains(extensions, strings.ToLower(filepath.Ext(e.Name)))
		if wanted && !strings.HasPrefix(e.Name, ".") {
			entries = append(entries, e)
		}
	}
	order, rank := collate.New(language.Und, collate.Numeric, collate.IgnoreCase), map[bool]int{false: 1}
	slices.SortFunc(entries, func(a, b Entry) int {
		return cmp.Or(rank[a.Folder]-rank[b.Folder], order.CompareString(a.Name, b.Name))
	})
	return entries, err
}

// IsFolder reports whether a path is a folder, or a link to one.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// Resolve returns the absolute path that something typed in a folder means. It knows ~, and the quotes of a pasted path.
func Resolve(dir, typed string) string {
	typed = strings.TrimSpace(typed)
	if len(typed) > 1 && typed[0] == '"' && typed[len(typed)-1] == '"' {
		typed = typed[1 : len(typed)-1]
	}
	if home, err := os.UserHomeDir(); err == nil && (typed == "~" || strings.HasPrefix(typed, "~/")) {
		return filepath.Join(home, typed[1:])
	}
	if filepath.IsAbs(typed) {
		return filepath.Clean(typed)
	}
	return filepath.Join(dir, typed)
}

// Beside returns the folder of a file, or the working one for an empty path.
func Beside(path string) string {
	dir, _ := filepath.Abs(filepath.Dir(path))
	return dir
}
