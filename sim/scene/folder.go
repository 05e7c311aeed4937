package scene

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"backdraft/assets/array"
	"backdraft/assets/shape"
)

const (
	headerBytes   = 64 << 10
	maxPathBytes  = 4096
	maxSceneBytes = 16 << 20
	maxFileBytes  = 8 << 30 // room for the most triangles allowed, as text
)

// folder is where a scene's relative paths start: in fsys, or on disk if that is nil.
type folder struct {
	fsys fs.FS
	dir  string
}

// spellings lists what a path may mean: as written, with Windows's separators or a leading ~, and
// with its accents composed or decomposed, since systems differ in how they store them.
func (f folder) spellings(name string) []string {
	slashed := strings.ReplaceAll(name, `\`, "/")
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(slashed, "~/") {
		slashed = home + slashed[1:] // A shell leaves the one in KEY=~/file alone.
	}
	paths := []string{name, norm.NFC.String(slashed), norm.NFD.String(slashed), slashed}
	for i, p := range paths {
		if f.fsys != nil {
			paths[i] = path.Join(f.dir, p)
		} else if !filepath.IsAbs(p) && f.dir != "" && f.dir != "." {
			// Not filepath.Join, which would resolve ".." without regard to links.
			paths[i] = f.dir + string(filepath.Separator) + p
		}
	}
	return paths
}

func (f folder) stat(path string) (fs.FileInfo, error) {
	if f.fsys != nil {
		return fs.Stat(f.fsys, path)
	}
	return os.Stat(path)
}

// holds reports whether a name, or a pattern of frames, means anything here.
func (f folder) holds(name string) bool {
	return slices.ContainsFunc(f.spellings(name), func(path string) bool {
		_, err := f.stat(path)
		if err != nil && f.fsys == nil {
			_, _, err = shape.Files(path)
		}
		return err == nil
	})
}

// find returns the path and the size of the ordinary file that a name means.
func (f folder) find(name string, limit int64) (string, int64, error) {
	if name == "" {
		return "", 0, errors.New("the file's name is empty")
	}
	if len(name) > maxPathBytes {
		return "", 0, fmt.Errorf("%q is too long for a file's name", brief(name))
	}
	var (
		found string
		info  fs.FileInfo
		err   error
	)
	for _, found = range f.spellings(name) {
		if info, err = f.stat(found); err == nil {
			break
		}
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return "", 0, f.missing(found)
	case err != nil:
		return "", 0, cannotRead(found, err)
	case info.IsDir():
		return "", 0, fmt.Errorf("%s is a folder; name a file in it", found)
	case !info.Mode().IsRegular():
		return "", 0, fmt.Errorf("%s is a pipe or a device; save it as a file and name that", found)
	case info.Size() > limit:
		return "", 0, fmt.Errorf("%s is past the limit of %d MB for such a file", found, limit>>20)
	}
	return found, info.Size(), nil
}

// readScene returns a scene file's content and the folder that it lies in.
func (f folder) readScene(name string) ([]byte, folder, error) {
	path, size, err := f.find(name, maxSceneBytes)
	if err != nil {
		return nil, f, err
	}
	data, err := f.readStart(path, size)
	return data, f.parent(path), err
}

// readChecked returns a file's content and its path, unless a check refuses its first bytes.
func (f folder) readChecked(name string, check func(head []byte, size int64) error) ([]byte, string, error) {
	path, size, err := f.find(name, maxFileBytes)
	if err != nil {
		return nil, "", err
	}
	data, err := f.readStart(path, min(size, headerBytes))
	if err != nil || size <= headerBytes {
		return data, path, err
	}
	if err := check(data, size); err != nil {
		return nil, "", err
	}
	data, err = f.readStart(path, size)
	return data, path, err
}

// readArrays returns the content of a file, unless it is one of arrays whose header is past a limit.
func (f folder) readArrays(name string) ([]byte, error) {
	data, _, err := f.readChecked(name, func(head []byte, size int64) error { return named(name, array.CheckHeader(head, size)) })
	return data, err
}

// readShape returns the content of a shape's file, unless its header is past a limit. A glTF's buffers come with it.
func (f folder) readShape(name string) ([]byte, error) {
	data, path, err := f.readChecked(name, func(head []byte, size int64) error { return shape.CheckHeader(name, head, size) })
	if err != nil {
		return nil, err
	}
	return shape.Embed(name, data, f.parent(path).readArrays)
}

func (f folder) parent(file string) folder {
	dir, _ := filepath.Split(file)
	if trimmed := strings.TrimRightFunc(dir, func(r rune) bool { return r < utf8.RuneSelf && os.IsPathSeparator(byte(r)) }); trimmed != "" {
		dir = trimmed
	}
	return folder{f.fsys, dir}
}

// readStart stops at the size that was checked, since some special files pass for ordinary ones and never end.
func (f folder) readStart(path string, size int64) ([]byte, error) {
	open := func(path string) (fs.File, error) { return os.Open(path) }
	if f.fsys != nil {
		open = f.fsys.Open
	}
	file, err := open(path)
	if err != nil {
		return nil, cannotRead(path, err)
	}
	defer func() { _ = file.Close() }()
	data := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	if _, err := data.ReadFrom(io.LimitReader(file, size)); err != nil {
		return nil, cannotRead(path, err)
	}
	return data.Bytes(), nil
}

func cannotRead(path string, err error) error {
	var onPath *fs.PathError
	if errors.As(err, &onPath) {
		err = onPath.Err
	}
	return fmt.Errorf("cannot read %s: %w", path, err)
}

func (f folder) missing(file string) error {
	var names []string
	if f.fsys == nil {
		entries, _ := os.ReadDir(filepath.Dir(file)) // Only for a hint.
		for _, e := range entries {
			names = append(names, e.Name())
		}
	}
	for _, name := range names {
		if editDistance(strings.ToLower(brief(filepath.Base(file))), strings.ToLower(name)) <= min(len(name)/6, 2) {
			return fmt.Errorf("there is no file %s; did you mean %q?", file, name) //nolint:staticcheck // A question ends in its mark.
		}
	}
	if f.dir != "" {
		return fmt.Errorf("there is no file %s; a path is absolute, or relative to the scene file", file)
	}
	return fmt.Errorf("there is no file %s", file)
}
