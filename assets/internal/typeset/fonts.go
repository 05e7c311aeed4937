package typeset

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/fontscan"
	"github.com/go-text/typesetting/language"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
)

// Font is a font file that has been read.
type Font struct{ face *font.Face }

// ReadFont reads a TrueType, OpenType or WOFF file, or the first font of a collection.
func ReadFont(data []byte) (f *Font, err error) {
	defer survive(&err)
	if bytes.HasPrefix(data, []byte("wOF2")) {
		return nil, errors.New("it is a WOFF2 font, which is compressed for the web; use its .ttf or .otf file")
	}
	face, err := readFace(bytes.NewReader(data), 0)
	if err != nil {
		return nil, errors.New("it is not a TrueType, OpenType or WOFF font, or it is damaged")
	}
	return &Font{face}, nil
}

func readFace(file font.Resource, index int) (*font.Face, error) {
	loaders, err := opentype.NewLoaders(file)
	if err != nil || index >= len(loaders) {
		return nil, cmp.Or(err, io.ErrUnexpectedEOF)
	}
	parsed, err := font.NewFont(loaders[index])
	if err != nil {
		return nil, err
	}
	return font.NewFace(parsed), nil
}

func builtIn(data []byte) func() *font.Face {
	return sync.OnceValue(func() *font.Face {
		face, _ := readFace(bytes.NewReader(data), 0) // They are sound.
		return face
	})
}

var goBold, goRegular = builtIn(gobold.TTF), builtIn(goregular.TTF)

// systemFonts is the fonts that are installed. There may be none.
type systemFonts struct {
	*fontscan.FontMap
	all    []fontscan.Footprint
	loaded map[fontscan.Location]*font.Face // outside the map; nil where that failed
}

// system scans the fonts when they are first needed. The library insists on a folder for its index of them.
var system = sync.OnceValue(func() *systemFonts {
	quiet := log.New(io.Discard, "", 0)
	s := &systemFonts{FontMap: fontscan.NewFontMap(quiet), loaded: map[fontscan.Location]*font.Face{}}
	cache, err := os.UserCacheDir()
	if cache = filepath.Join(cache, "backdraft"); err != nil || !isWritable(cache) {
		if cache, err = os.MkdirTemp("", "backdraft-fonts"); err != nil {
			return s
		}
		defer func() { _ = os.RemoveAll(cache) }()
	}
	if s.UseSystemFonts(cache) == nil {
		s.all, _ = fontscan.SystemFonts(quiet, cache)
	}
	return s
})

func isWritable(folder string) bool {
	if os.MkdirAll(folder, 0o750) != nil {
		return false
	}
	probe, err := os.CreateTemp(folder, "")
	return err == nil && errors.Join(probe.Close(), os.Remove(probe.Name())) == nil
}

// Installed reports whether the system has a family of fonts. It has every generic one, such as serif.
func Installed(family string) bool {
	lock.Lock()
	defer lock.Unlock()
	_, found := system().FindSystemFont(family)
	return found || slices.Contains([]string{"serif", "sans-serif", "sans", "monospace", "cursive", "fantasy", "system-ui"}, strings.ToLower(family))
}

// FileFor returns the file of an installed font that draws a letter, and the font's index in it. The path is empty if there is none.
func FileFor(r rune) (path string, index int) {
	lock.Lock()
	defer lock.Unlock()
	fonts := system()
	face := fonts.best(r, Style{Weight: Regular}, language.LookupScript(r))
	if face == nil {
		return "", 0
	}
	at := fonts.FontLocation(face.Font)
	for location, loaded := range fonts.loaded {
		if loaded == face {
			at = location
		}
	}
	return at.File, int(at.Index)
}

// best returns the font nearest to a style that draws a letter, or nil.
func (s *systemFonts) best(r rune, style Style, script language.Script) *font.Face {
	query := fontscan.Query{Families: append(slices.Clone(style.Families), fontscan.SansSerif), Aspect: font.Aspect{Weight: font.Weight(style.Weight)}}
	if style.Italic {
		query.Aspect.Style = font.StyleItalic
	}
	s.SetQuery(query)
	s.SetScript(script)
	if face := s.ResolveFace(r); draws(face, r) {
		return face
	}
	// The map looks only among related families and scripts, which misses symbols.
	for _, candidate := range s.all {
		if !candidate.Runes.Contains(r) {
			continue
		}
		if _, tried := s.loaded[candidate.Location]; !tried {
			data, _ := os.ReadFile(candidate.Location.File) // What cannot be read has no face.
			s.loaded[candidate.Location], _ = readFace(bytes.NewReader(data), int(candidate.Location.Index))
		}
		if face := s.loaded[candidate.Location]; draws(face, r) {
			return face
		}
	}
	return nil
}

// draws is false too for a letter that a font has only as a picture, as with most emoji.
func draws(face *font.Face, r rune) bool {
	if face == nil {
		return false
	}
	glyph, has := face.NominalGlyph(r)
	if !has || unicode.IsSpace(r) {
		return has
	}
	drawn, _ := face.GlyphDataOutline(glyph)
	return len(drawn.Segments) > 0
}

// chooser finds the face for each letter of a line.
type chooser struct {
	Style
	script   language.Script
	last     *font.Face
	weighted map[*font.Font]*font.Face
}

// SetScript implements shaping.FontmapScript.
func (c *chooser) SetScript(script language.Script) { c.script = script }

// ResolveFace implements shaping.Fontmap. Where no font has the letter, it returns one whose glyph says so.
func (c *chooser) ResolveFace(r rune) *font.Face {
	if !unicode.IsMark(r) || !draws(c.last, r) { // A mark belongs in the font of its letter.
		c.last = c.choose(r)
	}
	return c.last
}

func (c *chooser) choose(r rune) *font.Face {
	if c.Font != nil && draws(c.Font.face, r) {
		return c.Font.face
	}
	own := goRegular
	if c.Weight >= (Regular+Bold)/2 {
		own = goBold
	}
	if c.Families == nil && (draws(own(), r) || unicode.IsSpace(r)) {
		return own()
	}
	face := system().best(r, c.Style, c.script)
	if face == nil {
		return own()
	}
	if c.weighted[face.Font] == nil {
		c.weighted[face.Font] = font.NewFace(face.Font)
		c.weighted[face.Font].SetVariations([]font.Variation{{Tag: opentype.MustNewTag("wght"), Value: float32(c.Weight)}})
	}
	return c.weighted[face.Font]
}
