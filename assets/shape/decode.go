package shape

import (
	"bytes"
	"errors"
	"fmt"

	"backdraft/assets/array"
	"backdraft/assets/internal/picture"
)

// Decode reads an image, a mesh or an .npy file, which it knows by content. The name is for errors.
func Decode(name string, data []byte) (Source, error) { return named(name, data, false) }

// DecodeColor is Decode for a source with colour: an image cropped to cover the domain, or an .npy file.
func DecodeColor(name string, data []byte) (Source, error) { return named(name, data, true) }

func named(name string, data []byte, color bool) (Source, error) {
	source, err := decode(data, color)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return source, nil
}

func decode(data []byte, color bool) (Source, error) {
	if bytes.HasPrefix(data, []byte("\x93NUMPY")) {
		return decodeArray(data, color)
	}
	p, err := picture.Decode(data)
	if err != nil {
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
