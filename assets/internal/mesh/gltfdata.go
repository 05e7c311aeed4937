package mesh

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net/url"
	"strings"

	"backdraft/assets/internal/textfile"
)

type gltfBuffer struct {
	URI  string
	data []byte
}

// gltfArray is where some numbers lie, and their type.
type gltfArray struct {
	BufferView    *int
	ByteOffset    int
	ComponentType int
	Normalized    bool
}

type gltfAccessor struct {
	gltfArray
	Count  int
	Type   string
	Sparse struct {
		Count           int
		Indices, Values gltfArray
	}
}

// components has the size, the reader and the largest value of each type of number, by its code in OpenGL.
var components = map[int]struct {
	size    int
	value   func([]byte) float64
	largest float64
}{
	5120: {1, func(b []byte) float64 { return float64(int8(b[0])) }, math.MaxInt8},
	5121: {1, func(b []byte) float64 { return float64(b[0]) }, math.MaxUint8},
	5122: {2, func(b []byte) float64 { return float64(int16(binary.LittleEndian.Uint16(b))) }, math.MaxInt16},
	5123: {2, func(b []byte) float64 { return float64(binary.LittleEndian.Uint16(b)) }, math.MaxUint16},
	5125: {4, func(b []byte) float64 { return float64(binary.LittleEndian.Uint32(b)) }, math.MaxUint32},
	5126: {4, func(b []byte) float64 { return float64(math.Float32frombits(binary.LittleEndian.Uint32(b))) }, 1},
}

func (g *gltf) spend(numbers int) {
	if g.room -= numbers; g.room < 0 {
		g.fail(fmt.Errorf("with every copy of its meshes it is far larger than its file, or past the limit of %d million triangles; simplify it", maxTriangles/1_000_000))
	}
}

// numbers returns the values of an accessor whose elements have so many each.
func (g *gltf) numbers(index, width int) []float64 {
	a := part(g, g.Accessors, index)
	if map[string]int{"SCALAR": 1, "VEC3": 3, "VEC4": 4, "MAT4": 16}[a.Type] != width {
		g.fail(errDamagedGLTF)
	}
	values := g.read(a.gltfArray, a.Count, width)
	a.Sparse.Values.ComponentType, a.Sparse.Values.Normalized = a.ComponentType, a.Normalized
	at, changed := g.read(a.Sparse.Indices, a.Sparse.Count, 1), g.read(a.Sparse.Values, a.Sparse.Count, width)
	for i := 0; i < len(at) && g.err == nil; i++ {
		if !(at[i] >= 0 && at[i] < float64(a.Count)) {
			g.fail(errDamagedGLTF)
			break
		}
		copy(values[int(at[i])*width:], changed[i*width:][:width])
	}
	return values
}

func (g *gltf) read(a gltfArray, count, width int) []float64 {
	if g.spend(min(max(count, 0), maxVertices+1) * width); count <= 0 || g.err != nil {
		return nil
	}
	kind, known := components[a.ComponentType]
	if !known || count > maxVertices {
		g.fail(errDamagedGLTF)
		return nil
	}
	values := make([]float64, count*width)
	if a.BufferView == nil {
		return values
	}
	view := part(g, g.BufferViews, *a.BufferView)
	data, stride := g.buffer(view.Buffer), max(view.ByteStride, width*kind.size)
	if min(view.ByteOffset, a.ByteOffset) < 0 || max(view.ByteOffset, a.ByteOffset, stride) > len(data) ||
		view.ByteOffset+a.ByteOffset+(count-1)*stride+width*kind.size > len(data) {
		g.fail(errors.New("this glTF is cut short: a buffer lacks some of its numbers"))
		return nil
	}
	data = data[view.ByteOffset+a.ByteOffset:]
	for i := range values {
		if values[i] = kind.value(data[i/width*stride+i%width*kind.size:]); a.Normalized {
			values[i] = max(values[i]/kind.largest, -1)
		}
	}
	return values
}

func (g *gltf) buffer(index int) []byte {
	b := part(g, g.Buffers, index)
	if b.URI == "" {
		return g.binary
	}
	if b.data == nil {
		var ok bool
		if b.data, ok = textfile.DataURI(b.URI); !ok {
			g.fail(fmt.Errorf("its numbers are in %.60q, which was not read with it; export it as one .glb file", b.URI))
		}
		g.Buffers[index] = b
	}
	return b.data
}

// Embed returns a glTF with the buffers that it keeps in other files inside it. Any other data is
// returned as it is. It calls read with each file's path from the glTF's folder, and never fetches a URL.
func Embed(data []byte, read func(path string) ([]byte, error)) ([]byte, error) {
	var (
		document map[string]json.RawMessage
		buffers  []map[string]json.RawMessage
	)
	if !isGLTF(data) || json.Unmarshal(textfile.Normalize(data), &document) != nil || json.Unmarshal(document["buffers"], &buffers) != nil {
		return data, nil // Read says what is wrong with it.
	}
	embedded := map[string]json.RawMessage{}
	for _, buffer := range buffers {
		var uri string
		if json.Unmarshal(buffer["uri"], &uri) != nil || uri == "" || strings.HasPrefix(uri, "data:") {
			continue
		}
		path, err := url.PathUnescape(uri)
		if err != nil {
			path = uri // Not every exporter escapes a per cent sign.
		}
		if strings.Contains(path, ":") || strings.HasPrefix(path, "/") || strings.HasPrefix(path, `\`) || embedded[path] != nil {
			return nil, fmt.Errorf("its buffer %.80q is not a file of its own beside it; export it as one .glb file", uri)
		}
		content, err := read(path)
		if err != nil {
			return nil, fmt.Errorf("its numbers are in another file: %w", err)
		}
		embedded[path] = fmt.Appendf(nil, `"data:application/octet-stream;base64,%s"`, base64.StdEncoding.EncodeToString(content))
		buffer["uri"] = embedded[path]
	}
	if len(embedded) == 0 {
		return data, nil
	}
	document["buffers"], _ = json.Marshal(buffers) // It was JSON a moment ago.
	return json.Marshal(document)
}
