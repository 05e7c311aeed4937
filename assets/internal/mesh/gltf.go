package mesh

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"backdraft/assets/internal/textfile"
)

var errDamagedGLTF = errors.New("this glTF is damaged: it refers to a part that it lacks")

// gltf is the part of a glTF 2 document that has a shape. A number that may be left out is a pointer.
type gltf struct {
	Asset              struct{ Version string }
	ExtensionsRequired []string
	Scene              int
	Scenes             []struct{ Nodes []int }
	Nodes              []gltfNode
	Meshes             []struct {
		Primitives []gltfPrimitive
		Weights    []float64
	}
	Skins []struct {
		InverseBindMatrices *int
		Joints              []int
	}
	Animations  []gltfAnimation
	Cameras     []gltfCamera
	Accessors   []gltfAccessor
	BufferViews []struct{ Buffer, ByteOffset, ByteLength, ByteStride int }
	Buffers     []gltfBuffer

	binary []byte    // a GLB's own buffer
	places []*affine // of each node in the world; nil outside the scene
	room   int       // how many more numbers may be read
	err    error     // the first fault. After it, accessors are empty
}

type gltfPrimitive struct {
	Attributes map[string]int
	Indices    *int
	Mode       *int
	Targets    []map[string]int
}

func isGLTF(data []byte) bool {
	start := bytes.TrimSpace(textfile.Normalize(data[:min(len(data), 1024)]))
	return bytes.HasPrefix(data, []byte("glTF")) && !IsBinarySTL(data, int64(len(data))) ||
		bytes.HasPrefix(start, []byte("{")) && bytes.Contains(textfile.Normalize(data), []byte(`"asset"`))
}

// splitGLTF returns the JSON of a glTF or a GLB, and the buffer of a GLB.
func splitGLTF(data []byte) (text, buffer []byte, err error) {
	if !bytes.HasPrefix(data, []byte("glTF")) {
		return textfile.Normalize(data), nil, nil
	}
	if len(data) > 4 && data[4] != 2 {
		return nil, nil, fmt.Errorf("it is glTF version %d; export it as version 2", data[4])
	}
	for rest := data[min(12, len(data)):]; len(rest) >= 8; {
		end := 8 + int(binary.LittleEndian.Uint32(rest))
		switch {
		case end > len(rest):
			return nil, nil, errors.New("this GLB is cut short")
		case string(rest[4:8]) == "JSON":
			text = bytes.TrimRight(rest[8:end], "\x00")
		case string(rest[4:8]) == "BIN\x00":
			buffer = rest[8:end]
		}
		rest = rest[end:]
	}
	return text, buffer, nil
}

func readGLTF(data []byte) (*polygons, error) {
	g, err := openGLTF(data)
	if err != nil {
		return nil, err
	}
	g.placeNodes()
	return g.polygons()
}

func openGLTF(data []byte) (*gltf, error) {
	text, buffer, err := splitGLTF(data)
	if err != nil {
		return nil, err
	}
	// Parts may be used many times over, but a small file must not take all the memory.
	g := &gltf{binary: buffer, room: min(1<<22+1000*len(data), 12*maxVertices)}
	err = json.Unmarshal(wholeNumbers(text), g)
	if strings.HasPrefix(g.Asset.Version, "1") {
		return nil, errors.New("it is glTF version 1; export it as version 2")
	} else if err != nil {
		return nil, fmt.Errorf("this glTF is damaged: %w", err)
	}
	return g, nil
}

// polygons gathers the meshes of the nodes that have been placed.
func (g *gltf) polygons() (*polygons, error) {
	for _, name := range g.ExtensionsRequired {
		if strings.Contains(name, "compression") {
			return nil, fmt.Errorf("its meshes are compressed with %.60s; export it without compression", name)
		}
	}
	var p polygons
	for i, node := range g.Nodes {
		if node.Mesh != nil && g.places[i] != nil {
			g.addMesh(&p, node, *g.places[i])
		}
	}
	return &p, g.err
}

// wholeNumbers respells numbers such as 2.0 and 1e3 in JSON. The format allows them for an index, and Go's decoder does not.
func wholeNumbers(text []byte) []byte {
	out := make([]byte, 0, len(text))
	for len(text) > 0 {
		end := 1
		switch first := text[0]; {
		case first == '"':
			for end < len(text) && text[end] != '"' {
				if text[end] == '\\' {
					end++
				}
				end++
			}
			end = min(end+1, len(text))
		case first >= '0' && first <= '9':
			end = len(text) - len(bytes.TrimLeft(text, "0123456789.eE+-"))
			if x, err := strconv.ParseFloat(string(text[:end]), 64); err == nil && x == math.Trunc(x) && x < 1<<53 {
				out, text = strconv.AppendInt(out, int64(x), 10), text[end:]
				continue
			}
		}
		out, text = append(out, text[:end]...), text[end:]
	}
	return out
}

func (g *gltf) fail(err error) {
	if g.err == nil {
		g.err = err
	}
}

// part returns an item of one of the document's lists, or a zero one after it has failed.
func part[T any](g *gltf, list []T, index int) (item T) {
	if index < 0 || index >= len(list) {
		g.fail(errDamagedGLTF)
		return item
	}
	return list[index]
}

// placeNodes walks down from the roots of the document's scene. With no scene, every node counts, or else every mesh.
func (g *gltf) placeNodes() {
	if len(g.Nodes) == 0 {
		for i := range g.Meshes {
			g.Nodes = append(g.Nodes, gltfNode{Mesh: &i})
		}
	}
	var next []int
	if len(g.Scenes) > 0 {
		next = slices.Clone(part(g, g.Scenes, g.Scene).Nodes)
	} else {
		isChild := map[int]bool{}
		for _, node := range g.Nodes {
			for _, child := range node.Children {
				isChild[child] = true
			}
		}
		for i := range g.Nodes {
			if !isChild[i] {
				next = append(next, i)
			}
		}
	}
	g.places = make([]*affine, len(g.Nodes))
	parents := slices.Repeat([]affine{identity}, len(next))
	for i := 0; i < len(next) && g.err == nil; i++ {
		if node := part(g, g.Nodes, next[i]); g.err == nil && g.places[next[i]] == nil {
			place := parents[i].times(node.transform())
			g.places[next[i]] = &place
			next, parents = append(next, node.Children...), append(parents, slices.Repeat([]affine{place}, len(node.Children))...)
		}
	}
}

func (g *gltf) addMesh(p *polygons, node gltfNode, place affine) {
	mesh := part(g, g.Meshes, *node.Mesh)
	if node.Weights == nil {
		node.Weights = mesh.Weights
	}
	for _, primitive := range mesh.Primitives {
		if _, ok := primitive.Attributes["POSITION"]; !ok {
			continue
		}
		vertices := g.morphed(primitive, node.Weights)
		places := g.instances(node, place)
		if _, skinned := primitive.Attributes["JOINTS_0"]; skinned && node.Skin != nil {
			vertices, places = g.posed(vertices, primitive, *node.Skin), []affine{identity}
		}
		corners := g.triangles(primitive, len(vertices))
		for _, place := range places {
			if g.spend(3*len(vertices) + len(corners) + 16); g.err != nil {
				return
			}
			first, mirrored := int32(len(p.vertices)), place[0].cross(place[1]).dot(place[2]) < 0
			for _, v := range vertices {
				if v = place.apply(v); !isFinite(v) {
					g.fail(errors.New("this glTF has a vertex that is not a finite number"))
				}
				g.fail(p.addVertex(v))
			}
			for t := range slices.Chunk(corners, 3) {
				face := []int32{first + t[0], first + t[1], first + t[2]}
				if mirrored {
					slices.Reverse(face)
				}
				g.fail(p.addFace(face))
			}
		}
	}
}

// triangles returns three corners for each. Points and lines have none.
func (g *gltf) triangles(primitive gltfPrimitive, vertices int) (corners []int32) {
	const list, strip, fan = 4, 5, 6
	var order []int32
	if primitive.Indices == nil {
		for i := range vertices {
			order = append(order, int32(i))
		}
	} else {
		for _, index := range g.numbers(*primitive.Indices, 1) {
			if !(index >= 0 && index < float64(vertices)) {
				g.fail(fmt.Errorf("this glTF has a face that uses vertex %g, but there are only %d", index, vertices))
				return nil
			}
			order = append(order, int32(index))
		}
	}
	if primitive.Mode == nil || *primitive.Mode == list {
		return order[:len(order)/3*3]
	}
	for i := 0; i+2 < len(order); i++ {
		switch *primitive.Mode {
		case strip:
			corners = append(corners, order[i], order[i+1+i%2], order[i+2-i%2])
		case fan:
			corners = append(corners, order[0], order[i+1], order[i+2])
		}
	}
	return corners
}
