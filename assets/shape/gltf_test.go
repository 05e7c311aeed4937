package shape

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"regexp"
	"strings"
	"testing"
)

// cubeGLTF is a document with a unit cube, as one strip, for mesh 0. Accessor 1 moves its top up by 1.
// It also returns its buffer, which has no link.
func cubeGLTF(parts string) (document string, buffer []byte) {
	var strip, lift []float32
	for _, corner := range []int{6, 7, 4, 5, 1, 7, 3, 6, 2, 4, 0, 1, 2, 3} {
		strip, lift = append(strip, float32(corner&1), float32(corner>>1&1), float32(corner>>2)), append(lift, 0, float32(corner>>1&1), 0)
	}
	buffer, _ = binary.Append(nil, binary.LittleEndian, append(strip, lift...))
	return `{"asset":{"version":"2.0"},"buffers":[{"byteLength":336}],"bufferViews":[{"buffer":0,"byteLength":336}],
		"accessors":[{"bufferView":0,"componentType":5126,"count":14,"type":"VEC3"},{"bufferView":0,"byteOffset":168,"componentType":5126,"count":14,"type":"VEC3"}],
		"meshes":[{"primitives":[{"attributes":{"POSITION":0},"mode":5,"targets":[{"POSITION":1}]}]}],` + parts + `}`, buffer
}

func asGLTF(parts string) []byte {
	document, buffer := cubeGLTF(parts)
	return []byte(strings.Replace(document, `"buffers":[{`, fmt.Sprintf(`"buffers":[{"uri":"data:application/gltf-buffer;base64,%s",`, base64.StdEncoding.EncodeToString(buffer)), 1))
}

func asGLB(parts string) []byte {
	document, buffer := cubeGLTF(parts)
	document += strings.Repeat(" ", -len(document)&3)
	file, _ := binary.Append([]byte("glTF"), binary.LittleEndian, []uint32{2, uint32(28 + len(document) + len(buffer)), uint32(len(document))})
	file = binary.LittleEndian.AppendUint32(append(file, "JSON"+document...), uint32(len(buffer)))
	return append(append(file, "BIN\x00"...), buffer...)
}

// bricks are ways to make the cube 6 × 4 × 2.
var bricks = []string{
	`"nodes":[{"mesh":0,"scale":[6,4,2]}]`,
	`"nodes":[{"mesh":0,"matrix":[0,4,0,0, 6,0,0,0, 0,0,2,0, 7,8,9,1]}]`,
	`"nodes":[{"children":[1],"rotation":[0,0,0.70710678,0.70710678]},{"mesh":0,"scale":[4,6,2]}]`,
	`"nodes":[{"mesh":0,"scale":[3,4,2]},{"mesh":0,"scale":[-4,4,2],"translation":[6,0,0]},{"mesh":0,"scale":[9,9,9]}],"scene":1,"scenes":[{"nodes":[2]},{"nodes":[0,1]}]`,
	`"nodes":[{"mesh":0,"scale":[6,2,2],"weights":[1]}]`,
}

func TestGLTFPlacesItsMeshes(t *testing.T) {
	g := unit(12, 12, 12)
	for _, parts := range bricks {
		for _, file := range [][]byte{asGLTF(parts), asGLB(parts)} {
			alike(t, cover(t, decoded(t, file), g, Placement{}), filled(t, brick(), g.Cells...), 0.002)
		}
	}
}

func TestFaultsInGLTFAreNamed(t *testing.T) {
	for want, file := range map[string][]byte{
		"without compression": asGLB(bricks[0] + `,"extensionsRequired":["KHR_draco_mesh_compression"]`),
		"lacks":               asGLB(`"nodes":[{"mesh":7}]`),
		"cut short":           asGLB(bricks[0])[:600],
		"no faces":            asGLTF(`"nodes":[{"children":[0]}]`),
	} {
		_, err := Decode("a", file)
		says(t, err, want)
	}
	for _, link := range []string{"https://example.com/a.bin", "/a.bin"} {
		_, err := Embed("a", []byte(`{"asset":{},"buffers":[{"uri":"`+link+`"}]}`), nil)
		says(t, err, "not a file of its own")
	}
}

func FuzzGLTF(f *testing.F) {
	fuzzMesh(f, "a.glb", asGLB(bricks[2]), asGLTF(bricks[3]), asGLB(bricks[4]),
		asGLB(`"nodes":[{"mesh":0,"skin":0,"extensions":{"EXT_mesh_gpu_instancing":{"attributes":{"TRANSLATION":1}}}}],"skins":[{"joints":[0]}]`))
}

func TestAGLTFsIndicesMayBeWrittenAsReals(t *testing.T) {
	plain := asGLTF(`"nodes": [{"mesh": 0, "name": "a \" 1.0"}]`)
	reals := regexp.MustCompile(`(": ?\d+)([,}])`).ReplaceAll(plain, []byte("${1}.0e0$2"))
	if bytes.Equal(reals, plain) {
		t.Fatal("no number was respelled")
	}
	alike(t, cover(t, decoded(t, reals), unit(8, 8, 8), Placement{}), cover(t, decoded(t, plain), unit(8, 8, 8), Placement{}), 0)
}
