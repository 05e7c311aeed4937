package scene

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"backdraft/assets"
)

// format is the newest version of the scene file, and the one written.
const format = 1

// Load reads and checks a scene file and every file that it names. Each override is KEY=VALUE,
// as --set takes it. Any error is an InputError.
func Load(path string, overrides ...string) (*Scene, error) {
	return load(source{name: path, label: path}, overrides)
}

// LoadFS is Load from a file system such as an example's. A path in an override may also name a file on disk.
func LoadFS(fsys fs.FS, name string, overrides ...string) (*Scene, error) {
	return load(source{folder: folder{fsys: fsys}, name: name, label: name}, overrides)
}

// Open loads a scene file or, where there is no file of that name, a built-in example.
// A folder that is not an example's name stands for the scene.toml in it.
func Open(fileOrExample string, overrides ...string) (*Scene, error) {
	info, err := os.Stat(fileOrExample)
	if err == nil && !info.IsDir() {
		return Load(fileOrExample, overrides...)
	}
	if example, ok := assets.Find(fileOrExample); ok {
		return load(source{folder: folder{fsys: example.Files}, name: "scene.toml", label: "example " + example.Name}, overrides)
	}
	if err == nil {
		return Load(filepath.Join(fileOrExample, "scene.toml"), overrides...)
	}
	if errors.Is(err, fs.ErrNotExist) && filepath.Base(fileOrExample) == fileOrExample && filepath.Ext(fileOrExample) == "" {
		var names []string
		for _, example := range assets.Examples() {
			names = append(names, example.Name)
		}
		return nil, Inputf("there is no file or example named %q; %s", fileOrExample, suggest(fileOrExample, names))
	}
	return Load(fileOrExample, overrides...)
}

// source is a scene file to load.
type source struct {
	folder folder
	name   string
	label  string // what errors call it
	filmed bool   // it is another scene's footage
}

func load(from source, overrides []string) (*Scene, error) {
	data, home, err := from.folder.readScene(from.name)
	if err != nil {
		return nil, &InputError{Err: err}
	}
	doc, err := parseDocument(data)
	if err != nil {
		return nil, inFile(from.label, err)
	}
	doc.file = from.label
	for _, setting := range overrides {
		if err := doc.override(setting); err != nil {
			return nil, inFile(from.label, err)
		}
	}
	s, err := (&decoder{doc: doc, home: home, filmed: from.filmed}).scene()
	if err != nil {
		return nil, doc.locate(err)
	}
	s.origin = doc.origin
	return s, nil
}

func inFile(name string, err error) *InputError {
	input := &InputError{Err: err}
	errors.As(err, &input)
	input.File = name
	return input
}
