package words

import (
	"os"
	"sync"
	"unicode"

	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"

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
	known []*sfnt.Font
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

// learn refuses what ImGui cannot read either, such as WOFF and CFF2.
func (f *Fonts) learn(font Font) bool {
	collection, err := sfnt.ParseCollection(font.Data)
	if err != nil {
		return false
	}
	parsed, err := collection.Font(font.Index)
	if err == nil {
		f.known = append(f.known, parsed)
	}
	return err == nil
}

func (f *Fonts) has(letter rune) bool {
	for _, font := range f.known {
		if glyph, _ := font.GlyphIndex(nil, letter); glyph != 0 {
			return true
		}
	}
	return false
}
