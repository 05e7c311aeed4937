package shape

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"backdraft/assets/array"
	"backdraft/assets/internal/mesh"
	"backdraft/assets/internal/picture"
	"backdraft/assets/internal/svg"
	"backdraft/assets/internal/vdb"
)

// svgPixels is the longest side at which an SVG is drawn.
const svgPixels = 2048

// Ink says which part of an image is the shape. The zero value leaves that to the image's border.
type Ink string

// The values of a shape's ink.
const (
	Dark   = Ink(picture.Dark)
	Light  = Ink(picture.Light)
	Opaque = Ink(picture.Opaque)
)

// Reading says how a file becomes a shape. Each part suits only some kinds of file, and is refused for the others.
type Reading struct {
	Color     bool         // keep an image's colours, cropped to cover the domain, or an array's
	Shade     bool         // an image's grey level is the amount
	Fill      bool         // fill what closed outlines enclose
	Ink       Ink          // of an image
	Layout    array.Layout // of an array
	Up        string       // a mesh's own up axis: "x", "y" or "z", or one of those after a minus sign
	Grid      string       // which of a .vdb file's; by default "density"
	Animation string       // which of a glTF's, by its name or its number, where it is read as a Sequence
}

// Read reads an image, a mesh or an array, which it knows by content. Errors start with the name.
func Read(name string, data []byte, r Reading) (Source, error) {
	source, err := r.decode(name, data)
	if err != nil {
		return nil, inFile(name, err)
	}
	return source, nil
}

// Decode is Read with no more said.
func Decode(name string, data []byte) (Source, error) { return Read(name, data, Reading{}) }

// DecodeColor is Read for a source with colour: an image cropped to cover the domain, or an .npy file.
func DecodeColor(name string, data []byte) (Source, error) {
	return Read(name, data, Reading{Color: true})
}

// CheckHeader refuses a file of this size whose first bytes show that it is past a limit, so that
// it need not be read. It returns nil when they leave that open.
func CheckHeader(name string, head []byte, size int64) error {
	if array.Holds(head) {
		return inFile(name, array.CheckHeader(head, size))
	}
	if picture.Format(head) != "" && !mesh.IsBinarySTL(head, size) {
		return inFile(name, picture.CheckHeader(head))
	}
	return inFile(name, mesh.CheckHeader(head, size))
}

func inFile(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", name, err)
}

// suits refuses the first key that is set and is not among those that a kind of file takes.
func (r Reading) suits(kind string, keys ...string) error {
	for _, key := range []struct {
		name, only string
		set        bool
	}{
		{"color", "an image has colours", r.Color}, {"shade", "an image in grey has shades", r.Shade}, {"fill", "a shape has an outline", r.Fill},
		{"ink", "an image in grey has ink", r.Ink != ""}, {"layout", "an array has a layout", r.Layout != ""}, {"up", "a mesh has an up axis", r.Up != ""},
		{"grid", "a .vdb file has grids", r.Grid != ""}, {"animation", "a glTF has animations", r.Animation != ""},
	} {
		if key.set && !slices.Contains(keys, key.name) {
			return fmt.Errorf("only %s, and this is %s; remove %s", key.only, kind, key.name)
		}
	}
	return nil
}

func (r Reading) decode(name string, data []byte) (placeable, error) {
	if vdb.Holds(data) {
		return r.decodeVolume(data)
	}
	if array.Holds(data) {
		return r.decodeArray(data)
	}
	if !mesh.IsBinarySTL(data, int64(len(data))) {
		if source, err := r.decodeImage(data); !errors.Is(err, svg.ErrUnknown) {
			return source, err
		}
	}
	solid, err := mesh.Read(name, data, r.Up)
	if errors.Is(err, mesh.ErrUnknown) {
		if section, err := readAirfoil(data); !errors.Is(err, errNoAirfoil) {
			return placeable{form: section}, cmp.Or(err, r.suits("an airfoil", "fill"))
		}
	}
	switch {
	case errors.Is(err, mesh.ErrUnknown), len(data) == 0, bytes.HasPrefix(data, []byte(lfsPointer)):
		return placeable{}, unknownFormat(data)
	case err != nil:
		return placeable{}, err
	}
	return r.fromSolid(solid), r.suits("a mesh", "up", "fill")
}

func (r Reading) fromSolid(solid *mesh.Solid) placeable {
	if r.Fill {
		return placeable{form: solidified{model{solid}}}
	}
	return placeable{form: model{solid}}
}

func (r Reading) decodeImage(data []byte) (placeable, error) {
	var doubts []string
	p, err := picture.Decode(data)
	if errors.Is(err, picture.ErrUnknown) {
		drawn, undrawn, err := svg.Draw(data, svgPixels)
		if err != nil {
			return placeable{}, err
		}
		p, doubts = picture.New(drawn), undrawn
	} else if err != nil {
		return placeable{}, err
	}
	if picture.HasMore(data) {
		doubts = append(doubts, "it holds several frames, and only the first is used")
	}
	source, err := r.fromPicture(p)
	return source.doubting(doubts...), err
}

func (r Reading) fromPicture(p *picture.Picture) (source placeable, err error) {
	if r.Color {
		source.form = photo{p}
		return source, r.suits("an image in colour", "color")
	}
	find := p.Mask
	if r.Shade {
		find = p.Shade
	}
	mask, err := find(picture.Ink(r.Ink))
	if err != nil {
		return source, err
	}
	image := newStencil(mask, r.Shade)
	if r.Fill {
		before := image.enclosed()
		if image = image.filled(); before > 0.98 {
			source = source.doubting("fill = true finds no closed outline in it; close the gaps in the drawing, or remove fill")
		}
	}
	image.contrast = p.Contrast()
	source.form = image
	return source.doubting(mask.Doubt), r.suits("an image", "shade", "fill", "ink")
}

const lfsPointer = "version https://git-lfs"

// unknownFormat says what a file is instead, where that is plain.
func unknownFormat(data []byte) error {
	const formats = "a shape is a PNG, JPEG, GIF, TIFF, BMP, WebP, PGM, SVG, OBJ, STL, PLY, glTF, airfoil .dat, .vdb, .npy or .mat file"
	if len(data) == 0 {
		return errors.New("the file is empty")
	}
	for _, known := range []struct{ mark, kind string }{
		{"ftyphei", "an HEIC photo"}, {"ftypmif1", "an HEIC photo"}, {"ftypavif", "an AVIF image"}, {"ftyp", "a video, which belongs under [[follow]] or [footage]"},
		{"# Created by Octave", "in Octave's text format, where save -v7 would give a .mat"}, {"%PDF", "a PDF"}, {"8BPS", "a Photoshop document"}, {"gimp xcf", "a GIMP document"}, {"v/1\x01", "an OpenEXR image"},
		{"Kaydara FBX", "an FBX model"}, {"BLENDER", "a Blender document"},
		{"PK\x03\x04", "a zip archive, such as a 3MF"}, {lfsPointer, "a Git LFS pointer, whose content has not been fetched"},
	} {
		if bytes.HasPrefix(data, []byte(known.mark)) || bytes.HasPrefix(data[min(4, len(data)):], []byte(known.mark)) {
			return fmt.Errorf("it is %s; %s", known.kind, formats)
		}
	}
	return errors.New("its content is in no format that is known; " + formats)
}
