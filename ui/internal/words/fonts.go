package words

import (
	"bytes"
	"os"
	"slices"
	"sync"
	"unicode"

	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"golang.org/x/image/font/gofont/goregular"

	"backdraft/assets/shape"
)

// Font is one font of a file.
type Font struct {
	Data  []byte
	Index int
}

// Fonts finds the system's fonts for letters that the interface's own lacks. The zero value is ready.
type Fonts struct {
	lock  sync.Mutex
	known []font.Cmap
}

// For returns the fonts to add for some letters, beyond those that it has returned before. It may take seconds.
func (f *Fonts) For(letters []rune) (added []Font) {
	f.lock.Lock()
	defer f.lock.Unlock()
	if f.known == nil {
		f.learn(Font{Data: goregular.TTF})
	}
	for _, letter := range letters {
		if !unicode.IsGraphic(letter) || f.has(letter) {
			continue
		}
		path, index := shape.SystemFont(letter)
		if data, err := os.ReadFile(path); err == nil && f.learn(Font{data, index}) {
			added = append(added, Font{data, index})
		}
	}
	return added
}

// learn refuses what ImGui cannot read: WOFF, and outlines other than TrueType's and CFF's.
func (f *Fonts) learn(file Font) bool {
	loaders, err := opentype.NewLoaders(bytes.NewReader(file.Data))
	if err != nil || file.Index >= len(loaders) || bytes.HasPrefix(file.Data, []byte("wOF")) {
		return false
	}
	loader := loaders[file.Index]
	parsed, err := font.NewFont(loader)
	if err != nil || !loader.HasTable(opentype.MustNewTag("glyf")) && !loader.HasTable(opentype.MustNewTag("CFF ")) {
		return false
	}
	f.known = append(f.known, parsed.Cmap)
	return true
}

func (f *Fonts) has(letter rune) bool {
	return slices.ContainsFunc(f.known, func(letters font.Cmap) bool {
		_, found := letters.Lookup(letter)
		return found
	})
}
