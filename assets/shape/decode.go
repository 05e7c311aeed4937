package shape

import (
	"bytes"
	"errors"
	"fmt"

	"backdraft/assets/array"
	"backdraft/assets/internal/mesh"
	"backdraft/assets/internal/picture"
	"backdraft/assets/internal/svg"
)

// svgPixels is the longest side at which an SVG is drawn.
const svgPixels = 2048

// Decode reads an image, a mesh or an .npy file, which it knows by content. Errors start with the name.
func Decode(name string, data []byte) (Source, error) {
	source, err := decode(name, data, false)
	return source, inFile(name, err)
}

// DecodeColor is Decode for a source with colour: an image cropped to cover the domain, or an .npy file.
func DecodeColor(name string, data []byte) (Source, error) {
	source, err := decode(name, data, true)
	return source, inFile(name, err)
}

// CheckHeader refuses a file of this size whose first bytes show that it is past a limit, so that
// it need not be read. It returns nil when they leave that open.
func CheckHeader(name string, head []byte, size int64) error {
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

func decode(name string, data []byte, color bool) (Source, error) {
	if bytes.HasPrefix(data, []byte("\x93NUMPY")) {
		return decodeArray(data, color)
	}
	if !mesh.IsBinarySTL(data, int64(len(data))) {
		if source, err := decodeImage(data, color); !errors.Is(err, svg.ErrUnknown) {
			return source, err
		}
	}
	solid, err := mesh.Read(name, data)
	switch {
	case errors.Is(err, mesh.ErrUnknown), len(data) == 0, bytes.HasPrefix(data, []byte(lfsPointer)):
		return nil, unknownFormat(data)
	case err != nil:
		return nil, err
	case color:
		return nil, errors.New("only an image has colours, and this is a mesh; remove color = true")
	}
	return placeable{model{solid}}, nil
}

func decodeImage(data []byte, color bool) (Source, error) {
	p, err := picture.Decode(data)
	if errors.Is(err, picture.ErrUnknown) {
		drawn, err := svg.Draw(data, svgPixels)
		if err != nil {
			return nil, err
		}
		p = picture.New(drawn)
	} else if err != nil {
		return nil, err
	}
	if color {
		return placeable{photo{p}}, nil
	}
	mask, err := p.Mask()
	if err != nil {
		return nil, err
	}
	return placeable{newStencil(mask)}, nil
}

func decodeArray(data []byte, color bool) (Source, error) {
	a, err := array.ReadNPY(data)
	switch {
	case err != nil:
		return nil, err
	case color && !hasColor(a):
		return nil, fmt.Errorf("its size is %v, but colour needs a last axis of 3; remove color = true", a.Shape)
	case !color && hasColor(a):
		return nil, errors.New("its last axis of 3 is colour; set color = true")
	}
	return Values(a), nil
}

const lfsPointer = "version https://git-lfs"

// unknownFormat says what a file is instead, where that is plain.
func unknownFormat(data []byte) error {
	const formats = "a shape is a PNG, JPEG, GIF, TIFF, BMP, WebP, SVG, OBJ, STL, PLY or .npy file"
	if len(data) == 0 {
		return errors.New("the file is empty")
	}
	for _, known := range []struct{ mark, kind string }{
		{"ftyphei", "an HEIC photo"}, {"ftypmif1", "an HEIC photo"}, {"ftypavif", "an AVIF image"}, {"ftyp", "a video, which belongs under [footage]"},
		{"%PDF", "a PDF"}, {"8BPS", "a Photoshop document"}, {"gimp xcf", "a GIMP document"}, {"v/1\x01", "an OpenEXR image"},
		{"glTF", "a glTF model"}, {"Kaydara FBX", "an FBX model"}, {"BLENDER", "a Blender document"},
		{"PK\x03\x04", "a zip archive, such as an .npz or a 3MF"}, {lfsPointer, "a Git LFS pointer, whose content has not been fetched"},
	} {
		if bytes.HasPrefix(data, []byte(known.mark)) || bytes.HasPrefix(data[min(4, len(data)):], []byte(known.mark)) {
			return fmt.Errorf("it is %s; %s", known.kind, formats)
		}
	}
	return errors.New("its content is in no format that is known; " + formats)
}
