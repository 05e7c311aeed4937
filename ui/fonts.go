//go:build !nogui

package ui

import (
	"unicode"
	"unsafe"

	"github.com/AllenDang/cimgui-go/imgui"
	"golang.org/x/image/font/gofont/gomedium"
	"golang.org/x/image/font/gofont/goregular"

	"backdraft/ui/internal/words"
)

// fonts is the interface's two weights. The regular one borrows from the system for the user's own text.
type fonts struct {
	regular, medium *imgui.Font
	system          words.Fonts
	seen            map[rune]bool
	lent            []words.Font // kept, as ImGui reads them for as long as it runs
}

func newFonts() *fonts {
	// A borrowed font is merged into the one that was added last.
	f := &fonts{medium: addFont(words.Font{Data: gomedium.TTF}, false), seen: map[rune]bool{}}
	f.regular = addFont(words.Font{Data: goregular.TTF}, false)
	imgui.CurrentIO().SetFontDefault(f.regular)
	return f
}

func addFont(font words.Font, merge bool) *imgui.Font {
	config := imgui.NewFontConfig()
	defer config.Destroy()
	config.SetFontDataOwnedByAtlas(false)
	config.SetMergeMode(merge)
	config.SetFontNo(uint32(font.Index))
	return imgui.CurrentIO().Fonts().AddFontFromMemoryTTFV(uintptr(unsafe.Pointer(&font.Data[0])), int32(len(font.Data)), baseFontSize, config, nil)
}

// needLetters has fonts found in the background for any new letters of some texts.
func (w *window) needLetters(texts ...string) {
	f := w.fonts
	var fresh []rune
	for _, text := range texts {
		for _, letter := range text {
			if letter > unicode.MaxLatin1 && !f.seen[letter] {
				f.seen[letter], fresh = true, append(fresh, letter)
			}
		}
	}
	if fresh == nil {
		return
	}
	go func() {
		for _, font := range f.system.For(fresh) {
			w.Post(func() {
				f.lent = append(f.lent, font)
				addFont(font, true)
				f.regular.ClearOutputData() // It remembers which letters were missing.
			})
		}
	}()
}
