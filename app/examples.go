package app

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"backdraft/assets"
	"backdraft/assets/safefile"
	"backdraft/sim/scene"
)

type examplesCommand struct {
	Name string `arg:"" optional:"" help:"The example to copy."`
	Dir  string `arg:"" optional:"" help:"The folder for its scene.toml and the files that it needs."`
}

func (*examplesCommand) Help() string {
	return `Every command takes an example's name in place of a scene file.

Examples:

	backdraft examples
	backdraft examples morph my-shot`
}

func (cmd *examplesCommand) Run(c *console) error {
	var names, rows []string
	for _, example := range assets.Examples() {
		names, rows = append(names, example.Name), append(rows, example.Name+"\t"+example.Description)
	}
	if cmd.Name == "" {
		return c.printTable(rows)
	}
	example, found := assets.Find(cmd.Name)
	if !found {
		return scene.Inputf("there is no example %q; choose from %s", cmd.Name, strings.Join(names, ", "))
	}
	if cmd.Dir == "" {
		return scene.Inputf("name a folder to copy it to, as in backdraft examples %s my-shot", cmd.Name)
	}
	if err := copyOut(example.Files, cmd.Dir); err != nil {
		return err
	}
	c.Say("wrote %s", filepath.Join(cmd.Dir, "scene.toml"))
	return nil
}

// copyOut writes nothing if a different file is in the way. The copies are the user's from then on.
func copyOut(files fs.FS, dir string) error {
	missing := map[string][]byte{}
	err := fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || name == assets.CardFile || name == assets.PictureFile {
			return err
		}
		content, err := fs.ReadFile(files, name)
		if err != nil {
			return err
		}
		path := filepath.Join(dir, filepath.FromSlash(name))
		if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
			missing[path] = content
		} else if err != nil {
			return scene.Inputf("cannot write to %s: %w", dir, errors.Unwrap(err))
		} else if old, err := os.ReadFile(path); err != nil || !bytes.Equal(old, content) {
			return scene.Inputf("%s is already there, and will not be overwritten; move it, or choose another folder", path)
		}
		return nil
	})
	if err != nil {
		return err
	}
	for path, content := range missing {
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return scene.Inputf("cannot write to %s: %w", dir, errors.Unwrap(err))
		}
		if err := safefile.Write(path, writeBytes(content)); errors.Is(err, fs.ErrPermission) {
			return scene.Inputf("%w", err)
		} else if err != nil {
			return err
		}
	}
	return nil
}

func writeBytes(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}
