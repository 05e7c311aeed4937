package scene

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"backdraft/assets/safefile"
)

// hashDigits of a side file's digest go into its name. New content thus never replaces a file
// that the old scene needs, nor any of the user's.
const hashDigits = 12

// sideMark matches the end of a side file's name: its digest, a frame's number, and its extension.
var sideMark = regexp.MustCompile(fmt.Sprintf(`\.[0-9a-f]{%d}(\.\d+)?(\.\w+)?$`, hashDigits))

// File is one of the files that make up a saved scene.
type File struct {
	Name  string // with no folder
	Write func(io.Writer) error
}

// Files returns what Save writes for a new scene file of this name, in order: the scene file is last.
// The others are named after it and their own content, such as "solved.winds.5f3a09c1e2b4.npz".
func (s *Scene) Files(name string) ([]File, error) { return s.files(name, nil) }

func (s *Scene) files(name string, comments []comment) ([]File, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	name = filepath.Base(name)
	b := &bundle{prefix: sidePrefix(name)}
	text := b.text(s)
	if b.err != nil {
		return nil, b.err
	}
	if comments != nil {
		text = withComments(text, comments)
	}
	return append(b.files, File{name, writeBytes(text)}), nil
}

// Save writes the scene and, beside it, every file that it needs. Until it has succeeded, a scene
// already at path stays whole. Then the side files that only that older scene used are removed.
// Its comments are kept.
func (s *Scene) Save(path string) error {
	replaced, _, _ := folder{}.readScene(path) // There may be none.
	files, err := s.withPlatesFrom(filepath.Dir(path)).files(path, commentsOf(replaced))
	if err != nil {
		return err
	}
	dir, name := filepath.Split(path)
	if name == "" {
		return Inputf("%s is a folder; name a scene file in it", path)
	}
	older := sideFilesOf(dir, name)
	var added []string
	for _, file := range files {
		_, statErr := os.Lstat(dir + file.Name)
		if err := safefile.Write(dir+file.Name, file.Write); err != nil {
			for _, unused := range added {
				_ = os.Remove(unused)
			}
			return err
		}
		if errors.Is(statErr, os.ErrNotExist) {
			added = append(added, dir+file.Name)
		}
	}
	s.removeUnused(dir, name, older)
	return nil
}

// bundle is the store that gathers a scene's side files.
type bundle struct {
	prefix string
	files  []File
	err    error
}

func (b *bundle) text(s *Scene) []byte {
	e := encoder{store: b}
	text := e.scene(s, format)
	b.err = cmp.Or(b.err, e.first)
	if len(text) > maxSceneBytes {
		b.err = cmp.Or(b.err, Inputf("the scene's file would be past the limit of %d MB, and could not be opened again", maxSceneBytes>>20))
	}
	return text
}

func (b *bundle) add(name string, write func(io.Writer) error) string {
	if !slices.ContainsFunc(b.files, func(f File) bool { return f.Name == name }) {
		b.files = append(b.files, File{name, write})
	}
	return name
}

func (b *bundle) content(c *content) string {
	label, extension := splitName(c.name)
	return b.add(b.prefix+label+"."+c.digest()[:hashDigits]+extension, writeBytes(c.data))
}

func (b *bundle) truth(s *Scene) string { return b.content(newContent("truth.toml", b.text(s))) }

func (b *bundle) footage(f *Footage) string {
	c, err := f.open()
	if err != nil {
		b.err = cmp.Or(b.err, keyErrorf("footage.file", "%w", err))
		return ""
	}
	return b.copies(c, "footage.file", "footage", copyFile)
}

// frames copies a glTF with its buffers inside it, since those would not be found beside the copy.
func (b *bundle) frames(c *clip) string {
	return b.copies(c, "file", "frames", func(w io.Writer, path string) error {
		if !strings.EqualFold(filepath.Ext(path), ".gltf") {
			return copyFile(w, path)
		}
		data, err := folder{}.readShape(path)
		if err != nil {
			return err
		}
		return writeBytes(data)(w)
	})
}

// copies adds a clip's files, and returns their name or their pattern.
func (b *bundle) copies(c *clip, key, label string, copyTo func(w io.Writer, path string) error) string {
	digest, err := digestOf(c.files) // They may have changed since they were opened.
	if err != nil {
		b.err = cmp.Or(b.err, keyErrorf(key, "%w", err))
		return ""
	}
	stem := b.prefix + label + "." + digest[:hashDigits]
	if slices.ContainsFunc(b.files, func(f File) bool { return f.Name == stem+c.endings[0] }) {
		return stem + ".*"
	}
	for i, path := range c.files {
		write := func(w io.Writer) error { return copyTo(w, path) }
		if len(c.files) == 1 {
			_, extension := splitName(path)
			return b.add(stem+extension, write)
		}
		b.files = append(b.files, File{stem + c.endings[i], write})
	}
	return stem + ".*"
}

func writeBytes(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

func sidePrefix(sceneName string) string {
	return plainName(strings.TrimSuffix(sceneName, filepath.Ext(sceneName))) + "."
}

var plainExtension = regexp.MustCompile(`\.\w{1,8}$`)

// splitName finds a file's own name, also in a side file's, so that saving again gives the same names.
func splitName(path string) (label, extension string) {
	name := path[strings.LastIndexAny(path, `/\`)+1:]
	if mark := sideMark.FindStringSubmatchIndex(name); mark != nil {
		label = name[:mark[0]]
		return plainName(label[strings.LastIndex(label, ".")+1:]), plainExtension.FindString(name[mark[0]+1:])
	}
	extension = plainExtension.FindString(name)
	return plainName(strings.TrimSuffix(name, extension)), extension
}

// plainName keeps only what is safe in a file's name and in a pattern, on every system.
func plainName(name string) string {
	runes := []rune(norm.NFC.String(name))
	runes = runes[:min(len(runes), 24)]
	for i, r := range runes {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) && (r != '-' || i == 0) {
			runes[i] = '_'
		}
	}
	return cmp.Or(string(runes), "_")
}
