package shape

import (
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"testing"
)

// animated is cubeGLTF with the accessors 2, of the times 1 and 3, and 3, of some values. A skin's follow those.
func animated(parts, kind string, values ...float32) []byte {
	numbers := append([]float32{1, 3}, values...)
	for _, corner := range []int{6, 7, 4, 5, 1, 7, 3, 6, 2, 4, 0, 1, 2, 3} {
		numbers = append(numbers, float32(corner&1), 0, 0, 0, 1, 0, 0, 0) // Its right side hangs on joint 1.
	}
	data, _ := binary.Append(nil, binary.LittleEndian, numbers)
	count, skin := len(values)/map[string]int{"SCALAR": 1, "VEC3": 3, "VEC4": 4}[kind], 8+4*len(values)
	return []byte(strings.NewReplacer(
		`"byteLength":336}],"bufferViews"`, `"byteLength":336},{"uri":"data:;base64,`+base64.StdEncoding.EncodeToString(data)+`"}],"bufferViews"`,
		`"buffer":0,"byteLength":336}`, `"buffer":0,"byteLength":336},{"buffer":1},{"buffer":1,"byteStride":32}`,
		`"type":"VEC3"}],`, fmt.Sprintf(`"type":"VEC3"},{"bufferView":1,"componentType":5126,"count":2,"type":"SCALAR"},
			{"bufferView":1,"byteOffset":8,"componentType":5126,"count":%d,"type":%q},
			{"bufferView":2,"byteOffset":%d,"componentType":5126,"count":14,"type":"VEC4"},
			{"bufferView":2,"byteOffset":%d,"componentType":5126,"count":14,"type":"VEC4"}],`, count, kind, skin, skin+16),
		`"attributes":{`, `"attributes":{"JOINTS_0":4,"WEIGHTS_0":5,`,
	).Replace(string(asGLTF(parts))))
}

func clip(name string, node int, path, interpolation string) string {
	return fmt.Sprintf(`{"name":%q,"channels":[{"sampler":0,"target":{"node":%d,"path":%q}}],"samplers":[{"input":2,"output":3,"interpolation":%q}]}`,
		name, node, path, interpolation)
}

func TestAGLTFPlays(t *testing.T) {
	one := func(nodes, path, interpolation string) string {
		return `"nodes":[` + nodes + `],"animations":[` + clip("a", 0, path, interpolation) + "]"
	}
	const cube = `{"mesh":0}`
	const skinned = `{},{"mesh":0,"skin":0},{}],"skins":[{"joints":[2,0]}`
	for name, c := range map[string]struct {
		file      []byte
		seconds   float64
		low, high []float64
	}{
		"before its keys": {animated(one(cube, "translation", "LINEAR"), "VEC3", 1, 1, 0, 3, 1, 0), 0, []float64{1, 1}, []float64{2, 2}},
		"linear":          {animated(one(cube, "translation", "LINEAR"), "VEC3", 1, 1, 0, 3, 1, 0), 1.5, []float64{1.5, 1}, []float64{2.5, 2}},
		"looped":          {animated(one(cube, "translation", "LINEAR"), "VEC3", 1, 1, 0, 3, 1, 0), 5.5, []float64{1.5, 1}, []float64{2.5, 2}},
		"step":            {animated(one(cube, "scale", "STEP"), "VEC3", 2, 1, 1, 3, 3, 3), 2.5, []float64{0, 0}, []float64{2, 1}},
		"from nothing":    {animated(one(cube, "scale", "LINEAR"), "VEC3", 0, 0, 0, 2, 2, 2), 2, []float64{0, 0}, []float64{1, 1}},
		// Halfway, a slope of 4 at the start adds 2 s × 4 / 8.
		"spline": {animated(one(cube, "translation", "CUBICSPLINE"), "VEC3", 9, 9, 9, 0, 0, 0, 0, 4, 0, 0, 0, 0, 2, 0, 0, 9, 9, 9), 2, []float64{1, 1}, []float64{2, 2}},
		// Three quarters of the way to 120°, which is written with the other sign.
		"turning": {animated(one(`{"mesh":0,"translation":[2,1,0]}`, "rotation", "LINEAR"), "VEC4", 0, 0, 0, 1, 0, 0, -0.8660254, -0.5), 2.5, []float64{1, 1}, []float64{2, 2}},
		"morph":   {animated(one(cube, "weights", "LINEAR"), "SCALAR", 0, 2), 2.5, []float64{0, 0}, []float64{1, 2.5}},
		"skin":    {animated(one(skinned, "translation", "LINEAR"), "VEC3", 0, 0, 0, 2, 0, 0), 2, []float64{0, 0}, []float64{2, 1}},
	} {
		t.Run(name, func(t *testing.T) {
			q, err := ReadSequence("a.gltf", c.file, Reading{})
			if err != nil || !Moves(c.file) {
				t.Fatal(err)
			}
			frame, err := q.At(q.Moment(int(10*c.seconds), 10, true))
			if err != nil {
				t.Fatal(err)
			}
			g := Grid{Cells: []int{16, 16}, CellSize: 0.25}
			alike(t, cover(t, frame, g, Placement{Scale: 1}), cover(t, Box(c.low, c.high), g, Placement{}), 0.001)
		})
	}
}

func TestACameraMovesByItsOwnAnimation(t *testing.T) {
	file := animated(`"cameras":[{"perspective":{"yfov":0.5,"aspectRatio":1.5}},{"orthographic":{"xmag":2,"ymag":1}}],
		"nodes":[{"mesh":0},{"name":"shot","children":[2],"scale":[3,3,3]},
			{"name":"shot_Orientation","camera":0,"rotation":[0,0.70710678,0,0.70710678]},{"name":"plan","camera":1}],
		"animations":[`+clip("slide", 0, "translation", "LINEAR")+","+clip("dolly", 1, "translation", "LINEAR")+","+clip("again", 0, "translation", "STEP")+"]",
		"VEC3", 1, 1, 0, 3, 1, 0)
	cameras, err := ReadCameras("set.gltf", file, "")
	if err != nil || len(cameras) != 2 {
		t.Fatal(cameras, err)
	}
	if shot, plan := cameras[0], cameras[1]; shot.Name != "shot" || !shot.Moves || shot.Aspect != 1.5 || plan.Moves || plan.Height != 2 {
		t.Errorf("got %+v", cameras)
	}
	near(t, "the field of view", cameras[0].Fov, 90/math.Pi, 1e-9)
	for i, want := range []float64{0, 0, 1, 2, 0, 1, 0, 1, -1, 0, 0, 0, 0, 0, 0, 1} {
		near(t, "an entry of the pose", cameras[0].Pose(2)[i/4][i%4], want, 1e-6)
	}
	q, err := ReadSequence("set.gltf", file, Reading{})
	if err != nil {
		t.Fatal(err)
	}
	first, _ := q.At(0)
	warned(t, first, `"slide" plays, and not ["again"]`)
	_, err = ReadCameras("cube.gltf", asGLTF(bricks[0]), "")
	says(t, err, "no camera")
}

func FuzzAnimation(f *testing.F) {
	f.Add(animated(`"nodes":[{"mesh":0}],"animations":[`+clip("a", 0, "weights", "LINEAR")+"]", "SCALAR", 0, 2))
	f.Fuzz(func(_ *testing.T, data []byte) {
		if q, err := ReadSequence("a.gltf", data, Reading{}); err == nil {
			_, _ = q.At(q.Moment(30, 24, true))
		}
		_, _ = ReadCameras("a.gltf", data, "")
	})
}
