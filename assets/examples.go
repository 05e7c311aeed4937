// Package assets holds the built-in example scenes.
package assets

import (
	"embed"
	"io/fs"
	"path"
	"strings"
)

//go:embed examples
var embedded embed.FS

// Example is a built-in scene.
type Example struct {
	Name        string
	Description string // one line
	Files       fs.FS  // scene.toml, the files that it names, and its card
}

// Examples lists the built-in scenes in the order of their names.
func Examples() []Example {
	folders, _ := embedded.ReadDir("examples") // The compiler saw to it that this exists.
	var all []Example
	for _, folder := range folders {
		if example, ok := Find(folder.Name()); ok {
			all = append(all, example)
		}
	}
	return all
}

// Find returns the example of this name. Its description is the comment on its scene's first line.
func Find(name string) (Example, bool) {
	if !fs.ValidPath(name) {
		return Example{}, false
	}
	files, err := fs.Sub(embedded, path.Join("examples", name))
	if err != nil {
		return Example{}, false
	}
	scene, err := fs.ReadFile(files, "scene.toml")
	if err != nil {
		return Example{}, false
	}
	first, _, _ := strings.Cut(string(scene), "\n")
	return Example{Name: name, Description: strings.Trim(first, "# \r"), Files: files}, true
}
